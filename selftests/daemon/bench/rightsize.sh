#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Usage, in a guest: rightsize.sh CONTENDER SECONDS
# A service touches 128 MiB uniformly, and holds as much again that it never uses.
# shellcheck source=selftests/lib.sh
. /selftests/lib.sh
# shellcheck source=selftests/daemon/lib.sh
. /selftests/daemon/lib.sh
# shellcheck source=selftests/daemon/bench/programs.sh
. /selftests/daemon/bench/programs.sh
set -e

IDLE_MIB=128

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
	pathmmd) daemon_start --goal rightsize ${DAEMON_FLAGS-} "$PARENT/service" ;;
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

# Seconds, resident bytes, microseconds of memory and I/O pressure, refaults.
snapshot() {
	read -r now _ </proc/uptime
	dir=$CGROUP_ROOT/$PARENT/service
	awk -F '[ =]' -v now="$now" '
		NF == 1 { resident = $1 }
		$1 == "some" { stall += $NF }
		/^workingset_refault/ { refaults += $2 }
		END { print now, resident, stall, refaults }
	' "$dir/memory.current" "$dir/memory.pressure" "$dir/io.pressure" "$dir/memory.stat"
}

cgroup_create "$PARENT"
synthetic service --size 128M --idle ${IDLE_MIB}M --rate 50000
sleep 2
snapshot >"$tmp/series"
start_contender "$1"
end=$(($(uptime_s) + $2))
while [ "$(uptime_s)" -lt $end ]; do
	sleep 1
	snapshot >>"$tmp/series"
done
daemon_stop 2>/dev/null || true
if [ "${DAEMON_FLAGS-}" ]; then
	cat "$log" "$tmp/series"
fi
awk -v name="$1" -v idle=$((IDLE_MIB * MIB)) '
	NR == 1 { began = $1; knee = $2 - idle; stall = $3; refaults = $4 }
	!reached && $2 <= 1.1 * knee { reached = $1 - began; paid = $3 - stall }
	END {
		printf "%-13s", name
		if (reached)
			printf " %7.0f %8.1f", reached, paid / 1000
		else
			printf " %7s %8s", "never", "-"
		printf " | %5.0f %9.2f %8.1f %8d\n", $1 - began, $2 / knee,
			($3 - stall) / 1000, $4 - refaults
	}' "$tmp/series"
