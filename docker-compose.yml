# docker compose up --build --scale worker=4
# Other CUTOFF_* settings go in a file named .env beside this one.
# There, put a value with $ in single quotes, or Compose reads a variable into it: POSTGRES_PASSWORD='pa$word'
name: cutoff

x-settings: &settings
  CUTOFF_DATABASE_URL: ${CUTOFF_DATABASE_URL:-postgresql://cutoff@postgres/cutoff}
  CUTOFF_BROKER_URL: ${CUTOFF_BROKER_URL:-redis://redis:6379/0}
  # Beside the URL and not in it, so that it may hold any character.
  PGPASSWORD: ${POSTGRES_PASSWORD:-cutoff}

x-cutoff: &cutoff
  build: .
  init: true
  restart: unless-stopped
  env_file:
    - path: .env
      required: false
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

services:
  # Postgres and Redis are not published: only the services below reach them.
  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: cutoff
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-cutoff}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      # Over TCP, which stays closed while the image sets up a new database.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, cutoff]
      interval: 2s
      retries: 30

  redis:
    image: redis:8
    restart: unless-stopped
    # It only wakes workers, so it stores nothing.
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s
      retries: 30

  migrate:
    <<: *cutoff
    restart: "no"
    command: [cutoff, migrate]
    environment: *settings
    depends_on:
      postgres:
        condition: service_healthy

  api:
    <<: *cutoff
    command: [cutoff, api, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *settings
      CUTOFF_API_KEYS: ${CUTOFF_API_KEYS:-}
      # The name by which other containers call it.
      CUTOFF_INTERNAL_HOSTS: api,${CUTOFF_INTERNAL_HOSTS:-}
      # Safe only because the port is published on loopback. Set keys before you publish it more widely.
      CUTOFF_ALLOW_UNAUTHENTICATED: "true"
    ports:
      - 127.0.0.1:${CUTOFF_PORT:-8000}:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz')"]
      interval: 5s
      start_period: 30s

  worker:
    <<: *cutoff
    command: [cutoff, worker, --workers, "1"]
    environment:
      <<: *settings
      CUTOFF_ALIVE_FILE: /tmp/cutoff-alive
    healthcheck:
      test: [CMD-SHELL, 'test -n "$$(find "$$CUTOFF_ALIVE_FILE" -mmin -1)"']
      interval: 10s
      start_period: 30s

volumes:
  postgres:
