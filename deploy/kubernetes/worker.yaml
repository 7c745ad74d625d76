# Runs the agents and their replays. every-node.yaml has the probes, secrets and security settings.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: pipewright-worker
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: pipewright, app.kubernetes.io/component: worker}
  template:
    metadata:
      labels: {app.kubernetes.io/name: pipewright, app.kubernetes.io/component: worker}
    spec:
      containers:
        - name: pipewright
          image: pipewright
          args: [serve, --role, worker, --repo, "$(REPO_URL)", --json]
          resources:
            requests: {cpu: "1", memory: 2Gi, ephemeral-storage: 5Gi}
            limits: {cpu: "4", memory: 6Gi, ephemeral-storage: 20Gi}
