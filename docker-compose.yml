# `make up` starts this with a random database password and a first API key.
# `COMPOSE_PROFILES=cluster make up` adds a second replica and a Dask cluster.
name: reliverdict

x-container: &container
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-api: &api
  <<: *container
  environment:
    RELIVERDICT_DATABASE_URL: postgresql://reliverdict:${POSTGRES_PASSWORD:?run make up}@postgres/reliverdict
    RELIVERDICT_DASK_SCHEDULER: ${COMPOSE_PROFILES:+tcp://scheduler:8786}
  depends_on:
    postgres:
      condition: service_healthy
  networks: [default, database, cluster]
  stop_grace_period: 30s

x-dask: &dask
  <<: *container
  profiles: [cluster]
  entrypoint: [dask]
  healthcheck:
    disable: true
  networks: [cluster]

services:
  api:
    <<: *api
    ports: ["127.0.0.1:8000:8000"]

  second-api:
    <<: *api
    profiles: [cluster]
    ports: ["127.0.0.1:8001:8000"]

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: reliverdict
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run make up}
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, reliverdict]
      interval: 3s
      retries: 20
    volumes: ["database:/var/lib/postgresql/data"]
    networks: [database]

  scheduler:
    <<: *dask
    command: [scheduler, --no-dashboard]

  worker:
    <<: *dask
    command: [worker, "tcp://scheduler:8786", --no-dashboard]
    deploy:
      replicas: 2

networks:
  default: {}
  database:
    internal: true
  cluster:
    internal: true

volumes:
  database: {}
