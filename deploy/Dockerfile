# Pipewright with dbt and the sandbox. Build it in the root of an unpacked release; see docs/deployment.md.
#   docker build -f deploy/Dockerfile -t pipewright:local .
FROM debian:12-slim

# git is for dbt's packages, ssh for repositories and curl for health checks; tini reaps replays that were cut short.
# Debian drops superseded versions, so pinning them would break the build.
# hadolint ignore=DL3008
RUN apt-get update \
 && mkdir -p /usr/share/man/man1 \
 && apt-get install -y --no-install-recommends \
      bubblewrap ca-certificates curl git openjdk-17-jre-headless openssh-client python3-venv tini \
 && rm -rf /var/lib/apt/lists/*

# Further Python packages, such as "dbt-snowflake" or "pyspark".
ARG PIP_PACKAGES=""
COPY requirements/dbt.txt /opt/pipewright/requirements/
# hadolint ignore=SC2086,DL3013
RUN python3 -m venv /opt/dbt \
 && /opt/dbt/bin/pip install --no-cache-dir --requirement /opt/pipewright/requirements/dbt.txt $PIP_PACKAGES

RUN useradd --uid 10001 --user-group --create-home --home-dir /var/lib/pipewright pipewright

# Not deploy/, where a .env may lie.
COPY app /opt/pipewright/app
COPY bin /opt/pipewright/bin
COPY docs /opt/pipewright/docs
COPY examples /opt/pipewright/examples

ENV PATH=/opt/pipewright/bin:/opt/dbt/bin:$PATH \
    HOME=/var/lib/pipewright \
    LANG=C.UTF-8 \
    PIPEWRIGHT_HOST=0.0.0.0
USER 10001:10001
WORKDIR /var/lib/pipewright
VOLUME /var/lib/pipewright
EXPOSE 8080
ENTRYPOINT ["tini", "--", "pipewright"]
CMD ["--help"]
