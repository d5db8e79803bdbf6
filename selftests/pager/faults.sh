#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What rests on the BPF fault stream.
# shellcheck disable=SC2317 # Functions are called through check.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/pager/pager_lib.sh
. "$(dirname "$0")/pager_lib.sh"

[ -r /sys/kernel/btf/vmlinux ] || ktap_skip_all "needs BTF"

# counted WORD: the number before it, in the pager's last words.
counted() {
	sed -n "s/.* \([0-9]*\) $1.*/\1/p" "$tmp/said"
}

major_faults() {
	awk '{ print $12 }' "/proc/$job/stat"
}

is_stopped() {
	! grep -h '^State' "/proc/$job"/task/*/status | grep -qv stopped
}

freeze() {
	kill -STOP "$job" && wait_until 30 is_stopped
}

# blocks_per_touch LOW HIGH: over one pass.
blocks_per_touch() {
	touched=$(touches) major=$(major_faults)
	passes 1 || return
	ratio=$(awk "BEGIN { print ($(major_faults) - $major) / ($(touches) - $touched) }")
	echo "$ratio blocking faults for each touch"
	within "$ratio" "$1" "$2"
}

has_faulted() {
	[ "$(major_faults)" -ge "$1" ]
}

records_faults() {
	: >"$tmp/said"
	pathmm record -o "$tmp/trace" job 2>>"$tmp/said" &
	says recording && wait_until 120 has_faulted $(($(major_faults) + 500))
	kill $! && wait $! && grep " [1-9][0-9]* faults in" "$tmp/said"
}

# Of a loop over 16 MiB, MGLRU keeps a third.
JOB_MIB=20
start_job --pattern shuffle --rate 4000
# The first pass finds pages that the filling left, so it proves nothing.
passes 1
check "the kernel has a scattered loop wait at most touches" blocks_per_touch 0.7 1.1
freeze
start_pager --policy none --prefetch proximity
before=$(major_faults)
kill -CONT "$job"
passes 2
check "proximity prefetching spares it those waits" blocks_per_touch 0 0.5
freeze
stop_pager
check "BPF counts the blocking faults that the kernel does, or owns up" \
	within $(($(major_faults) - before - $(counted blocking))) 0 "$(counted unseen)"
check "the pool stays within a tenth of the limit" \
	within "$(counted waiting)" 1 $((13 * 256 / 10))
check "prefetching leaves the job within its memory.high" \
	within "$(cat "$CGROUP_ROOT/job/memory.current")" 0 $((13 * 1048576 * 102 / 100))
kill -CONT "$job"

check "a recording has faults" records_faults
check "without BPF, record says what is lost" exits 0 "without real faults" \
	env PATHMM_NO_BPF=1 pathmm record -d 0.1 -o "$tmp/trace" job
check "and the pager why it cannot start" exits 1 "cannot follow page faults" \
	env PATHMM_NO_BPF=1 pathmm pager --policy dp-approx job

start_pager --policy dp-approx --verbose
check "DP-Approx runs on faults" says "dp-approx [1-9]"
check "without the module" is_detached
stop_pager
check "and pages out" says "paged out [1-9]"
check "the data is intact" job_is_intact

if grep -q ' /mnt ' /proc/mounts; then
	at_exit 'rm -f /mnt/mapped'
	start_job --pattern shuffle --rate 4000 --memory mmap --file /mnt/mapped
	start_pager --policy none --prefetch spatial
	wait_until 120 has_faulted $(($(major_faults) + 200)) >/dev/null
	check "no page of the job's file is charged to the pager" \
		within "$(value_of file "$CGROUP_ROOT/pager/memory.stat")" 0 262144
	stop_pager
	job_is_intact
else
	ktap_skip "no page of the job's file is charged to the pager" "needs a disk at /mnt"
fi
ktap_finish
