"""The HTTP layer: routes, errors, access and limits."""
