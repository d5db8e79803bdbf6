#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Evicted pages stay in the stack, so the curve reaches past the limit.
# also-on: 6.12
# timeout: 400
# shellcheck source=selftests/module/lib.sh
. "$(dirname "$0")/lib.sh"
require_swap
require_disk
no_readahead

is_read_back() {
	within "$(refaults "$1")" 2000 1e12
}

# Evicted before attach too: the first sweep finds swap entries.
held_to_half() {
	cgroup_create_tight anon 8M
	cgroup_create_tight file 8M
	start anon --size 16M --work 0 --rate 5000
	# So slow a reader gives too few references in a window to spare any.
	track file "$QUICK" rate=1
	start file --size 16M --work 0 --rate 2500 --memory "$2" --file "$disk/$2"
	soon has_started anon
	# Each time MGLRU ages, it takes the bits that were set since the last scan.
	# At the default tick, that hides a fifth of the hits below the limit.
	track anon tick_us=20000 rate=2 epoch_ms=400
	restart_warm_up anon
	check "$1: anonymous pages in half their size" has_curve anon uniform 16 3
	check "$1: which did go to swap" is_read_back anon
	check "$1: a file by $2 in half its size" has_curve file uniform 16 4
	check "$1: which was read back" is_read_back file
	cgroup_remove anon
	cgroup_remove file
	rm "$disk/$2"
}

mglru=/sys/kernel/mm/lru_gen/enabled
if [ -e $mglru ]; then
	set_until_exit $mglru y
	held_to_half "MGLRU on" read
	echo n >$mglru
else
	ktap_skip "MGLRU on" "this kernel has no MGLRU"
fi
held_to_half "MGLRU off" read
ktap_finish
