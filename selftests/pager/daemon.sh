#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# pathmmd lowers the limit of a loop whose dead memory the module knows.
# guest: --cpus 1
# shellcheck source=selftests/lib.sh disable=SC2317
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/daemon/lib.sh
. "$(dirname "$0")/../daemon/lib.sh"
require_module
require_swap
require_program pathmmd pagetouch

has_dead_memory() {
	within "$(value_of dead_bytes "$(debugfs_dir "$PARENT/loop")/dead")" $((8 * MIB + 1)) 1e18
}

cgroup_create "$PARENT"
cgroup_create "$PARENT/loop" memory.high=13M
pathmm attach -O rate=16 -O budget_ppm=50000 "$PARENT/loop"
tenant loop --size 16M --pattern loop --rate 8000
started loop
warm_up 4
check "most of a loop is dead" throughout 2 has_dead_memory
daemon_start --interval 200ms --budget 10M "$PARENT/loop"
check "dead memory goes before the limit falls" logged 'must go, [1-3]\.[0-9]* MiB was dead'
warm_up 2
check "and the limit does fall" steadily 2 limit_within loop 8 10
check "the loop still runs" keeps_running loop
ktap_finish
