#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A peak has all that the cgroup was charged for, and nothing else. The truth is
# the memory.peak of a cgroup without cache.
# also-on: 6.1 6.12 arm64
# guest: --module loop
# shellcheck disable=SC2317 # Called through check.
# shellcheck source=selftests/module/lib.sh
. "$(dirname "$0")/lib.sh"
require_program burst
require_disk
mount_tmpfs
# Small pages, or else each process would take several MiB.
[ ! -d /sys/kernel/mm/transparent_hugepage ] ||
	set_until_exit /sys/kernel/mm/transparent_hugepage/enabled madvise

# Paused, so that no round can end in a burst and see it by luck.
watch() {
	track "$1" && echo "/$1" >"$SYSFS/pause"
}

# peak_is KEY CGROUP TRUE_CGROUP LEAST_TRUE_MIB MIB_BELOW MIB_ABOVE [BYTES_BESIDE]
peak_is() {
	read -r truth <"$CGROUP_ROOT/$3/memory.peak"
	peak=$(($(stat_of "$2" "peak_$1_bytes") - ${7:-0}))
	echo "$((peak / 1024)) KiB; the kernel's is $((truth / 1024))"
	within "$truth" $(($4 * MIB)) 1e18 &&
		within "$peak" $((truth - $5 * MIB)) $((truth + $6 * MIB))
}

reserves_nothing() {
	watch reserver && cgroup_run reserver burst reserve 512 &&
		peak_is uncached reserver reserver 0 0 1 && peak_is anon reserver reserver 0 1 1
}
check "a reservation of hugetlb pages is no peak" reserves_nothing
cgroup_remove reserver

receives() {
	watch receiver && cgroup_run receiver burst receive 12 "$CGROUP_ROOT/cgroup.procs" &&
		peak_is uncached receiver receiver 12 0 1
}
check "socket buffers count, though the sender's softirq fills them" receives
cgroup_remove receiver

# The device's worker fills a tmpfs file in the name of whoever writes.
writes_through_loop() {
	watch writer &&
		cgroup_run writer dd if=/dev/zero of="$loop" bs=4M count=2 oflag=direct 2>/dev/null &&
		: >"$shm/image" && peak_is uncached writer writer 12 0 1
}
truncate -s 8M "$shm/image"
if loop=$(losetup -f) && losetup "$loop" "$shm/image"; then
	check "so does what a kernel thread takes for the cgroup" writes_through_loop
	losetup -d "$loop"
else
	ktap_skip "a kernel thread's charges" "needs a loop device"
fi
cgroup_remove writer

# In steps, so that a worker gets its turn whatever the scheduler does.
stream() {
	for step in $(seq 0 11); do
		cgroup_run tree/reader dd if="$disk/holes" of=/dev/null bs=64k count=32 \
			skip=$((step * 32)) 2>/dev/null || return
	done
}

# plant COUNT: so many cgroups, with their limit full of cache. Sets $own to what
# the kernel charges their parent for them.
plant() {
	cgroup_create tree memory.swap.max=0
	echo +memory >"$CGROUP_ROOT/tree/cgroup.subtree_control"
	# shellcheck disable=SC2046
	(cd "$CGROUP_ROOT/tree" && mkdir reader $(seq 3 "$1"))
	# This returns what was charged ahead.
	echo 0 >"$CGROUP_ROOT/tree/memory.high" && echo max >"$CGROUP_ROOT/tree/memory.high"
	read -r own <"$CGROUP_ROOT/tree/memory.current"
	echo $((own + 20 * MIB)) >"$CGROUP_ROOT/tree/memory.max"
	rm -f "$disk/holes" && truncate -s 24M "$disk/holes"
	cgroup_run tree/reader cat "$disk/holes" >/dev/null
	watch tree
}

# streams_within MIB
streams_within() {
	stream && peak=$(($(stat_of tree peak_uncached_bytes) - own)) &&
		echo "$((peak / 1024)) KiB" && within "$peak" 0 $(($1 * MIB))
}

# bursts_within MIB CHILD
bursts_within() {
	cgroup_run "tree/$2" burst private 16 4 && peak_is uncached tree "tree/$2" 16 1 "$1" "$own"
}

plant 20
check "among 20 cgroups, cache that streams through is no peak" streams_within 2
check "a burst that displaces another's cache is one" bursts_within 2 3
check "of anonymous memory" peak_is anon tree tree/3 16 1 2
check "and the next burst is not added to it" bursts_within 2 4
cgroup_remove tree

# Too many for the hook, which leaves the readings to a worker.
plant 130
check "among 130, streaming is no peak either" streams_within 6
check "and a burst is" bursts_within 3 3
ktap_finish
