{{/* SPDX-License-Identifier: GPL-2.0 */}}

{{- define "pathmm.name" -}}
{{ contains "pathmm" .Release.Name | ternary .Release.Name (print .Release.Name "-pathmm") | quote }}
{{- end }}

{{- define "pathmm.selector" -}}
app.kubernetes.io/name: pathmm
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "pathmm.labels" -}}
{{ include "pathmm.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end }}

{{- define "pathmm.metadata" -}}
name: {{ include "pathmm.name" . }}
namespace: {{ .Release.Namespace | quote }}
labels:
  {{- include "pathmm.labels" . | nindent 2 }}
{{- end }}

{{/* What both containers have. Takes the root and a list of capabilities. */}}
{{- define "pathmm.container" -}}
{{- $root := first . -}}
{{- $context := dict "runAsUser" 0 "allowPrivilegeEscalation" false "readOnlyRootFilesystem" true
      "seccompProfile" (dict "type" "RuntimeDefault")
      "capabilities" (dict "drop" (list "ALL") "add" (last .)) -}}
{{- with $root.Values.image -}}
image: {{ print .repository ":" (.tag | default $root.Chart.AppVersion) | quote }}
imagePullPolicy: {{ .pullPolicy }}
{{- end }}
resources:
  {{- toYaml $root.Values.resources | nindent 2 }}
securityContext:
  {{- mergeOverwrite $context $root.Values.securityContext | toYaml | nindent 2 }}
{{- end }}
