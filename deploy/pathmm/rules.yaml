# SPDX-License-Identifier: GPL-2.0
# For rule_files in prometheus.yml, or for the chart's PrometheusRule.
groups:
  - name: pathmm
    rules:
      # Five times the slowdown that "pathmm recommend" allows by default. The
      # median passes over a start-up or one burst, however slow.
      - alert: PathmmContainerStarved
        expr: |
          quantile_over_time(0.5, pathmm_measured_slowdown_ratio{container!=""}[10m]) > 0.05
            and pathmm_measured_slowdown_ratio
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: A container loses time because it is short of memory.
          description: >-
            {{ $labels.container }} in {{ $labels.namespace }}/{{ $labels.pod }} is
            {{ $value | humanizePercentage }} slower, from reading pages back.
            "pathmm recommend" tells what it needs.

      # Page cache does not count, since the kernel evicts that before it kills.
      - alert: PathmmContainerNearKill
        expr: |
          pathmm_container_pinned_bytes{state="running"}
            / pathmm_container_limit_bytes{state="running"} > 0.9
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: A container is close to being killed for lack of memory.
          description: >-
            Memory that cannot be evicted fills {{ $value | humanizePercentage }} of the
            limit of {{ $labels.container }} in {{ $labels.namespace }}/{{ $labels.pod }}.

      - alert: PathmmModuleNotLoaded
        expr: pathmm_module_loaded == 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: The containers of a node are not being measured.
          description: "{{ or $labels.node $labels.instance }}: {{ $labels.reason }}"
