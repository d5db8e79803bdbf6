#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The sizes of a running cgroup allow for what its curve does not show.
# shellcheck disable=SC2317 # Functions are called through check.
. selftests/lib.sh
. selftests/cli/mock.sh

MIB=1048576
export PATHMM_PROC="$tmp/proc"
mkdir -p "$PATHMM_PROC/sys/vm"

# machine SWAP_KIB SWAPPINESS
machine() {
	echo "SwapTotal:  $1 kB" >"$PATHMM_PROC/meminfo"
	echo "$2" >"$PATHMM_PROC/sys/vm/swappiness"
}

# holds ANON CACHE SHMEM PEAK, in MiB.
holds() {
	printf 'anon %d\nfile %d\nshmem %d\n' $(($1 * MIB)) $((($2 + $3) * MIB)) $(($3 * MIB)) \
		>"$dir/memory.stat"
	echo $(($4 * MIB)) >"$dir/memory.peak"
}

# attached SECONDS FIRST_TOUCHES: of CPU time; the line's rate, without error.
attached() {
	awk -v seconds="$1" -v first="$2" '
		$2 == "cpu_ns" { printf "# cpu_ns %s000000000\n# first_touches %s\n", seconds, first }
		$2 == "cpu_ns" || $2 == "resolution_bytes" { next }
		!/^#/ { print $1, $2 * seconds, $3 * seconds, $4 * seconds, 0; next }
		{ print }' $line >"$data/mrc_total"
}

# sized FILTER EXPECTED: its numbers are in MiB.
sized() {
	json_is "[$1] | map(if type == \"number\" then . / $MIB else . end)" "$2" \
		pathmm mrc --json --miss-cost 10us web
}

mock_attached web
attached 1 0
machine 1000000 60
holds 38 8 2 49
# At 10 us a miss, 1% of 1 s of CPU allows 1000 misses: 63 MiB, and 1 uncovered.
check "with nothing in doubt, sizes are the curve's" sized '.sizes[].bytes' '[65,64,60,55]'

# 40 MiB must stay; 1000 file misses are left at 60 MiB, of which 8 are cache.
echo 0 >"$dir/memory.swap.max"
check "without swap, anonymous memory counts in full" sized '.swap, .sizes[1].bytes' '[false,49]'
rm "$dir/memory.swap.max"
machine 1000000 0
check "so it does at a swappiness of 0" sized '.swap, .sizes[1].bytes' '[false,49]'
check "of which doctor warns" sh -c 'pathmm doctor | grep -q "^warning *a swappiness"'

machine 0 60
holds 38 8 2 320
check "a peak that has passed must fit too" sized '.sizes[1].bytes' '[320]'
check "and sets the hard limit, with 1/64 and 4 MiB of slack" sized .hard_limit_bytes '[329]'
check "a saved curve has none" json_is .hard_limit_bytes null pathmm mrc --json -c 10us -i $line

machine 1000000 60
holds 1000 0 0 1001
attached 1 8000
check "memory that is still being found is not free to take" \
	sized '.sizes[].bytes' '[1001,1001,1001,63]'
check "the curve's own answer stands beside it" sized '.sizes[].estimate_bytes' '[65,64,60,55]'
check "and is called unsafe" exits 0 '5% slowdown +1001 MiB +60.0 MiB .* not yet safe' \
	pathmm mrc --miss-cost 10us web
# Reading all 256,000 pages back would take 2.56 s, or 1% of the time.
attached 256 999999999
check "endless new pages count for no more than it holds" \
	sized '.sizes[].bytes' '[1001,1001,61,56]'

attached 1 8000
sed -i 's/^# references .*/# references 9/' "$data/mrc"
check "a thin curve gets what is known to be safe" sized '.sizes[2].bytes' '[1001]'

# Three samples of 1 MiB are 768 misses, and the error is half of the count.
attached 1 0
sed -i '/^0 /i # resolution_bytes 1048576' "$data/mrc_total"
sed -i 's/^\(33554432 .*\) 0$/\1 16000/' "$data/mrc_total"
check "sampling error counts against a size" sized '.sizes[2].bytes | . / 1024 | round * 1024' \
	"[$(awk 'BEGIN { printf "%.16g", int((65 - (5000 - 768) / 2000) * 1024 + 0.5) / 1024 }')]"
ktap_finish
