# A nightly dbt build that has Pipewright offer a fix when it fails. Copy it to .github/workflows; see docs/deployment.md.
name: Nightly dbt build

on:
  schedule:
    - cron: "0 3 * * *"
  workflow_dispatch:

permissions:
  contents: read

concurrency: nightly-dbt

jobs:
  build:
    runs-on: ubuntu-latest
    env:
      # Add the variables that your dbt profile reads.
      REPO_URL: ${{ github.server_url }}/${{ github.repository }}.git
      PIPEWRIGHT_GITHUB_URL: ${{ github.server_url }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.11"}
      - uses: actions/setup-java@v4
        with: {distribution: temurin, java-version: "17", java-package: jre}

      - name: Install dbt
        run: pip install --requirement requirements.txt

      - name: Install Pipewright
        env:
          RELEASE_URL: ${{ vars.RELEASE_URL }}
        run: |
          mkdir "$RUNNER_TEMP/pipewright"
          curl --fail --silent --show-error --location "$RELEASE_URL" |
            tar -xzf - --strip-components 1 -C "$RUNNER_TEMP/pipewright"
          echo "$RUNNER_TEMP/pipewright/bin" >> "$GITHUB_PATH"

      - name: Build
        id: dbt
        run: dbt deps && dbt build

      - name: Record the good run
        continue-on-error: true
        env:
          PIPEWRIGHT_GITHUB_TOKEN: ${{ secrets.PIPEWRIGHT_GITHUB_TOKEN }}
          PIPEWRIGHT_DATABASE_URL: ${{ secrets.PIPEWRIGHT_DATABASE_URL }}
        run: if [ -n "$PIPEWRIGHT_DATABASE_URL" ]; then pipewright snapshot --repo "$REPO_URL"; fi

      - name: Offer a fix
        if: failure() && steps.dbt.outcome == 'failure'
        env:
          PIPEWRIGHT_GITHUB_TOKEN: ${{ secrets.PIPEWRIGHT_GITHUB_TOKEN }}
          PIPEWRIGHT_DATABASE_URL: ${{ secrets.PIPEWRIGHT_DATABASE_URL }}
        run: pipewright triage --repo "$REPO_URL" target/run_results.json
