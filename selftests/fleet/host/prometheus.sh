# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154,SC2034
# A real Prometheus on loopback, for the test and the benchmark.

# backfill: stores what reports.awk makes of standard input.
backfill() {
	awk -v now="$now" -f selftests/fleet/host/reports.awk >"$tmp/openmetrics" &&
		promtool tsdb create-blocks-from openmetrics --quiet --max-block-duration 1000h \
			"$tmp/openmetrics" "$tmp/tsdb"
}

# start_prometheus OPTION...: with $tmp/prometheus.yml. Sets $prometheus to its port.
start_prometheus() {
	touch "$tmp/prometheus.yml"
	prometheus --config.file "$tmp/prometheus.yml" --storage.tsdb.path "$tmp/tsdb" \
		--web.listen-address 127.0.0.1:0 --web.route-prefix /prefix \
		--storage.tsdb.retention.time 60d "$@" >"$tmp/prometheus.log" 2>&1 &
	at_exit "kill $!; wait $!"
	wait_until 60 grep -q 'ready to receive' "$tmp/prometheus.log" &&
		wait_until 60 grep -q 'Listening on' "$tmp/prometheus.log" || return
	prometheus=$(sed -n 's/.*"Listening on" address=.*://p' "$tmp/prometheus.log")
}
