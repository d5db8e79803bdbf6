#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What the curve does not describe is reported, and never as cold.
# guest: --module kvm_amd
# timeout: 400
# shellcheck source=selftests/module/lib.sh
. "$(dirname "$0")/lib.sh"

memory_stat() {
	value_of "$2" "$CGROUP_ROOT/$1/memory.stat"
}

matches_the_kernel() {
	expected=$(($(memory_stat locked unevictable) + $(memory_stat locked kernel)))
	within "$expected" $((32 * MIB)) $((36 * MIB)) &&
		within "$(stat_of locked uncovered_bytes)" $((expected - MIB)) $((expected + MIB))
}

cgroup_create locked memory.swap.max=0
gently locked --size 8M --idle 32M --lock
run_for 2 locked
check "locked and kernel memory are as in memory.stat" throughout 1 matches_the_kernel
check "and are not in the stack" throughout 1 stat_mib locked stack_bytes 7 9
check "anonymous memory without swap is reported" stat_mib locked unswappable_bytes 7 10
cgroup_remove locked

cgroup_create before
start before --size 8M --idle 64M --work 0 --rate 10000
soon has_started before
track before "$QUICK"
warm_up 2
check "memory untouched since attach is reported" throughout 1 stat_mib before idle_bytes 62 66
cgroup_remove before

# hold TEST KIND: 16 MiB of it, or the test is skipped.
hold() {
	track "$2" "$QUICK"
	if ! cgroup_run "$2" hidden_memory "$2" probe 2>"$tmp/why"; then
		ktap_skip "$1" "$(cat "$tmp/why")"
		return 1
	fi
	cgroup_start "$2" hidden_memory "$2"
	warm_up 1
	soon stat_is "$2" state idle
}

# unseen NAME KIND
unseen() {
	hold "$1 is reported as unseen" "$2" || return 0
	check "$1 is reported as unseen" throughout 1 stat_mib "$2" unseen_bytes 15 18
	check "and not as idle" stat_mib "$2" idle_bytes 0 1
	cgroup_remove "$2"
}

is_all_seen() {
	stat_mib "$1" anon_bytes 15 18 && stat_is "$1" unseen_bytes 0
}

# seen NAME KIND
seen() {
	hold "$1 hides nothing" "$2" || return 0
	check "$1 hides nothing" throughout 1 is_all_seen "$2"
	cgroup_remove "$2"
}

[ ! -e /proc/sys/vm/nr_hugepages ] || set_until_exit /proc/sys/vm/nr_hugepages 8
unseen "hugetlbfs memory" hugetlb
unseen "memory pinned for DMA" pinned
unseen "a KVM guest's memory" kvm
unseen "a hugetlbfs segment of three processes" shared-hugetlb
seen "an MMU notifier without a guest" notifier
seen "a page with 1100 mappings" mapped
ktap_finish
