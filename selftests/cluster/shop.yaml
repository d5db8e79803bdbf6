# SPDX-License-Identifier: GPL-2.0
# The test fills in NAME, which is also the argument of "workload".
apiVersion: apps/v1
kind: Deployment
metadata: {name: NAME, namespace: shop}
spec:
  selector: {matchLabels: {app: NAME}}
  strategy: {type: Recreate}
  template:
    metadata: {labels: {app: NAME}}
    spec:
      automountServiceAccountToken: false
      containers:
        - name: app
          image: localhost/workload:1
          command: [workload, NAME]
          resources:
            requests: {memory: 384Mi}
            limits: {memory: 512Mi}
          volumeMounts: [{name: data, mountPath: /data}]
      volumes: [{name: data, emptyDir: {}}]
