#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What outlives a cgroup and a daemon, and what happens when it cannot be stored.
# shellcheck source=selftests/daemon/host/mock.sh disable=SC2317
. "$(dirname "$0")/mock.sh"

# deploy NAME MIB: a new cgroup, which loops over so much.
deploy() {
	[ ! -d "$CGROUP_ROOT/$1" ] || mv "$CGROUP_ROOT/$1" "$(mktemp -d -p "$tmp")"
	mock "$1"
	printf '%s\n' '# version 1' '# window_ns 1000000000' '# cpu_ns 1000000000' '# bounded 1' \
		"# stack_bytes $(($2 * MIB))" '0 9000 9000 0 0 9000 9000 0' \
		"$(($2 * MIB)) 0 0 0 0 0 0 0" | tee "$data/mrc" >"$data/mrc_day"
}

watch() {
	daemon_start --verbose --interval 20ms --observe --goal rightsize "$@"
}

# would_set NAME MIB
would_set() {
	logged "/$1: would set max -> $2" && epochs 3 && equal "$(grep -c 'would set' "$log")" 1
}

deploy db.service 200
watch db.service
check "a need is found" would_set db.service 202
epochs 20
daemon_stop KILL 2>/dev/null

deploy db.service 32
watch db.service
check "after kill -9 and a deploy, it starts from what is known" would_set db.service 202
check "and says so" logged 'db.service: starting from its history'
daemon_stop

deploy other 32
watch --name db.service other
check "a configured name finds the same history" would_set other 202
daemon_stop
watch --history off db.service
check "without a history, only the curve counts" would_set db.service 32
daemon_stop

configure "a file, and no directory"
watch --history "$config/history.db" db.service
check "a history that cannot be written is reported" logged 'history is kept in memory'
check "and the work goes on" would_set db.service 32
daemon_stop

head -c 8192 /dev/urandom >"$tmp/state/history.db"
rm -f "$tmp/state/history.db"-*
watch db.service
check "a damaged history is reported" logged 'warning: .*history.db.* damaged'
check "and the work goes on" would_set db.service 32
check "it stops cleanly" daemon_stop
ktap_finish
