# In this folder: cp hireflow.env.example .env, fill it in, then docker compose up -d --build
name: hireflow

x-hireflow: &hireflow
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  env_file: .env
  environment:
    HIREFLOW_DATABASE_URL: postgresql://hireflow:${POSTGRES_PASSWORD:?set it in .env}@postgres/hireflow
    HIREFLOW_BROKER_URL: redis://redis:6379/0
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  stop_grace_period: 60s
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_started }

services:
  migrate:
    <<: *hireflow
    command: ["db", "upgrade"]
    restart: "no"
    depends_on:
      postgres: { condition: service_healthy }

  server:
    <<: *hireflow
    command: ["serve", "--host", "0.0.0.0"]
    # On loopback, for a proxy on this machine that ends TLS.
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz')"]
      interval: 15s
      timeout: 10s
      start_period: 30s

  worker:
    <<: *hireflow
    command: ["worker", "--concurrency", "2"]

  sweep:
    <<: *hireflow
    command: ["sweep"]

  postgres:
    image: postgres:16
    environment:
      POSTGRES_USER: hireflow
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    restart: unless-stopped
    healthcheck:
      # Over TCP, because the image's first, temporary server listens on a socket alone.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, hireflow]
      interval: 2s
      retries: 30

  redis:
    image: redis:7
    # Redis holds only nudges, so it needs no disk.
    command: redis-server --save "" --appendonly no --maxmemory-policy noeviction
    restart: unless-stopped

volumes:
  postgres:
