#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Regions show their patterns, and the dead list what LRU keeps in vain.
# timeout: 400
# shellcheck source=selftests/module/lib.sh
. "$(dirname "$0")/lib.sh"
require_swap
require_disk

# region CGROUP KIND PID: the header and the rows of its largest such region.
region() {
	awk -v kind="$2" -v pid="$3" '
		$2 == "region" { mine = $3 == kind && $4 == pid && $12 > most }
		$2 == "region" && mine { most = $12; text = "" }
		mine && NF { text = text $0 "\n" }
		END { printf "%s", text }' "$(debugfs_dir "$1")/regions"
}

# is_region CGROUP KIND PID PATTERN POLICY LRU MRU: it has 8 MiB, and with
# 4 MiB it would miss these shares of its references.
is_region() {
	region "$1" "$2" "$3" | awk -v wanted="$4 $5" -v lru="$6" -v mru="$7" '
		function near(x, y) { return x > y - 0.08 && x < y + 0.08 }
		NR == 1 { print; good = $10 " " $11 == wanted && near($12 / 8388608, 1) }
		NR == 2 { all = $2 }
		$1 == 4194304 && all { print $2 / all, $3 / all
			half = near($2 / all, lru) && near($3 / all, mru) }
		END { exit !(good && half) }'
}

track mixed "$QUICK"
cgroup_start mixed pagetouch --work 0 --rate 6000 --size 8M --pattern loop
loop=$!
cgroup_start mixed pagetouch --work 0 --rate 4000 --size 8M --memory read --file "$disk/file"
reader=$!
warm_up 3
check "a loop's region misses always under LRU, by half under MRU" \
	throughout 1 is_region mixed anon $loop loop mru 1 0.5
check "a file read at random misses by half under both" \
	throughout 1 is_region mixed file $reader uniform lru 0.5 0.5
check "and is named by its inode" equal \
	"$(region mixed file $reader | awk 'NR == 1 { print $8 }')" "$(stat -c %i "$disk/file")"
check "with room for everything, nothing is dead" \
	equal "$(value_of dead_bytes "$(debugfs_dir mixed)/dead")" 0
cgroup_remove mixed

# dead_list CGROUP: takes a copy.
dead_list() {
	cat "$(debugfs_dir "$1")/dead" >"$tmp/dead"
}

loop_is_dead() {
	dead_list tight
	within "$(value_of right "$tmp/dead")" 100 1e9 &&
		within "$(value_of hit_rate_ppm "$tmp/dead")" 950000 1000000 &&
		within "$(value_of dead_bytes "$tmp/dead")" $((4 * MIB)) $((6 * MIB))
}

# Each row must lie within one of the process's mappings.
rows_are_mapped() {
	grep -q "^anon $1 " "$tmp/dead" || return
	grep "^anon $1 " "$tmp/dead" | while read -r _ _ address length _; do
		found=
		while IFS='- ' read -r start end _; do
			[ $((address >= 0x$start && address + length <= 0x$end)) = 0 ] || found=yes
		done <"/proc/$1/maps"
		[ "$found" ] || exit
	done
}

no_readahead
cgroup_create_tight tight 6M
gently tight --size 8M --pattern loop --rate 3000
run_for 4 tight
check "what LRU holds of a loop that is too large is dead, and rightly" throughout 1 loop_is_dead
check "the rows lie in its mappings" rows_are_mapped $!
check "and add up" equal "$(awk '!/^#/ { sum += $4 } END { print sum }' "$tmp/dead")" \
	"$(value_of dead_bytes "$tmp/dead")"
cgroup_remove tight

# Chance makes some predictions, and the next touch proves many wrong.
owns_up() {
	dead_list chance
	within "$(value_of wrong "$tmp/dead")" 20 1e9 &&
		within "$(value_of hit_rate_ppm "$tmp/dead")" 0 800000
}
cgroup_create_tight chance 6M
gently chance --size 8M --rate 6000
run_for 4 chance
check "on random touches the hit rate owns up" throughout 1 owns_up
ktap_finish
