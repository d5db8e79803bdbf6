#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Cgroups whose processes come too fast, or are too many.
# timeout: 300
# shellcheck disable=SC2317 # Called through check.
# shellcheck source=selftests/module/lib.sh
. "$(dirname "$0")/lib.sh"
require_program sleepers habit pathmm

header() {
	value_of "$2" "$(debugfs_dir "$1")/mrc_total"
}

# Each pass is long, and finds processes that were not there when it began.
cgroup_create forking
start forking --size 64M --work 0 --rate 4000
soon has_started forking
for _ in 1 2 3 4; do
	cgroup_start forking sh -c 'while :; do (usleep 100000; :) & :; done'
done
sleep 1
track forking rate=1 samples=32768 budget_ppm=300000
sleep 4
check "a cgroup that forks all the time gets a curve" within "$(header forking window_ns)" 1 1e18
cgroup_remove forking

# The process that uses memory comes last, and finds no room.
track crowded budget_ppm=300000
cgroup_start crowded sleepers 2100
soon stat_is crowded processes 2048 >/dev/null
cgroup_start crowded env NAP=20000 WORK=400000 habit tail 64 999 4000 >/dev/null
sleep 6
pathmm mrc --json --miss-cost 100us crowded >"$tmp/report"
check "beyond 2048 processes, no memory is called unused" grep -q '"unused_bytes":0,' "$tmp/report"
check "all that is held counts as in use" \
	within "$(sed 's/.*"slowdown":0.1,[^}]*"used_bytes":\([0-9]*\).*/\1/' "$tmp/report")" \
	"$(value_of anon "$CGROUP_ROOT/crowded/memory.stat")" 1e18
check "and the answer says why" grep -q 'more than 2048 processes' "$tmp/report"
check "without blaming memory or time" equal "$(header crowded dropped)" 0
ktap_finish
