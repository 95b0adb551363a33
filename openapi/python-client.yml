# For openapi-python-client, which knows files only as application/octet-stream.
content_type_overrides:
  image/png: application/octet-stream
  image/svg+xml: application/octet-stream
