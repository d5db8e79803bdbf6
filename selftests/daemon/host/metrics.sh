#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The metrics, as promtool checks them and as Prometheus scrapes them.
# shellcheck source=selftests/daemon/host/mock.sh disable=SC2317
. "$(dirname "$0")/mock.sh"
require_program curl jq prometheus promtool

get() {
	curl --silent --fail --noproxy '*' --max-time 30 "$@"
}

# serve OPTION...: sets $port to one that pathmmd itself has got.
serve() {
	for port in $(seq $((20000 + $$ % 10000)) $((20009 + $$ % 10000))); do
		daemon_quick "$@" --metrics "$port" '*'
		logged 'epoch 5:|cannot serve' || return
		grep -q 'cannot serve' "$log" || return 0
	done
	return 1
}

start_prometheus() {
	cat >"$tmp/prometheus.yml" <<-END
		scrape_configs:
		- job_name: pathmmd
		  scrape_interval: 1s
		  static_configs: [targets: ["127.0.0.1:$port"]]
	END
	prometheus --config.file "$tmp/prometheus.yml" --storage.tsdb.path "$tmp/tsdb" \
		--web.listen-address 127.0.0.1:0 >"$tmp/prometheus.log" 2>&1 &
	at_exit "kill $!; wait $!"
	eventually grep -q 'Listening on' "$tmp/prometheus.log" || return
	prometheus=$(sed -n 's/.*"Listening on" address=//p' "$tmp/prometheus.log")
}

# yields QUERY LOW HIGH
yields() {
	within "$(get "http://$prometheus/api/v1/query" --data-urlencode "query=$1" |
		jq -r '.data.result[0].value[1]')" "$2" "$3"
}

passes_promtool() {
	get "http://127.0.0.1:$port/metrics" >"$tmp/metrics" &&
		grep -q '^pathmm_' "$tmp/metrics" && promtool check metrics <"$tmp/metrics"
}

listens_on() {
	equal "$(awk -v port="$(printf ':%04X' "$port")" \
		'$2 ~ port && $4 == "0A" { print $2 }' /proc/net/tcp)" "$1$(printf ':%04X' "$port")"
}

has_socket() {
	find "/proc/$daemon/fd" -lname 'socket:*' | grep .
}

mock db
mock "$(printf 'odd\\x2d"\377')"
daemon_quick --observe --budget 96M db
epochs 1
check "there is no endpoint by default" not has_socket
daemon_stop

serve --goal rightsize
check "promtool accepts the metrics of right-sizing" passes_promtool
check "they have the account" grep '^pathmm_allowed_loss_seconds_total.*} 0.0*[1-9]' "$tmp/metrics"
daemon_stop

check "the endpoint starts" serve --observe --budget 96M --goal fair
check "it listens on loopback" listens_on 0100007F
check "Prometheus starts" start_prometheus
check "promtool accepts the metrics" passes_promtool
check "other paths are refused" not get "http://127.0.0.1:$port/"
POLL=0.5
check "Prometheus scrapes both cgroups" eventually yields 'count(pathmm_usage_bytes)' 2 2
check "it has the curve" \
	yields 'pathmm_curve_misses_per_second{cgroup="/db",size_bytes="33554432"}' 16000 16000
check "it has the recommendation" yields 'pathmm_recommended_bytes{cgroup="/db"} / 2^20' 45 49
check "it has the decisions" yields 'sum(pathmm_decisions_total{cgroup="/db"})' 1 100
check "it has the shortage" yields pathmm_shortage 1 1
check "pathmmd stops cleanly" daemon_stop
ktap_finish
