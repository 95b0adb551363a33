FROM python:3.13-slim AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY migrations migrations
COPY service service
RUN python -m venv /opt/reliverdict \
    && /opt/reliverdict/bin/pip install --no-cache-dir -c constraints.txt ".[postgres,cluster]"

FROM python:3.13-slim
RUN useradd --uid 10001 --create-home reliverdict && install -d -o reliverdict /data
COPY --from=build /opt/reliverdict /opt/reliverdict
ENV PATH=/opt/reliverdict/bin:$PATH
USER 10001
# Without RELIVERDICT_DATABASE_URL, the SQLite file is made here.
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=8s --start-period=30s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1:8000'); c.request('GET', '/health/ready'); assert c.getresponse().status == 200"]
ENTRYPOINT ["reliverdict"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
