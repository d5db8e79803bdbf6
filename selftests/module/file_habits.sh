#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Uses of the page cache that no plain read() or write() stands for.
# also-on: 6.1
# timeout: 400
# shellcheck disable=SC2317 # Called through check.
# shellcheck source=selftests/module/lib.sh
. "$(dirname "$0")/lib.sh"
require_program habit
require_disk
mount_tmpfs
export NAP=10000

# total_of CGROUP KEY LOW HIGH
total_of() {
	within "$(value_of "$2" "$(debugfs_dir "$1")/mrc_total")" "$3" "$4"
}

fresh_file() {
	dd if=/dev/zero of="$disk/file" bs=1M count=32 2>/dev/null && sync &&
		echo 3 >/proc/sys/vm/drop_caches
}

# has_read PID MIB
has_read() {
	within "$(value_of rchar: "/proc/$1/io")" $(($2 * MIB)) 1e18
}

# holds_only_its_heap CGROUP PID: once it has been through all of the file.
holds_only_its_heap() {
	soon has_read "$2" 32 && throughout 2 stat_mib "$1" stack_bytes 7 11
}

# Each directory has a block of its own.
mkdir "$disk/tree" && (cd "$disk/tree" && seq 1024 | xargs mkdir)
if [ "$(stat -f -c %t "$disk")" = ef53 ]; then
	fresh_file
	track walker "$QUICK"
	cgroup_run walker find "$disk/tree" >/dev/null
	warm_up 1
	check "ext4's directory blocks are in the stack" \
		throughout 1 stat_mib walker stack_bytes 4 6
else
	ktap_skip "file system metadata" "needs ext4"
fi

fresh_file
track dropper "$QUICK"
cgroup_start dropper habit drop 32 999 "$disk/file" >/dev/null
check "pages that a program drops leave the stack" holds_only_its_heap dropper $!
cgroup_remove dropper

if habit uncached 32 0.01 "$disk/file" >/dev/null 2>"$tmp/why"; then
	fresh_file
	track uncached "$QUICK"
	cgroup_start uncached habit uncached 32 999 "$disk/file" >/dev/null
	check "those read with RWF_DONTCACHE never enter it" holds_only_its_heap uncached $!
	check "and the kernel still drops them" \
		within "$(value_of file "$CGROUP_ROOT/uncached/memory.stat")" 0 $((8 * MIB))
	cgroup_remove uncached
else
	ktap_skip "RWF_DONTCACHE" "$(cat "$tmp/why")"
fi

track direct "$QUICK"
if cgroup_run direct dd if=/dev/zero of="$shm/file" bs=1M count=8 oflag=direct 2>/dev/null; then
	warm_up 1
	check "O_DIRECT writes to a tmpfs count" throughout 1 stat_mib direct stack_bytes 7 10
else
	ktap_skip "O_DIRECT on a tmpfs" "this kernel refuses it"
fi

# It touches 512 of 8192 pages. How many more are mapped varies with the kernel.
if [ "$(uname -m)" = x86_64 ]; then
	track around "$QUICK"
	cgroup_run around cat "$disk/file" >/dev/null
	cgroup_start around habit around 32 999 "$disk/file" >/dev/null
	warm_up 2
	check "pages that a fault maps ahead are owned up to" \
		throughout 1 total_of around prefaulted_touches 2000 10000
	cgroup_remove around
fi

# It writes all of the file first, and can keep only a quarter.
rm "$disk/file"
no_readahead
cgroup_create_tight squeezed 8M
start squeezed --size 32M --work 0 --rate 1000 --memory read --file "$disk/file"
soon has_started squeezed
track squeezed "$QUICK"
has_no_upper_end() {
	within "$(tail -n 1 "$(debugfs_dir squeezed)/mrc_total" | cut -d' ' -f7)" 200 1e18
}
warm_up 2
check "pages evicted before the attach leave the upper bound open" throughout 1 has_no_upper_end
cgroup_remove squeezed

# in_risen DD_OPERAND...
in_risen() {
	cgroup_run risen dd bs=256k "$@" 2>/dev/null
}

# rate_of_risen LOW HIGH: a cgroup that does not run keeps its rate.
rate_of_risen() {
	cgroup_run risen true
	within "$(stat_of risen rate)" "$1" "$2"
}

misses_in_7_mib() {
	awk '$1 + 0 >= 7340032 { print $2; exit }' "$(debugfs_dir risen)/mrc_total"
}

has_missed() {
	within $(($(misses_in_7_mib) - before)) "$@"
}

# Once the third file has gone, pages are sampled that were not before. The
# 512 pages of the small file then come back from under all 8 MiB of the other.
rm "$disk/file"
cgroup_create_tight risen 4M
track risen "$QUICK" samples=512
for file in file:32 small:8 third:160; do
	in_risen if=/dev/zero of="$disk/${file%:*}" count="${file#*:}" conv=fsync
done
soon rate_of_risen 32 1024
in_risen if="$disk/file" of=/dev/null
in_risen if="$disk/small" of=/dev/null
rm "$disk/third"
soon rate_of_risen 1 8
in_risen if="$disk/file" of=/dev/null
soon stat_is risen state idle
before=$(misses_in_7_mib)
in_risen if="$disk/small" of=/dev/null
warm_up 1
check "an evicted page is no stream just because it is newly sampled" \
	throughout 1 has_missed 400 640
ktap_finish
