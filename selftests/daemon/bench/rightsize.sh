#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Usage, in a guest: rightsize.sh LOAD CONTENDER SECONDS
# Hands a running service to a contender, and prints what that saved and cost.
# shellcheck source=selftests/lib.sh
. /selftests/lib.sh
# shellcheck source=selftests/daemon/lib.sh
. /selftests/daemon/lib.sh
set -e

start_load() {
	case $1 in
	job) set -- 0 400 0 45 ;;
	job+idle) set -- 300 400 0 45 ;;
	tail) set -- 0 700 3000 0 ;;
	tail+idle) set -- 300 700 3000 0 ;;
	*) echo "there is no load \"$1\"" && exit 2 ;;
	esac
	cgroup_create "$PARENT/service"
	cgroup_start "$PARENT/service" seldom "$@" >"$tmp/service.touches"
	started service
}

# senpai TICK_SECONDS MORE_ARGUMENTS: oomd with no plugin that kills.
senpai() {
	cat >"$tmp/oomd.json" <<-END
		{"rulesets": [{"name": "senpai",
		"detectors": [["always", {"name": "continue", "args": {}}]],
		"actions": [{"name": "senpai", "args": {"cgroup": "$PARENT/service" $2}}]}]}
	END
	oomd --config "$tmp/oomd.json" --interval "$1" >"$log" 2>&1 &
	daemon=$!
}

# damon PARAMETER=VALUE...
damon() {
	for setting in "$@" enabled=Y; do
		echo "${setting#*=}" >"/sys/module/damon_reclaim/parameters/${setting%=*}"
	done
}

start_contender() {
	# shellcheck disable=SC2086
	case $1 in
	pathmmd) daemon_start --goal rightsize --slowdown 2% ${DAEMON_FLAGS-} "$PARENT/service" ;;
	horizon) daemon_start --goal rightsize --slowdown 2% --horizon 10s "$PARENT/service" ;;
	senpai) senpai 5 '' ;;
	senpai-tuned) senpai 1 ', "interval": "0", "max_probe": "0.02"' ;;
	damon) damon ;;
	damon-tuned)
		damon min_age=5000000 min_nr_regions=100 quota_ms=0 quota_sz=0 wmarks_high=1000 \
			wmarks_mid=999 wmarks_low=0 wmarks_interval=100000
		;;
	*) echo "there is no contender \"$1\"" && exit 2 ;;
	esac
}

snapshot() {
	echo "$(tail -n 1 "$tmp/service.touches") $(knob service memory.current) $(refaults service)"
}

cgroup_create "$PARENT"
start_load "$1"
sleep 2
snapshot >"$tmp/series"
start_contender "$2"
end=$(($(uptime_s) + $3))
while [ "$(uptime_s)" -lt $end ]; do
	sleep 1
	snapshot >>"$tmp/series"
done
daemon_stop 2>/dev/null || true
if [ "${DAEMON_FLAGS-}" ]; then
	cat "$log" "$tmp/series"
fi
awk -v load="$1" -v name="$2" -f /selftests/daemon/bench/rightsize.awk "$tmp/series"
