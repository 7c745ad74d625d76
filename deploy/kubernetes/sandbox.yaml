# Lets bubblewrap make namespaces and mount /proc, inside a user namespace of the pod's own. See docs/deployment.md.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  template:
    spec:
      hostUsers: false
      containers:
        - name: pipewright
          securityContext:
            procMount: Unmasked
            seccompProfile: {type: Unconfined}
            appArmorProfile: {type: Unconfined}
