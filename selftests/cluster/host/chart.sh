#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The chart and its alerts, without a cluster.
# shellcheck disable=SC2317 # Called through check.
. "$(dirname "$0")/../../lib.sh"
require_program promtool
CHART=deploy/pathmm
OPERATOR=podMonitor.enabled=true,prometheusRule.enabled=true
PATH=${XDG_CACHE_HOME:-$HOME/.cache}/pathmm/programs/helm/bin:$PATH
export HELM_{CACHE,CONFIG,DATA}_HOME="$tmp" KUBECONFIG="$tmp/none"

# render TEMPLATE OPTION...
render() {
	helm template pathmm $CHART --show-only "templates/$1.yaml" "${@:2}"
}

rules_are_whole() {
	render prometheusrule --set "$OPERATOR" | sed '1,/^spec:/d; s/^  //' | diff -B - "$CHART/rules.yaml"
}

# capabilities OPTION...
capabilities() {
	render daemonset "$@" | grep -E 'privileged|^ *- [A-Z_]+$' | xargs
}

daemon_takes_arguments() {
	local arguments

	mapfile -t arguments < <(render daemonset | sed -n '/ args:/,/ env:/s/^ *- //p')
	exits 0 'mode observe' env KUBERNETES_SERVICE_{HOST=127.0.0.1,PORT=443} \
		"${O:-build}/pathmmd" --check "${arguments[@]}"
}

# Only those that pathmmd documents can be served.
undocumented_metrics() {
	grep -o 'pathmm_[a-z_]*' $CHART/rules.yaml | sed -E 's/^pathmm_(container_)?//' | sort -u |
		while read -r name; do
			grep -Eqr "\`\`(pathmm_)?(container_)?$name\\b" Documentation || echo "$name"
		done
}

check "promtool accepts the rules" promtool check rules $CHART/rules.yaml
check "the alerts fire when they should, and only then" promtool test rules "$(dirname "$0")/alerts.yaml"
check "they name real metrics" equal "$(undocumented_metrics)" ""
check "the chart has the project's version" equal \
	"pathmm $(sed -n 's/^appVersion: "\(.*\)"/\1/p' $CHART/Chart.yaml)" "$("${O:-build}/pathmm" --version)"
if ! command -v helm >/dev/null; then
	ktap_skip "the templates" "helm is not in PATH"
	ktap_finish
fi
check "helm lint" helm lint --quiet --strict $CHART
check "helm lint, with the Prometheus Operator" helm lint --quiet --strict $CHART --set $OPERATOR
check "a misspelt value is refused" exits 1 'laod' render daemonset --set module.laod=false
check "the PrometheusRule has the rules as they are" rules_are_whole
check "the one capability is the init container's" equal "$(capabilities)" "- SYS_MODULE - ALL - ALL"
check "which can go" equal "$(capabilities --set module.load=false)" "- ALL - ALL"
check "pathmmd takes the chart's arguments" daemon_takes_arguments
ktap_finish
