#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Sizes for services that share memory: with another cgroup, or among forked workers.
# Each has 8 MiB in use beside what it names, and all run at the default settings.
# guest: --cpus 1
# also-on: 6.1
# timeout: 300
# shellcheck disable=SC2317 # Called through check.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/cli/sizing_lib.sh
. "$(dirname "$0")/sizing_lib.sh"
require_module
require_swap
require_program pathmm habit
grep -q ' /mnt ' /proc/mounts || ktap_skip_all "needs a disk at /mnt"
at_exit 'rm -f /mnt/lent /dev/shm/lent'
export NAP=100000

borrows() {
	within "$(number_after '"slowdown":0.05,[^}]*"borrowed_bytes":')" $(($1 * MIB)) $(($2 * MIB))
}

# By a cgroup that has gone since, as a restart leaves its cache. It must all stay cached.
# Larger writes would make large folios, whose accessed bits DAMON may take.
sync && echo 3 >/proc/sys/vm/drop_caches
cgroup_create predecessor
for file in /mnt/lent /dev/shm/lent; do
	cgroup_run predecessor dd if=/dev/zero of=$file bs=4k count=8192 conv=fsync 2>/dev/null
done
cgroup_remove predecessor

for habit in mapped reread; do
	warm $habit "exec habit $habit 32 999 /mnt/lent" && pathmm attach $habit && warm_up 2
	check "$habit: a file that another cgroup has cached counts from the start" \
		throughout 14 sized $habit soft 40 50
	check "the answer says how much that adds" borrows 29 35
	check "the hard limit is no lower" within "$(hard)" "$(soft)" $((52 * MIB))
	check "though it would survive in far less" mib_within survival 12 18
	cgroup_remove $habit
done

warm shmem "exec habit mapped 32 999 /dev/shm/lent" && pathmm attach shmem && sleep 3
echo 0 >"$CGROUP_ROOT/shmem/memory.swap.max"
check "without swap, a predecessor's tmpfs file counts in the peak" throughout 3 sized shmem soft 40 48
check "which is said" exits 0 'include 3[2-5][.0-9]* MiB that other cgroups pay for' \
	pathmm mrc --miss-cost 100us shmem
cgroup_remove shmem
rewrite="dd if=/dev/zero of=/dev/shm/lent bs=64k count=512 2>/dev/null; habit mapped 32 1 /dev/shm/lent"
rm /dev/shm/lent
check "it can write that again under the hard limit" ends_with 0 "$(hard)" "$rewrite"
rm /dev/shm/lent

# 64 workers use 8 MiB of their own and 8 that they share. With one sample for them all,
# the first 8 would count for 0, 32 or 64.
for copy in 1 2 3; do
	warm workers$copy "exec habit workers 64 999"
done
sleep 3
for copy in 1 2 3; do
	pathmm attach -O rate=128 workers$copy
done
sleep 12
for copy in 1 2 3; do
	check "forked workers are sampled apart, and what they share counts once" \
		within "$(value_of active_bytes "$(debugfs_dir workers$copy)/mrc")" $((18 * MIB)) $((32 * MIB))
done
ktap_finish
