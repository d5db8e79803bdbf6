# SPDX-License-Identifier: GPL-2.0
rule_files: [../../../deploy/pathmm/rules.yaml]
evaluation_interval: 1m

tests:
  - name: starved
    interval: 1m
    input_series:
      - series: pathmm_measured_slowdown_ratio{namespace="shop", pod="short", container="app"}
        values: 0.3x40
      - series: pathmm_measured_slowdown_ratio{namespace="shop", pod="fits", container="app"}
        values: 0.02x40
      - series: pathmm_measured_slowdown_ratio{namespace="shop", pod="burst", container="app"}
        values: 0x4 50 50 0x34
      - series: pathmm_measured_slowdown_ratio{namespace="shop", pod="gone", container="app"}
        values: 0.3x13 stale
      - series: pathmm_measured_slowdown_ratio{cgroup="/system.slice/db.service"}
        values: 0.3x40
    alert_rule_test:
      - {alertname: PathmmContainerStarved, eval_time: 9m}
      - alertname: PathmmContainerStarved
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: shop, pod: short, container: app}
            exp_annotations:
              summary: A container loses time because it is short of memory.
              description: >-
                app in shop/short is 30% slower, from reading pages back.
                "pathmm recommend" tells what it needs.

  - name: near a kill
    interval: 1m
    input_series:
      - series: pathmm_container_pinned_bytes{namespace="shop", pod="leak", container="app", state="running"}
        values: 800+25x10
      - series: pathmm_container_limit_bytes{namespace="shop", pod="leak", container="app", state="running"}
        values: 1000x10
      - series: pathmm_container_pinned_bytes{namespace="shop", pod="cache", container="app", state="running"}
        values: 100x10
      - series: pathmm_container_used_bytes{namespace="shop", pod="cache", container="app", state="running"}
        values: 1000x10
      - series: pathmm_container_limit_bytes{namespace="shop", pod="cache", container="app", state="running"}
        values: 1000x10
      - series: pathmm_container_pinned_bytes{namespace="shop", pod="gone", container="app", state="ended"}
        values: 990x10
      - series: pathmm_container_limit_bytes{namespace="shop", pod="gone", container="app", state="ended"}
        values: 1000x10
      - series: pathmm_container_pinned_bytes{namespace="shop", pod="unlimited", container="app", state="running"}
        values: 990x10
    alert_rule_test:
      - {alertname: PathmmContainerNearKill, eval_time: 6m}
      - alertname: PathmmContainerNearKill
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: warning, namespace: shop, pod: leak, container: app, state: running}
            exp_annotations:
              summary: A container is close to being killed for lack of memory.
              description: Memory that cannot be evicted fills 97.5% of the limit of app in shop/leak.

  - name: no module
    interval: 1m
    input_series:
      - series: pathmm_module_loaded{node="one", reason=""}
        values: 1x20
      - series: pathmm_module_loaded{node="two", reason="Key was rejected by service"}
        values: 0x20
    alert_rule_test:
      - {alertname: PathmmModuleNotLoaded, eval_time: 9m}
      - alertname: PathmmModuleNotLoaded
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, node: two, reason: Key was rejected by service}
            exp_annotations:
              summary: The containers of a node are not being measured.
              description: "two: Key was rejected by service"
