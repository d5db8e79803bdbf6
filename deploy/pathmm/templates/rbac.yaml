# SPDX-License-Identifier: GPL-2.0
# pathmmd asks who owns each pod of its node. It can list nothing, and change nothing.
apiVersion: v1
kind: ServiceAccount
metadata:
  {{- include "pathmm.metadata" . | nindent 2 }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ include "pathmm.name" . }}
  labels:
    {{- include "pathmm.labels" . | nindent 4 }}
rules:
  - {verbs: [get], apiGroups: [""], resources: [pods]}
  - {verbs: [get], apiGroups: [apps], resources: [replicasets, statefulsets, daemonsets]}
  - {verbs: [get], apiGroups: [batch], resources: [jobs]}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: {{ include "pathmm.name" . }}
  labels:
    {{- include "pathmm.labels" . | nindent 4 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: {{ include "pathmm.name" . }}
subjects:
  - kind: ServiceAccount
    name: {{ include "pathmm.name" . }}
    namespace: {{ .Release.Namespace | quote }}
