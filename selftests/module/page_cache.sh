#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The page cache counts when no page table leads to it.
# also-on: 6.1 6.12
# timeout: 400
# shellcheck source=selftests/module/lib.sh
. "$(dirname "$0")/lib.sh"
require_disk
mount_tmpfs

slowly() {
	gently "$@" --size 8M --rate 4000
}

for call in read write sendfile; do
	slowly "disk_$call" --memory $call --file "$disk/$call"
done
for call in read write sendfile; do
	shows "$call() on a disk" "disk_$call" uniform 8 4
	slowly "tmpfs_$call" --memory $call --file "$shm/$call"
done
for call in read write sendfile; do
	shows "$call() on tmpfs" "tmpfs_$call" uniform 8 4
done

# Filled from outside, and so charged outside.
pagetouch --size 8M --memory read --file "$disk/foreign" --touches 1 >/dev/null
slowly skipped --memory mmap --file "$disk/foreign"
slowly skipped_read --memory read --file "$disk/foreign"
track counted "$QUICK" foreign=count
start counted --size 8M --work 0 --rate 4000 --memory read --file "$disk/foreign"
slowly both --memory read --file "$disk/both"
soon has_started both
cgroup_start both pagetouch --size 8M --work 0 --rate 4000 --memory mmap \
	--file "$disk/both" >/dev/null

run_for 2 skipped skipped_read counted
check "another cgroup's pages count" throughout 1 stat_mib counted active_bytes 7 12
cgroup_remove counted
check "a page both read and mapped counts once" throughout 1 stat_mib both file_bytes 7 9
cgroup_remove both
check "with foreign=skip they are left out when read" \
	throughout 1 stat_mib skipped_read file_bytes 0 1
cgroup_remove skipped_read
check "or mapped" throughout 1 stat_mib skipped file_bytes 0 1
check "but are reported" throughout 1 stat_mib skipped foreign_bytes 7 11
cgroup_remove skipped

# deep_misses CGROUP LOW HIGH: anonymous ones, with 16 MiB, since attach.
deep_misses() {
	within "$(awk '$1 + 0 >= 16777216 { print $3; exit }' "$(debugfs_dir "$1")/mrc_total")" "$2" "$3"
}

# All 2048 pages are used again after 32 MiB have streamed by.
for streams in skip count; do
	track $streams "$QUICK" streams=$streams
	start $streams --size 8M --pattern loop --work 0 --rate 8000
	run_for 1 $streams
	kill -STOP $!
	sleep 0.5
	cgroup_run $streams dd if=/dev/zero of="$disk/$streams" bs=1M count=32 2>/dev/null
	warm_up 1
	check "with streams=$streams, a stream is in the stack" \
		throughout 1 stat_mib $streams stack_bytes 38 42
	kill -CONT $!
done
warm_up 1
check "under plain LRU a stream pushes anonymous pages out" \
	throughout 1 deep_misses count 1700 2400
check "by default it does not" throughout 1 deep_misses skip 0 100
ktap_finish
