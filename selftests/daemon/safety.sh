#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# guest: --module zram
# Limits that must hold, curves that must not be believed, and sudden endings.
# shellcheck source=selftests/lib.sh disable=SC2317
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/daemon/lib.sh
. "$(dirname "$0")/lib.sh"
require_module
require_swap
require_program pathmm pathmmd pagetouch

# service NAME: it needs 8 MiB, and has 32. It works so little that to prove a
# slowdown of 1% safe would take minutes.
service() {
	tenant "$1" --size 8M --idle 24M --rate 10000
}

is_steady() {
	before=$(knob "$1" memory.high)
	epochs 10 && limit_is "$1" "$before"
}

test_rightsizing() {
	cgroup_create "$PARENT/floored" memory.min=20M
	cgroup_create_tight "$PARENT/capped" 15M
	service plain
	service floored
	service paused
	tenant capped --size 20M --rate 1000
	started plain floored paused capped
	harden capped 16
	pathmm attach "$PARENT/paused" && pathmm pause "$PARENT/paused"

	daemon_quick --goal rightsize --slowdown 25% "$PARENT/*"
	check "idle memory is returned" eventually usage_within plain 8 14
	check "memory.min is respected" eventually limit_within floored 20 21
	check "no limit is set above memory.max" eventually limit_within capped 8 16
	check "a stale curve takes nothing away" limit_is paused max
	cgroup_remove "$PARENT/capped"
	check "a vanished cgroup is logged" logged '/capped: the cgroup is gone'

	# Between pathmmd's read and its write, a change can be lost.
	eventually is_steady floored
	knob floored memory.high 40M
	check "an outside change is logged" logged '/floored: memory.high was changed'
	epochs 3
	check "an outside change stands" limit_within floored 40 40
	check "a second pathmmd is refused" exits 1 "another pathmmd \(process $daemon\)" \
		pathmmd --state-dir "$tmp/state" --budget 1G "$PARENT/plain"

	daemon_stop KILL 2>/dev/null
	check "kill -9 leaves the limit" not limit_is plain max
	check "--restore succeeds" pathmmd --state-dir "$tmp/state" --restore
	check "--restore lifts the limit" limit_is plain max
	check "--restore keeps the outside change" limit_within floored 40 40
	check "--restore detaches" test ! -d "$(debugfs_dir "$PARENT/plain")"
	check "another's attachment stays" test -d "$(debugfs_dir "$PARENT/paused")"
	cgroup_remove "$PARENT/floored"
	cgroup_remove "$PARENT/paused"
}

test_unloading() {
	daemon_quick --goal rightsize --slowdown 25% "$PARENT/plain"
	eventually limit_within plain 8 20
	check "the module unloads under pathmmd" eventually rmmod pathmm
	check "a vanished module is logged" logged 'no curve: .*not loaded'
	check "without curves the limit is given up" eventually limit_is plain max
	load_module
	check "work resumes with the module" eventually limit_within plain 8 20
	daemon_stop
	cgroup_remove "$PARENT/plain"
}

# The curve is a file, which goes on saying 12 MiB when the tenant grows to 24.
test_false_curve() {
	tenant belied --size 8M --then-size 24M --rate 20000
	started belied
	data=$(DEBUGFS=$tmp/debugfs debugfs_dir "$PARENT/belied")
	mkdir -p "$data"
	printf '%s\n' '# version 1' '# window_ns 1000000000' '# references 1000' \
		'0 20000' "$((12 * MIB)) 0" >"$data/mrc"
	PATHMM_DEBUGFS=$tmp/debugfs daemon_quick --goal rightsize "$PARENT/belied"
	check "a limit is set" eventually limit_within belied 11 13
	xargs kill -USR1 <"$CGROUP_ROOT/$PARENT/belied/cgroup.procs"
	check "harm overrules a false curve" logged '\(backoff\): it runs'
	check "the memory comes back" eventually limit_is belied max
	daemon_stop
	cgroup_remove "$PARENT/belied"
}

# Switching the pressure files off leaves BPF as the only source of a cost.
test_fault_time() {
	cgroup_create_tight "$PARENT/timed" 12M cgroup.pressure=0
	tenant timed --size 16M --rate 2000
	daemon_quick --observe --goal rightsize "$PARENT/timed"
	check "without pressure files, BPF measures the cost" logged 'a miss costs [1-9]'
	cgroup_kill "$PARENT/timed"
	daemon_stop
	PATHMM_NO_BPF=1 daemon_quick --observe --goal rightsize "$PARENT/timed"
	check "without BPF either, it says so" logged 'cannot time page faults'
	check "and goes on" epochs 2
	daemon_stop
	cgroup_remove "$PARENT/timed"
}

# The hog's curve promises more than that of its slow neighbour.
test_hog() {
	knob . memory.high 48M
	tenant meek --size 24M --rate 200
	started meek
	daemon_quick --budget 48M --goal fair --min 28M "$PARENT/meek" --min 0 "$PARENT/h*"
	eventually equal_low meek $((28 * MIB))
	tenant hog --size 40M
	started hog
	check "a hog gets only what is left" eventually limit_within hog 4 20
	epochs 5
	check "its neighbour loses nothing" equal "$(knob meek memory.swap.current)" 0
	daemon_stop
	check "memory.low is restored" equal_low meek 0
}

equal_low() {
	equal "$(knob "$1" memory.low)" "$2"
}

cgroup_create "$PARENT"
test_rightsizing
test_unloading
test_false_curve
test_fault_time
test_hog
ktap_finish
