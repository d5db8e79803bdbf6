# SPDX-License-Identifier: GPL-2.0
apiVersion: apps/v1
kind: DaemonSet
metadata:
  {{- include "pathmm.metadata" . | nindent 2 }}
spec:
  selector:
    matchLabels:
      {{- include "pathmm.selector" . | nindent 6 }}
  updateStrategy:
    rollingUpdate:
      maxUnavailable: 10%
  template:
    metadata:
      labels:
        {{- include "pathmm.labels" . | nindent 8 }}
      annotations:
        kubectl.kubernetes.io/default-container: pathmmd
        {{- if .Values.metrics.annotations }}
        prometheus.io/scrape: "true"
        prometheus.io/port: {{ .Values.metrics.port | quote }}
        {{- end }}
        {{- with .Values.podAnnotations }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
    spec:
      serviceAccountName: {{ include "pathmm.name" . }}
      hostPID: {{ .Values.hostPID }}
      enableServiceLinks: false
      priorityClassName: {{ .Values.priorityClassName | quote }}
      imagePullSecrets: {{ toJson .Values.image.pullSecrets }}
      nodeSelector: {{ toJson .Values.nodeSelector }}
      tolerations: {{ toJson .Values.tolerations }}
      initContainers:
        - name: module
          {{- include "pathmm.container" (list . (.Values.module.load | ternary (list "SYS_MODULE") list)) | nindent 10 }}
          command: [/usr/libexec/pathmm/load-module, {{ .Values.module.load | ternary "load" "check" }}]
          volumeMounts:
            {{- if .Values.module.load }}
            - {name: modules, mountPath: /lib/modules, readOnly: true}
            {{- end }}
            - {name: all-debugfs, mountPath: /host/sys/kernel/debug, readOnly: true}
            - {name: links, mountPath: /run/pathmm-pod}
            - {name: note, mountPath: /run/note}
      containers:
        - name: pathmmd
          {{- include "pathmm.container" (list . list) | nindent 10 }}
          command: [pathmmd]
          args:
            - --observe
            - --goal=rightsize
            - --kubernetes=in-cluster
            - --metrics={{ .Values.metrics.address }}:{{ .Values.metrics.port }}
            - --curve-metrics={{ .Values.metrics.curves | ternary "yes" "no" }}
            - --wait-for-module
            - --module-note=/run/note/why
            {{- range .Values.extraArgs }}
            - {{ quote . }}
            {{- end }}
            - kubepods.slice/**/*.scope
            - kubelet.slice/**/*.scope
            - kubepods/**/pod*/*
          env:
            - {name: PATHMM_CGROUP_ROOT, value: /host/cgroup}
            - {name: PATHMM_SYSFS, value: /host/sysfs}
            - {name: PATHMM_DEBUGFS, value: /host/debugfs}
          ports:
            - {name: metrics, containerPort: {{ .Values.metrics.port }}}
          # Ready even without the module, or one such node would hold up a rollout.
          readinessProbe:
            httpGet: {path: /healthz, port: metrics}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 30
            timeoutSeconds: 10
          volumeMounts:
            - {name: cgroup, mountPath: /host/cgroup, readOnly: true}
            - {name: sysfs, mountPath: /host/sysfs}
            - {name: debugfs, mountPath: /host/debugfs, readOnly: true}
            - {name: names, mountPath: /var/log/containers, readOnly: true}
            - {name: journal, mountPath: /run/pathmm}
            - {name: history, mountPath: /var/lib/pathmm}
            - {name: note, mountPath: /run/note, readOnly: true}
      volumes:
        {{- if .Values.module.load }}
        - {name: modules, hostPath: {path: /lib/modules}}
        {{- end }}
        - {name: all-debugfs, hostPath: {path: /sys/kernel/debug}}
        - {name: cgroup, hostPath: {path: /sys/fs/cgroup, type: Directory}}
        # There the init container makes sysfs and debugfs, as links to the module's directories.
        - {name: links, hostPath: {path: /run/pathmm-pod, type: DirectoryOrCreate}}
        - {name: sysfs, hostPath: {path: /run/pathmm-pod/sysfs}}
        - {name: debugfs, hostPath: {path: /run/pathmm-pod/debugfs}}
        # Only the names of its links are read. The logs themselves are not mounted.
        - {name: names, hostPath: {path: /var/log/containers, type: Directory}}
        - {name: journal, hostPath: {path: /run/pathmm, type: DirectoryOrCreate}}
        - {name: history, hostPath: {path: /var/lib/pathmm, type: DirectoryOrCreate}}
        - {name: note, emptyDir: {}}
