# An orchestrator and two workers, with Kafka and PostgreSQL, on one machine. Copy env.example to .env first.
name: pipewright

x-node: &node
  image: pipewright:local
  pull_policy: never
  env_file: .env
  environment:
    PIPEWRIGHT_KAFKA_BOOTSTRAP: kafka:9092
    PIPEWRIGHT_DATABASE_URL: postgresql://pipewright:${POSTGRES_PASSWORD:?set it in .env}@postgres/pipewright
  depends_on:
    kafka: {condition: service_healthy}
    postgres: {condition: service_healthy}
  healthcheck:
    test: [CMD, curl, --fail, --silent, "http://127.0.0.1:8080/q/health/ready"]
    interval: 10s
    start_period: 2m
  restart: unless-stopped
  stop_grace_period: 1m
  read_only: true
  # DuckDB and Kafka's codecs load their libraries from /tmp.
  tmpfs: ["/tmp:exec,mode=1777"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  mem_limit: 4g
  pids_limit: 2048
  # Unless profiles.yml is in the repository:
  # volumes: ["./profiles.yml:/var/lib/pipewright/.dbt/profiles.yml:ro"]

services:
  orchestrator:
    <<: *node
    command: [serve, --role, orchestrator, --repo, "${REPO_URL:?set it in .env}"]
    ports: ["127.0.0.1:8080:8080"]

  worker:
    <<: *node
    command: [serve, --role, worker, --repo, "${REPO_URL:?set it in .env}"]
    deploy: {replicas: 2}

  # It asks for no password, so its port is not published.
  kafka:
    image: apache/kafka:4.1.2
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, "kafka:9092"]
      interval: 30s
      start_period: 2m
    restart: unless-stopped
    volumes: ["kafka:/var/lib/kafka/data"]

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: pipewright
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    healthcheck:
      # Over TCP, since the server that sets up a new database listens only on its socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, pipewright]
      interval: 5s
      start_period: 1m
    restart: unless-stopped
    volumes: ["postgres:/var/lib/postgresql/data"]

volumes:
  kafka:
  postgres:
