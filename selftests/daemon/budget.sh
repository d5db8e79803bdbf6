#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# guest: --module zram
# A 64 MiB uniform tenant beside a 200 MiB loop in 96 MiB, with default settings.
# shellcheck source=selftests/lib.sh disable=SC2317
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/daemon/lib.sh
. "$(dirname "$0")/lib.sh"
require_module
require_swap
require_program pathmmd pagetouch

# misses_within LOW HIGH: the uniform tenant's refaults for each touch.
misses_within() {
	before="$(progress uniform) $(refaults uniform)"
	sleep 1
	within "$(echo "$before $(progress uniform) $(refaults uniform)" |
		awk '$5 > $2 { print ($6 - $3) / ($5 - $2) }')" "$1" "$2"
}

is_restored() {
	equal "$(knob uniform memory.high) $(knob loop memory.high)" "max $((90 * MIB))" &&
		[ ! -d "$(debugfs_dir "$PARENT/uniform")" ] && [ ! -e "$tmp/state/journal" ]
}

cgroup_create_tight "$PARENT" 94M
# Left to itself, MGLRU now and then favours the uniform tenant from the start.
cgroup_create "$PARENT/loop" memory.high=90M memory.low=60M
tenant uniform --size 64M
tenant loop --size 200M --pattern loop
started uniform loop || exit
harden . 96
check "the uniform tenant thrashes at first" eventually misses_within 0.15 100
knob loop memory.low 0

PATIENCE=120
daemon_start --budget 96M "$PARENT/uniform" "$PARENT/loop"
check "the loop, which cannot fit, is held down" eventually limit_within loop 4 31
check "the uniform tenant stops missing" eventually misses_within 0 0.001
check "the shortage is reported" logged 'do not fit.*/loop bears'
check "the loop still runs" keeps_running loop
check "nothing is killed" equal "$(counter . memory.events oom_kill)" 0
check "it stops cleanly" daemon_stop
check "the limits are as they were found" is_restored
ktap_finish
