apiVersion: v1
kind: Service
metadata:
  name: pipewright
spec:
  selector: {app.kubernetes.io/name: pipewright, app.kubernetes.io/component: orchestrator}
  ports:
    - {name: http, port: 80, targetPort: http}
---
# Lists every node for Prometheus. One that is not ready has the figures that say why.
apiVersion: v1
kind: Service
metadata:
  name: pipewright-nodes
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: pipewright}
  ports:
    - {name: http, port: 8080, targetPort: http}
---
# Have your controller allow bodies of 64 MB, buffer no answer, and wait at least 60 seconds for data.
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: pipewright
spec:
  tls:
    - {hosts: [pipewright.example.com], secretName: pipewright-tls}
  rules:
    - host: pipewright.example.com
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service: {name: pipewright, port: {name: http}}
