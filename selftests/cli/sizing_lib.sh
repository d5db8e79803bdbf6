# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154
# For tests and benchmarks that put pathmm's sizes to the kernel. Sourced after lib.sh.

MIB=1048576

# number_after TEXT: in the last report.
number_after() {
	sed -n "s/.*$1\([0-9]*\).*/\1/p" "$tmp/report" | grep .
}

# For 5% slowdown.
soft() {
	number_after '"slowdown":0.05,"bytes":'
}

hard() {
	number_after '"hard_limit_bytes":'
}

survival() {
	number_after '"survival_bytes":'
}

# size CGROUP: reports on a cgroup that is attached.
size() {
	pathmm mrc --json --miss-cost 100us "$1" >"$tmp/report"
}

# size_run PATHMM_RUN_ARGUMENT...
size_run() {
	pathmm run --json -o "$tmp/report" --miss-cost 100us "$@" >/dev/null
}

# mib_within soft|hard LOW HIGH
mib_within() {
	within "$($1)" $(($2 * MIB)) $(($3 * MIB))
}

# sized CGROUP soft|hard LOW HIGH
sized() {
	size "$1" && mib_within "$2" "$3" "$4"
}

# warm CGROUP SHELL_TEXT: starts it, and waits for its habit to say "started".
warm() {
	cgroup_create "$1" || return
	: >"$tmp/$1.out"
	cgroup_start "$1" sh -c "$2" >"$tmp/$1.out"
	wait_until 300 grep -q started "$tmp/$1.out"
}

refaults_in() {
	awk '/^workingset_refault/ { sum += $2 } END { print sum }' "$CGROUP_ROOT/$1/memory.stat"
}

# ends_with STATUS LIMIT SHELL_TEXT: under that memory.max, without swap.
ends_with() {
	cgroup_create again "memory.max=$2" memory.swap.max=0 memory.oom.group=1 || return
	cgroup_run again sh -c "$3" >/dev/null
	equal $? "$1"
	set -- $?
	cgroup_remove again
	return "$1"
}
