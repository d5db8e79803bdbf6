#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The stack file lists pages by recency, and memory stays within its bounds.
# timeout: 400
# shellcheck source=selftests/module/lib.sh
. "$(dirname "$0")/lib.sh"
require_disk

track order rate=1 pab=0 budget_ppm=200000
cgroup_run order dd if=/dev/zero of="$disk/file" bs=4k count=64 2>/dev/null
for page in 7 40 3; do
	cgroup_run order dd if="$disk/file" of=/dev/null bs=4k count=1 skip=$page 2>/dev/null
done

top_pages_are() {
	equal "$(awk -v inode="$(stat -c %i "$disk/file")" \
		'$2 == "file" && $6 == inode && n++ < 5 { printf "%d ", $7 / 4096 }' \
		"$(debugfs_dir order)/stack")" "$1"
}
warm_up 1
check "file pages are in the order of their last use" throughout 1 top_pages_are "3 40 7 63 62 "

gently mapped --size 8M
pid=$!
lists_the_mapping() {
	awk -v pid="$pid" '/^#/ { next }
		$1 + 0 <= depth { exit 1 }
		{ depth = $1 }
		$2 == "anon" && $3 == pid { found++; print substr($4, 3, length($4) - 5) }
		END { exit found < 64 }' "$(debugfs_dir mapped)/stack" >"$tmp/pages" || return
	# The kernel's own page map must have the first of them present.
	dd if="/proc/$pid/pagemap" bs=8 count=1 skip=$((0x$(head -n 1 "$tmp/pages"))) \
		2>/dev/null | od -An -tx8 | grep -q '^ *[89a-f]'
}
run_for 1 mapped
check "anonymous pages have their process and address" throughout 1 lists_the_mapping
cgroup_remove mapped

track capped samples=512 rate=1 budget_ppm=200000
start capped --size 128M --pattern loop --work 0 --rate 50000
run_for 2 capped
check "the cap on samples lowers even a fixed rate" \
	throughout 1 stat_mib capped stack_bytes 120 136
check "and holds" throughout 1 stat_within capped samples 200 512
check "in under 2 MiB" stat_mib capped kernel_bytes 0 2
ktap_finish
