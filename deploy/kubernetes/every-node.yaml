# What the orchestrator and the workers have in common.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  # Nodes of two releases, or with different repositories, must not run together.
  strategy: {type: Recreate}
  template:
    spec:
      automountServiceAccountToken: false
      # Kubernetes would set variables named after our services, which look like our settings.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: pipewright
          envFrom:
            - configMapRef: {name: pipewright}
            - secretRef: {name: pipewright}
          ports:
            - {name: http, containerPort: 8080}
          startupProbe:
            httpGet: {path: /q/health/live, port: http}
            periodSeconds: 5
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /q/health/live, port: http}
            periodSeconds: 20
            timeoutSeconds: 10
          readinessProbe:
            httpGet: {path: /q/health/ready, port: http}
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: home, mountPath: /var/lib/pipewright}
            - {name: dbt-profiles, mountPath: /var/lib/pipewright/.dbt, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        # A node's data folder holds only copies, so it needs no lasting volume.
        - {name: home, emptyDir: {}}
        - {name: tmp, emptyDir: {}}
        - name: dbt-profiles
          secret: {secretName: pipewright-dbt-profiles, optional: true}
