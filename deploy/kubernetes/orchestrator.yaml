# Takes events, decides, and serves the pages and the API. every-node.yaml has the probes, secrets and security settings.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: pipewright-orchestrator
spec:
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: pipewright, app.kubernetes.io/component: orchestrator}
  template:
    metadata:
      labels: {app.kubernetes.io/name: pipewright, app.kubernetes.io/component: orchestrator}
    spec:
      containers:
        - name: pipewright
          image: pipewright
          args: [serve, --role, orchestrator, --repo, "$(REPO_URL)", --json]
          resources:
            requests: {cpu: 500m, memory: 1Gi, ephemeral-storage: 2Gi}
            limits: {cpu: "2", memory: 3Gi, ephemeral-storage: 20Gi}
