#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Counter overflows, the budget, idleness and pauses decide when scans happen.
# also-on: arm64
# timeout: 400
# shellcheck source=selftests/module/lib.sh
. "$(dirname "$0")/lib.sh"

at_least() {
	stat_within "$1" "$2" "$3" 1e18
}

# With a tick of a second, most scans are there because of an overflow.
track counted budget_ppm=500000 rate=64
start counted --size 64M --work 20000
counter=$(stat_of counted counter)
ktap_diag "the counter is $counter"
if grep -qs . /sys/bus/event_source/devices/armv8*/type \
	/sys/bus/event_source/devices/cpu/type; then
	check "a hardware counter is chosen" exits 0 "^(dtlb-misses|instructions|cycles)$" \
		echo "$counter"
else
	check "the software clock is chosen" equal "$counter" software-clock
fi
check "it overflows in the cgroup" soon at_least counted overflows 20
check "and that prompts scans" soon at_least counted overflow_scans 3

work_matches() {
	within "$(value_of cpu_ns "$(debugfs_dir counted)/mrc_total")" \
		"$(($1 * 900))" "$(($1 * 1020))"
}
echo 1 >"$CGROUP_ROOT/counted/cgroup.freeze"
soon grep -q "frozen 1" "$CGROUP_ROOT/counted/cgroup.events"
check "a cgroup that does not run goes idle" soon stat_is counted state idle
check "its work is that of cpu.stat" work_matches \
	"$(value_of usage_usec "$CGROUP_ROOT/counted/cpu.stat")"
scans=$(stat_of counted scans)
sleep 1
check "and it is not scanned" stat_is counted scans "$scans"
echo 0 >"$CGROUP_ROOT/counted/cgroup.freeze"
check "until it runs again" soon at_least counted scans $((scans + 10))
cgroup_remove counted

track paused budget_ppm=500000 rate=4 epoch_ms=400
# shellcheck disable=SC2086
start paused $GENTLE --size 16M
run_for 2 paused
echo /paused >"$SYSFS/pause"
rows() {
	grep -v '^#' "$(debugfs_dir paused)/mrc"
}
rows=$(rows) spent=$(stat_of paused sampler_ns)
sleep 1
check "a pause keeps the curve" equal "$(rows)" "$rows"
check "says so" equal "$(value_of paused "$(debugfs_dir paused)/mrc")" 1
check "and costs nothing" stat_is paused sampler_ns "$spent"
echo /paused >"$SYSFS/resume"
restart_warm_up paused
scans=$(stat_of paused scans)
check "resume scans again" soon at_least paused scans $((scans + 10))
shows "and the curve is right again" paused uniform 16

gives_up_resolution() {
	stat_within poor rate $(($(stat_of poor wanted_rate) * 8)) 1e9 &&
		stat_within poor sampler_ppm 1 $((4000 * SLOWNESS))
}
track poor budget_ppm=$((2000 * SLOWNESS))
start poor --size 32M
# The attach may overspend, and that takes five rounds of 3 s to fade from the mean.
run_for 18 poor
check "a small budget is kept, and its price reported" throughout 4 gives_up_resolution
ktap_finish
