#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# "pathmm recommend" against a real Prometheus, which has a made-up past and scrapes pathmmd.
# shellcheck source=selftests/fleet/host/lib.sh disable=SC2317,SC2016
. "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/fleet/host/prometheus.sh
. selftests/fleet/host/prometheus.sh
require_program prometheus script
unset PATHMM_PROMETHEUS_TOKEN

recommend() {
	pathmm recommend --prometheus "http://127.0.0.1:$prometheus/prefix/" "$@"
}

# Through server.js, which wants TLS and the token.
guarded() {
	pathmm recommend --prometheus "https://127.0.0.1:$server/prefix" --match workload=db "$@"
}

trusted() {
	guarded --ca-file "$account/ca.crt" --token-file "$account/token" "$@"
}

ask() {
	recommend --json "$@" | jq -r '.services[] | [.name, .verdict, .reason,
		(.soft_bytes, .hard_bytes | values / 1048576)] | map(select(. != "")) | join(", ")' \
		>"$tmp/rows"
}

# row KIND/WORKLOAD TEXT
row() {
	equal "$(sed -n "s|^shop/$1/app, ||p" "$tmp/rows")" "$2"
}

has_live_row() {
	ask --min-watched 1s --match workload=live && row deployment/live "saves, 302, 302"
}

has_refused() {
	curl --silent "http://127.0.0.1:$prometheus/prefix/metrics" |
		grep '^prometheus_http_requests_total.code="422"'
}

start_node() {
	object apis/apps/v1 replicasets live-1 'apps/v1 Deployment live'
	pod live-1-a 'apps/v1 ReplicaSet live-1'
	pod live-1-b 'apps/v1 ReplicaSet live-1'
	container live-1-a app '' 200
	container live-1-b app
	start_server && serve --observe --kubernetes "https://127.0.0.1:$server" || return
	# As a PodMonitor labels its targets, so that pathmmd's labels are renamed.
	cat >"$tmp/prometheus.yml" <<-END
		scrape_configs:
		- job_name: pathmmd
		  scrape_interval: 1s
		  static_configs:
		  - targets: ["127.0.0.1:$port"]
		    labels: {namespace: pathmm, pod: pathmmd-a, container: pathmmd}
	END
}

test_sizes() {
	check "it answers" ask
	check "though Prometheus found some questions too large" has_refused
	check "the greatest replica counts, and a peak that is gone" row deployment/web "saves, 300, 450"
	check "a brief run that has ended keeps only what it proved" row deployment/scaled "saves, 130, 130"
	check "one that goes on counts whole" row deployment/fresh "tight, 900, 900"
	check "so does one of over a day" row deployment/weekly "tight, 700, 700"
	check "and the longest" row deployment/brief "tight, 600, 600"
	check "a run that broke off counts" row statefulset/db "saves, 640, 640"
	check "a kill hides the size" row deployment/killed "starved, killed for want of memory"
	check "until a greater peak is survived" row deployment/cured "saves, 100, 310"
	check "so does a squeeze" row deployment/squeezed "starved, starved, by an unknown amount"
	check "a need above the limit is starvation" row deployment/starved "starved, 1500, 1500"
	check "time does not count twice" row deployment/new "not enough data, not enough data"
	check "runs in turn add up" row cronjob/backup "saves, 100, 100"
	check "idle time is no data" row deployment/idle "not enough data, not enough data"
	for name in daemonset/agent deployment/half-way deployment/seen; do
		check "$name has a replica without data" row $name "not enough data, a replica is not measured"
	done
	check "which is not its namesake's" row deployment/half "saves, 100, 100"
	check "a pod of unknown owner raises its namesake" row deployment/lost "saves, 333, 333"
	check "one whose owner became known is listed once" equal "$(grep -c /late "$tmp/rows")" 1
	check "kube-state-metrics gives the request" json_is '.services[].request_bytes' \
		$((200 * MIB)) recommend --json shop/deployment/half
	ask --since 2h --partial
	check "--since leaves a kill out" row deployment/killed "saves, 100, 100"
	check "--partial does without a replica" row daemonset/agent "saves, 100, 100"
	check "another slowdown is rounded to the safe side" \
		exits 0 'web/app +512 MiB +1.00 GiB +400 MiB +170 MiB +450 MiB +saves 684 MiB +4 d +medium' \
		recommend --slowdown 4% --match workload=web shop/deployment/web/app
	check "one that has no safe side is refused" exits 1 'below 0.1%' recommend --slowdown 0.05%
	check "a label's value stays text" json_is '.services[].name' '"other/deployment/web/app"' \
		recommend --json --match 'cluster=t"$wo'
	check "an empty result is not enough data" exits 1 'not enough data' recommend --match a=b
}

