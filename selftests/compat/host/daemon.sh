#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The keys of pathmmd.conf, and the names, types and labels of the metrics.
# shellcheck source=selftests/compat/host/mock.sh
. "$(dirname "$0")/mock.sh"
require_program curl

# takes SECTION KEY VALUE...
takes() {
	section=$1 key=$2
	shift 2
	[ "$section" = pathmmd ] || section="cgroup job"
	for value; do
		budget="budget = 4G"
		[ "$value" != rightsize ] || budget=
		printf '%s\n' '[cgroup a]' '[pathmmd]' "$budget" "[$section]" "$key = $value" >conf
		pathmmd --check --config conf >/dev/null || return
	done
}

# Sets $port to one that pathmmd itself has got.
serve() {
	for port in $(seq $((20000 + $$ % 10000)) $((20009 + $$ % 10000))); do
		: >log
		pathmmd --state-dir state --verbose --observe --interval 10ms --budget 96M \
			--goal fair --metrics "$port" job 2>>log &
		at_exit "kill $! 2>/dev/null; wait $!"
		wait_until 30 grep -Eq 'epoch 2:|cannot serve' log || return
		grep -q 'cannot serve' log || return 0
	done
	return 1
}

# has_metric NAME TYPE LABEL...
has_metric() {
	grep -qx "# TYPE $1 $2" metrics && grep "^$1[{ ]" metrics >samples || return
	shift 2
	for label; do
		case $label in
		*=*) grep -q "[{,]${label%=*}=\"${label#*=}\"" samples ;;
		*) grep -q "[{,]$label=" samples ;;
		esac || return
	done
}

# Without refaults and stalls, the cost of a miss is unknown and is left out.
stall() {
	stalls=$((stalls + 10000))
	echo "workingset_refault_file $stalls" >next && mv next cgroup/job/memory.stat
	echo "some total=$stalls" >next && mv next cgroup/job/memory.pressure
}

has_metrics() {
	stall
	curl --silent --fail --noproxy '*' --max-time 30 -o metrics \
		"http://127.0.0.1:$port/metrics" && each metrics has_metric
}

mock job
stalls=0
cp "$first/line.mrc" "$data/mrc"
check "the keys and their values" each config takes
check "the endpoint starts" serve
check "the metrics" wait_until 20 has_metrics
ktap_finish
