# SPDX-License-Identifier: GPL-2.0
# Documentation/kubernetes.rst is the guide.

image:
  # As "make image" names it.
  repository: localhost/pathmm
  # By default, the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

module:
  # Load it from the node's DKMS package, or else from the image. If your nodes
  # load it at boot, false takes CAP_SYS_MODULE away from the init container.
  load: true

# To read the earlier peaks of processes that started before pathmmd. Without
# it, their limits are safe but larger.
hostPID: true

# More options for pathmmd(8), such as ["--miss-cost", "8ms"].
extraArgs: []

metrics:
  # Both IPv6 and IPv4. Nodes that boot with ipv6.disable=1 need "0.0.0.0".
  address: "[::]"
  port: 9747
  # The prometheus.io annotations.
  annotations: true
  # Whole curves, which add up to 92 series for each container.
  curves: false

# These two need the Prometheus Operator. Give them the labels that it selects by.
podMonitor:
  enabled: false
  interval: 60s
  labels: {}
prometheusRule:
  enabled: false
  labels: {}

resources:
  requests:
    cpu: 20m
    memory: 64Mi
  limits:
    cpu: 500m
    memory: 256Mi

# Added to both containers' contexts, as in {seLinuxOptions: {type: spc_t}}.
securityContext: {}

nodeSelector:
  kubernetes.io/os: linux
# A workload's size rests on all of its replicas, so no node is left out.
tolerations:
  - operator: Exists
priorityClassName: ""
podAnnotations: {}
