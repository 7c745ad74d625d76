# An orchestrator and two workers, on your own Kafka and PostgreSQL. Create the secret first; see docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: pipewright

resources: [orchestrator.yaml, worker.yaml, network.yaml]

patches:
  - {path: every-node.yaml, target: {kind: Deployment}}
  # For a model's code, MCP callers' patches and Spark:
  # - {path: sandbox.yaml, target: {kind: Deployment}}

images:
  - {name: pipewright, newName: registry.example.com/pipewright, newTag: YOUR_TAG}

configMapGenerator:
  - name: pipewright
    literals:
      - REPO_URL=https://github.com/OWNER/NAME.git
      - PIPEWRIGHT_URL=https://pipewright.example.com
      - PIPEWRIGHT_KAFKA_BOOTSTRAP=kafka.example.com:9092
      - PIPEWRIGHT_LOG_FORMAT=json