# patched OBJECT FILTER EXPECTED
patched() {
	equal "$(grep -F -- "-n shop $1 " "$tmp/calls" | sed 's/.* -p //' | jq -c "$2"' |
		map_values(map([.name, .resources[].memory] | join(" ")))')" "$3"
}

# Runs the commands in a shell, whose kubectl notes its arguments.
run_commands() {
	recommend "$1" >"$tmp/commands" &&
		sh -ec 'kubectl() { echo "$*"; }; . "$0"' "$tmp/commands" >"$tmp/calls"
}

is_refused() {
	grep "^# .*$1.*: .*$2" "$tmp/commands"
}

test_patches() {
	check "--kubectl gives commands" run_commands --kubectl
	check "one for all containers of a template" patched deployment/web .spec.template.spec \
		'{"containers":["app 300Mi 450Mi"],"initContainers":["proxy 100Mi 101Mi"]}'
	check "a CronJob's template lies deeper" patched cronjob/backup \
		.spec.jobTemplate.spec.template.spec '{"containers":["app 100Mi 101Mi"]}'
	check "an injected container is left out" is_refused web/injected 'not in the template'
	check "so is a Job" is_refused job/once 'no template'
	check "an unknown owner" is_refused lost-1-b 'not known'
	check "a row without sizes" is_refused killed 'want of memory'
	check "and a name that is none" is_refused '$(id)' 'no such names'
	check "--resize gives commands" run_commands --resize
	check "a Burstable pod stays so" patched 'pod/once-a --subresource resize' .spec \
		'{"containers":["app 100Mi 101Mi"]}'
	check "a Guaranteed one too" patched pod/db-0 .spec '{"containers":["app 640Mi 640Mi"]}'
	check "a BestEffort one cannot be resized" is_refused pod/bare BestEffort
	check "nor one that uses more than its new limit" is_refused deployment/scaled 'below the use'
	check "a pod that is gone is left out" not grep web-0-a "$tmp/commands"
	check "--patch gives the patch alone" json_is '.spec.template.spec.containers[].name' '"app"' \
		recommend --patch --match workload=db
	check "of one workload only" exits 1 'name one workload' recommend --patch --match workload=web
}

# answers STATUS JSON: server.js gives it in Prometheus' place.
answers() {
	mkdir -p "$served/prefix/api/v1/label/report"
	echo "$1" >"$served/prefix/api/v1/label/report/values.status"
	echo "$2" >"$served/prefix/api/v1/label/report/values.json"
}

hides_token() {
	! "$@" >"$tmp/said" 2>&1 && cat "$tmp/said" && not grep -E 's3cret|wr0ng' "$tmp/said"
}

test_connection() {
	start_server "$prometheus"
	check "a token and a CA file let it in" exits 0 WORKLOAD trusted
	check "an unknown authority does not" exits 1 certificate guarded --token-file "$account/token"
	export PATHMM_PROMETHEUS_TOKEN=wr0ng
	check "a wrong token is refused" exits 1 '401.*--token-file' guarded --ca-file "$account/ca.crt"
	check "and is not shown" hides_token guarded --ca-file "$account/ca.crt"
	check "a missing prefix is named" exits 1 '404.*path prefix' \
		pathmm recommend --prometheus "http://127.0.0.1:$prometheus"
	answers 200 '{"status":"success","data":[],"infos":["PromQL info: noted"]}'
	check "an info is passed on" exits 0 'says: PromQL info: noted' trusted
	answers 200 '{"status":"success","data":[],"warnings":["a store is down"]}'
	check "a warning withholds the sizes" exits 1 '--partial accepts: a store is down' trusted
	check "unless they may be partial" exits 0 'says: a store is down' trusted --partial
	answers 200 '{"status":"success","data":[],"warnings":["results truncated due to limit"]}'
	check "an answer that stays truncated fails" exits 1 'cuts its answers short' trusted --partial
	answers 200 '{"status":"success","data":["0000'
	check "so does half an answer" exits 1 "not Prometheus' API" trusted
	answers 503 '{"status":"error","errorType":"timeout","error":"query timed out for s3cret"}'
	check "and a timeout" exits 1 'query timed out.*--since' trusted
	check "whose text may not show the token" hides_token trusted
	check "a terminal shows progress" exits 0 'Asking Prometheus: [0-9]+ of' script -qec \
		"pathmm recommend --prometheus http://127.0.0.1:$prometheus/prefix --match workload=db" /dev/null
}

now=$(date +%s)
check "the past is stored" backfill <selftests/fleet/host/reports.txt
check "a node starts" start_node
check "Prometheus starts" start_prometheus --query.max-samples 60
test_sizes
test_patches
test_connection
POLL=0.5
check "what pathmmd exports is read back" eventually has_live_row
check "no other command loads libcurl" not grep curl <<-END
	$(ldd "$(command -v pathmm)" "$(command -v pathmmd)")
END
ktap_finish
