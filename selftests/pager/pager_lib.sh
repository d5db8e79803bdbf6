# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154
# For tests of a pager that serves the cgroup "job". Sourced after lib.sh.

require_module
require_swap
require_program pathmm pagetouch
set_until_exit /proc/sys/vm/page-cluster 0
cgroup_create_tight job 13M
cgroup_create pager
JOB_MIB=16

# start_job PAGETOUCH_OPTION...
start_job() {
	rm -f "$tmp/log"
	cgroup_start job pagetouch --size ${JOB_MIB}M --log "$tmp/log" "$@" >/dev/null
	job=$!
	wait_until 60 test -s "$tmp/log"
}

# The job checks each page that it touches, and fails at a wrong one.
job_is_intact() {
	kill "$job" && wait "$job"
}

start_pager() {
	: >"$tmp/said"
	cgroup_start pager pathmm pager "$@" job 2>>"$tmp/said"
	pager=$!
	says ready >/dev/null
}

stop_pager() {
	kill "$pager" && wait "$pager"
}

says() {
	wait_until 120 grep -E "$1" "$tmp/said" || ! cat "$tmp/said"
}

is_detached() {
	[ ! -d "$(debugfs_dir job)" ]
}

touches() {
	awk 'NF == 2 { count = $2 } END { print count }' "$tmp/log"
}

has_touched() {
	[ "$(touches)" -ge "$1" ]
}

# passes COUNT: waits until the job has been over its memory so many more times.
passes() {
	wait_until 120 has_touched $(($(touches) + $1 * JOB_MIB * 256))
}

# reads_per_touch LOW HIGH: over two passes, by the disks' count.
reads_per_touch() {
	touched=$(touches) kib=$(value_of pgpgin /proc/vmstat)
	passes 2 || return
	kib=$(($(value_of pgpgin /proc/vmstat) - kib))
	ratio=$(awk "BEGIN { print $kib / 4 / ($(touches) - $touched) }")
	echo "$ratio pages read for each touch"
	within "$ratio" "$1" "$2"
}
