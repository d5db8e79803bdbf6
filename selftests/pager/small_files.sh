#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A loop over 256 files of 24 KiB in 5 MiB. LRU reads all 6144 KiB on every pass.
# guest: --cpus 1
# shellcheck source=selftests/lib.sh disable=SC2317
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/pager/pager_lib.sh
. "$(dirname "$0")/pager_lib.sh"

# two_passes LOW HIGH: the KiB that each reads. The files must stay the same.
two_passes() {
	kib=$(value_of pgpgin /proc/vmstat)
	cgroup_run job md5sum /mnt/small/* /mnt/small/* | cut -c -32 | uniq |
		cmp - "$tmp/sums" &&
		within $((($(value_of pgpgin /proc/vmstat) - kib) / 2)) "$1" "$2"
}

if grep -q ' /mnt ' /proc/mounts; then
	at_exit 'rm -rf /mnt/small'
	mkdir /mnt/small
	line=$(printf %24575s .)
	for name in $(seq 256); do
		echo "$line" >"/mnt/small/$name"
	done
	md5sum </mnt/small/1 | cut -c -32 >"$tmp/sums"
	sync
	echo 1 >/proc/sys/vm/drop_caches
	echo 5M >"$CGROUP_ROOT/job/memory.max"
	start_pager --policy auto
	check "the first pass reads everything" two_passes 3072 7000
	check "from the third on, most files stay" two_passes 1024 3072
	check "it ends at SIGTERM" stop_pager
else
	ktap_skip "a loop over small files" "needs a disk at /mnt"
fi
ktap_finish
