#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# guest: --add stress-ng --append slab_nomerge
# Ways in which the module once harmed a workload, or a workload the module.
# shellcheck disable=SC2317 # Called through check.
. "$(dirname "$0")/../lib.sh"
require_module
require_program torment
[ "$(nproc)" -gt 1 ] || ktap_skip_all "needs a second CPU, for the sampler to keep busy"

# A walk that kept the address space in use made its teardown wait for a
# worker, and the program stayed "busy" after wait() had returned.
exit_is_not_delayed() {
	cgroup_create exits && cp "$(command -v torment)" "$tmp/copy" &&
		echo "mode=full tick_us=200 /exits" >"$SYSFS/attach" &&
		equal "$(cgroup_run exits torment overwrite "$tmp/copy" 30)" 0
}

scans_exceed() {
	[ "$(value_of scans "$(debugfs_dir "$1")/stat")" -gt "$2" ]
}

# Each failed write was replayed at its full length, under the one lock.
false_io_does_not_stall() {
	cgroup_create liar && echo "mode=full tick_us=1000 /liar" >"$SYSFS/attach" || return
	cgroup_start liar torment false-io "$tmp/sparse"
	wait_until 60 test -e "$tmp/sparse" || return
	scans=$(value_of scans "$(debugfs_dir liar)/stat")
	wait_until 60 scans_exceed liar $((scans + 5)) && kill $! || return
	# A turn may drop what it cannot afford, but must own up to it.
	within "$(value_of dropped "$(debugfs_dir liar)/mrc_total")" 1 1e30
}

check "a program can be overwritten as soon as it has ended" exit_is_not_delayed
check "writes that fail at once do not stall the sampler" false_io_does_not_stall
ktap_finish
