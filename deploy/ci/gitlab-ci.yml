# A scheduled dbt build that has Pipewright offer a fix when it fails. Add it to .gitlab-ci.yml; see docs/deployment.md.
# Set PIPEWRIGHT_GITLAB_TOKEN and PIPEWRIGHT_DATABASE_URL as masked, protected variables.
stages: [build, on-call]

.nightly:
  image:
    # Your build of deploy/Dockerfile.
    name: registry.example.com/pipewright:YOUR_TAG
    entrypoint: [""]
  variables:
    REPO_URL: $CI_PROJECT_URL.git
    PIPEWRIGHT_GITLAB_URL: $CI_SERVER_URL
  resource_group: nightly-dbt
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule"

dbt:
  extends: .nightly
  stage: build
  script:
    - dbt deps
    - dbt build
  artifacts:
    when: on_failure
    # Only the log tells of a project that dbt cannot parse.
    paths: [target/run_results.json, logs/dbt.log]
    expire_in: 1 day

record-the-good-run:
  extends: .nightly
  stage: on-call
  allow_failure: true
  script:
    - if [ -n "${PIPEWRIGHT_DATABASE_URL:-}" ]; then pipewright snapshot --repo "$REPO_URL"; fi

offer-a-fix:
  extends: .nightly
  stage: on-call
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule"
      when: on_failure
  script:
    - pipewright triage --repo "$REPO_URL" target/run_results.json
