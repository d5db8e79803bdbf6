#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Limits that someone else sets at the worst moments.
# shellcheck source=selftests/daemon/host/mock.sh disable=SC2317
. "$(dirname "$0")/mock.sh"

# hold_reclaim NAME: it has 100 MiB, and reclaim waits for finish_reclaim.
hold_reclaim() {
	mkfifo "$CGROUP_ROOT/$1/memory.reclaim"
	knob "$1" memory.current $((100 * MIB))
}

# finish_reclaim NAME: it frees all that was asked for, and more.
finish_reclaim() {
	knob "$1" memory.current $((4 * MIB))
	exec 3<>"$CGROUP_ROOT/$1/memory.reclaim"
}

test_during_descent() {
	mock changed
	hold_reclaim changed
	daemon_quick --goal rightsize --max 66M changed
	logged '/changed: max -> ' && epochs 10
	knob changed memory.high $((300 * MIB))
	finish_reclaim changed
	check "a change during a descent is logged" logged 'memory.high was changed to 300 MiB'
	daemon_stop
	check "it is what is restored" limit_within changed 300 300
}

test_before_stopping() {
	mock late
	daemon_start --interval 2s --goal rightsize --max 30M late
	eventually limit_within late 30 30
	knob late memory.high $((300 * MIB))
	daemon_stop
	check "a change just before stopping stands" limit_within late 300 300
}

test_during_descent
test_before_stopping
ktap_finish
