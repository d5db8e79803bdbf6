#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A process that ended before the attach took huge pages with few faults. The truth
# is memory.peak, read before more cache than that hides it.
# shellcheck disable=SC2317 # Called through check.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/cli/sizing_lib.sh
. "$(dirname "$0")/sizing_lib.sh"
require_module
require_program pathmm burst
thp=/sys/kernel/mm/transparent_hugepage
[ -d $thp ] || ktap_skip_all "needs transparent huge pages"
grep -q ' /mnt ' /proc/mounts || ktap_skip_all "needs a disk at /mnt"
at_exit 'rm -f /mnt/holes'
set_until_exit $thp/enabled madvise

# recalls BURST_ARGUMENT...: of 16 MiB.
recalls() {
	cgroup_create past && cgroup_run past burst "$@" &&
		read -r truth <"$CGROUP_ROOT/past/memory.peak" &&
		truncate -s 32M /mnt/holes &&
		cgroup_run past dd if=/mnt/holes of=/dev/null bs=64k 2>/dev/null &&
		pathmm attach past && size past &&
		echo "a hard limit of $(($(survival) / 1024)) KiB for a peak of $((truth / 1024))" &&
		within "$truth" $((14 * MIB)) 1e18 && within "$(survival)" "$truth" 1e18
	set -- $?
	rm /mnt/holes
	cgroup_remove past
	return "$1"
}

check "the hard limit covers pages that were collapsed" recalls collapse 16
set_until_exit $thp/shmem_enabled always
check "huge pages of shared memory" recalls shared 16 2048
if [ -d $thp/hugepages-64kB ]; then
	set_until_exit $thp/hugepages-64kB/enabled always
	check "and huge pages of 64 KiB" recalls private 16 64
else
	ktap_skip "huge pages of 64 KiB" "this kernel has one size only"
fi
ktap_finish
