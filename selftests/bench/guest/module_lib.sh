# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2034
# What the module's benchmarks share, on top of what its kselftests do.

here=$(dirname "$0")/../../module
# shellcheck source=selftests/module/lib.sh
. "$here/lib.sh"

# spread FORMAT: the median, least and greatest of the numbers on the input.
spread() {
	sort -g | awk -v format="$1" '{ x[NR] = $1 }
		END {
			printf format " (" format " to " format ", n=%d)",
				(x[int((NR + 1) / 2)] + x[int(NR / 2) + 1]) / 2, x[1], x[NR], NR
		}'
}

# column N FILE FORMAT
column() {
	cut -d' ' -f"$1" "$2" | spread "$3"
}

sampler=$(pidof kpathmmd)

# cpu_ns PROCESS: by the scheduler's count, not the module's.
cpu_ns() {
	read -r _cpu_ns _ <"/proc/$1/schedstat"
	echo "$_cpu_ns"
}

# cpu_percent PROCESS SECONDS: its share of one CPU over the next SECONDS.
cpu_percent() {
	read -r _began _ </proc/uptime
	_before=$(cpu_ns "$1")
	sleep "$2"
	_after=$(cpu_ns "$1")
	awk -v ns=$((_after - _before)) -v began="$_began" \
		'{ printf "%.3f\n", ns / ($1 - began) / 1e7 }' /proc/uptime
}

# Sets $damon to the thread that now watches PROCESS, at DAMON's defaults.
damon_start() {
	_dir=/sys/kernel/mm/damon/admin/kdamonds
	echo 1 >$_dir/nr_kdamonds
	echo 1 >$_dir/0/contexts/nr_contexts
	echo vaddr >$_dir/0/contexts/0/operations
	echo 1 >$_dir/0/contexts/0/targets/nr_targets
	echo "$1" >$_dir/0/contexts/0/targets/0/pid_target
	echo on >$_dir/0/state
	damon=$(cat $_dir/0/pid)
}

damon_stop() {
	echo off >/sys/kernel/mm/damon/admin/kdamonds/0/state
}

has_damon() {
	[ -d /sys/kernel/mm/damon/admin ]
}

# touches CGROUP: "seconds touches", as its pagetouch logged them last.
touches() {
	tail -n 2 "$(log_of "$1")" | head -n 1
}
