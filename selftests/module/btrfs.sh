#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A file and its snapshot have the same device, inode and generation, but two caches.
# guest: --module btrfs --module loop --add-optional mkfs.btrfs --add-optional btrfs
# shellcheck source=selftests/module/lib.sh
. "$(dirname "$0")/lib.sh"
require_program mkfs.btrfs btrfs losetup
require_disk

mkdir "$tmp/btrfs" && truncate -s 256M "$disk/image" && mkfs.btrfs -q "$disk/image" >/dev/null ||
	exit
mount -t btrfs -o loop "$disk/image" "$tmp/btrfs" || ktap_skip_all "cannot mount Btrfs"
at_exit "umount '$tmp/btrfs'"
btrfs -q subvolume create "$tmp/btrfs/one"
dd if=/dev/zero of="$tmp/btrfs/one/file" bs=1M count=8 conv=fsync 2>/dev/null
btrfs -q subvolume snapshot "$tmp/btrfs/one" "$tmp/btrfs/two"
echo 3 >/proc/sys/vm/drop_caches

track reader "$QUICK"
for copy in one two; do
	cgroup_run reader dd if="$tmp/btrfs/$copy/file" of=/dev/null bs=64k 2>/dev/null
done
check "the kernel caches both" within "$(value_of file "$CGROUP_ROOT/reader/memory.stat")" \
	$((16 * MIB)) 1e18
warm_up 1
check "and both are in the stack" throughout 1 stat_mib reader stack_bytes 15 17
rm "$tmp/btrfs/two/file"
warm_up 1
check "until one is removed" throughout 1 stat_mib reader stack_bytes 7 9
ktap_finish
