# Lets bubblewrap make namespaces and mount /proc, at the price of Docker's own filters. See docs/deployment.md.
#   docker compose -f compose.yaml -f sandbox.yaml up -d
x-sandbox: &sandbox
  security_opt: [seccomp=unconfined, apparmor=unconfined, systempaths=unconfined]

services:
  # It replays the patches of MCP callers.
  orchestrator: *sandbox
  worker: *sandbox
