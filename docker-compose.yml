# Softground on a server. Settings and secrets: .env.example. Manual: docs/deployment.md.

x-container: &container
  restart: unless-stopped
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 20m, max-file: "5"}

x-app: &app
  <<: *container
  init: true
  cap_drop: [ALL]
  # Long enough for open requests and running jobs to drain.
  stop_grace_period: 60s
  healthcheck:
    test:
      - CMD
      - python
      - -c
      - from http.client import HTTPConnection as H; h = H("127.0.0.1:8000"); h.request("GET", "/health"); assert h.getresponse().status == 200
    interval: 10s
    timeout: 5s
    retries: 3
    start_period: 60s

x-build: &build
  context: .
  dockerfile: deploy/Dockerfile

x-logs: &logs
  SOFTGROUND_LOG_LEVEL: ${SOFTGROUND_LOG_LEVEL:-}

x-limits: &limits
  SOFTGROUND_MAX_BODY_BYTES: ${SOFTGROUND_MAX_BODY_BYTES:-}
  SOFTGROUND_MAX_REQUESTS_IN_FLIGHT: ${SOFTGROUND_MAX_REQUESTS_IN_FLIGHT:-}
  SOFTGROUND_BODY_IDLE_S: ${SOFTGROUND_BODY_IDLE_S:-}

# Only the gateway checks keys. The services trust it, and so must never be published.
x-behind-gateway: &behind-gateway
  <<: [*logs, *limits]
  SOFTGROUND_ALLOW_KEYLESS: "true"

x-jobs: &jobs
  <<: *logs
  SOFTGROUND_DATABASE_URL: postgresql://softground@postgres:5432/softground
  # Outside the URL, so that it may hold any character.
  PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
  SOFTGROUND_MAX_QUEUED_JOBS: ${SOFTGROUND_MAX_QUEUED_JOBS:-}
  SOFTGROUND_JOB_RETENTION_DAYS: ${SOFTGROUND_JOB_RETENTION_DAYS:-}
  SOFTGROUND_JOB_TIME_LIMIT_S: ${SOFTGROUND_JOB_TIME_LIMIT_S:-}
  SOFTGROUND_DRAIN_S: ${SOFTGROUND_DRAIN_S:-}
  SOFTGROUND_WORKER_TIMEOUT_S: ${SOFTGROUND_WORKER_TIMEOUT_S:-}

x-migrated: &migrated
  migrate: {condition: service_completed_successfully}

services:
  gateway:
    <<: *app
    build: {<<: *build, args: {IMAGE: gateway}}
    command: service gateway --host 0.0.0.0 --port 8000
    environment:
      <<: [*jobs, *limits]
      SOFTGROUND_WORK_MEMORY_BYTES: ${SOFTGROUND_WORK_MEMORY_BYTES:-}
      SOFTGROUND_UPSTREAM_TIMEOUT_S: ${SOFTGROUND_UPSTREAM_TIMEOUT_S:-}
      SOFTGROUND_API_KEYS: ${SOFTGROUND_API_KEYS:?set it in .env}
      SOFTGROUND_RATE_LIMIT_PER_MINUTE: ${SOFTGROUND_RATE_LIMIT_PER_MINUTE:-}
      SOFTGROUND_CORS_ORIGINS: ${SOFTGROUND_CORS_ORIGINS:-}
      SOFTGROUND_CONSISTENCY_URL: http://consistency:8000
      SOFTGROUND_ESTIMATION_URL: http://estimation:8000
      SOFTGROUND_CONSOLIDATION_URL: http://consolidation:8000
      SOFTGROUND_SETTLING_URL: http://settling:8000
    ports: ["${SOFTGROUND_PUBLISH:-0.0.0.0:8000}:8000"]
    depends_on: *migrated
    mem_limit: 3g

  consistency:
    <<: *app
    build: {<<: *build, args: {IMAGE: consistency}}
    command: service consistency --host 0.0.0.0 --port 8000
    environment:
      <<: *behind-gateway
      SOFTGROUND_WORK_MEMORY_BYTES: "600000000"
    mem_limit: 1g

  estimation:
    <<: *app
    build: {<<: *build, args: {IMAGE: estimation}}
    command: service estimation --host 0.0.0.0 --port 8000
    environment: *behind-gateway
    mem_limit: 2g

  consolidation:
    <<: *app
    build: {<<: *build, args: {IMAGE: consolidation}}
    command: service consolidation --host 0.0.0.0 --port 8000
    environment: *behind-gateway
    mem_limit: 2g

  settling:
    <<: *app
    build: &settling-image {<<: *build, args: {IMAGE: settling}}
    command: service settling --host 0.0.0.0 --port 8000
    environment:
      <<: [*behind-gateway, *jobs]
      SOFTGROUND_WORK_MEMORY_BYTES: "600000000"
    depends_on: *migrated
    mem_limit: 1g

  worker:
    <<: *app
    build: *settling-image
    command: worker --host 0.0.0.0 --metrics-port 8000
    environment: *jobs
    depends_on: *migrated
    deploy:
      replicas: ${SOFTGROUND_WORKERS:-2}
    mem_limit: 1g

  migrate:
    <<: *container
    restart: "no"
    cap_drop: [ALL]
    build: *settling-image
    command: migrate
    environment: *jobs
    depends_on:
      postgres: {condition: service_healthy}
    mem_limit: 512m

  postgres:
    <<: *container
    image: postgres:17-bookworm
    # A process that handles jobs keeps 3 connections and may briefly open 10.
    command: postgres -c max_connections=300
    environment:
      POSTGRES_USER: softground
      POSTGRES_DB: softground
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # By TCP: the server that first fills the volume answers on its socket, and then restarts.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=softground]
      interval: 5s
      timeout: 5s
      retries: 12
    stop_grace_period: 60s
    shm_size: 256m
    mem_limit: 2g

  prometheus:
    <<: *container
    image: prom/prometheus:v3.5.0
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --storage.tsdb.retention.time=30d
      - --web.listen-address=0.0.0.0:9090
    volumes: ["./deploy/prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]
    ports: ["127.0.0.1:9090:9090"]
    healthcheck:
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:9090/-/healthy"]
      interval: 15s
      timeout: 5s
    mem_limit: 1g

  grafana:
    <<: *container
    image: grafana/grafana:12.1.0
    profiles: [grafana]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_ADMIN_PASSWORD:?set it in .env}
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
    volumes:
      - ./deploy/grafana/datasource.yml:/etc/grafana/provisioning/datasources/softground.yml:ro
      - ./deploy/grafana/provider.yml:/etc/grafana/provisioning/dashboards/softground.yml:ro
      - ./deploy/grafana/dashboard.json:/etc/grafana/dashboards/softground.json:ro
      - grafana:/var/lib/grafana
    ports: ["127.0.0.1:3000:3000"]
    depends_on: [prometheus]
    healthcheck:
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:3000/api/health"]
      interval: 15s
      timeout: 5s
    mem_limit: 512m

volumes:
  postgres:
  prometheus:
  grafana:
