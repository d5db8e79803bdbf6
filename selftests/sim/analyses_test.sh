#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2317 # Functions are called through check.
# The analyses of pathmm sim, its output and its command line.
. selftests/lib.sh
. selftests/sim/common.sh

pages 20000 '300 * u * u * u' >"$tmp/skewed"
pages 100 'i % 10' >"$tmp/loop"

sizes=1,2,7,50,150,299,300,400
check "one pass gives what separate runs give" \
	gives "$(cells misses,cold -p lru,mru -f $sizes "$tmp/skewed")" misses,cold \
	--curve -p lru,mru -f $sizes "$tmp/skewed"
check "a whole curve has a row at each step" \
	gives "0 100 10 10" frames,misses --curve "$tmp/loop"
check "sizes and shares become frames" \
	gives "4 20 5" frames -p lru -f '4, 80K,50%' "$tmp/loop"

# Half of the pages fit, so half of the 96000 later references miss.
pages 100000 '4000 * u' >"$tmp/uniform"
check "sampled curves estimate the whole" gives_within 45000 52000 capacity \
	--curve -p lru,mru --sample 16 -f 2000 "$tmp/uniform"
check "so do sampled runs" gives_within 45000 52000 capacity \
	-p lru,fifo --sample 16 -f 2000 "$tmp/uniform"

# means FRAMES TRACE: of L, R, D, W, the change, the share and the variation.
means() {
	cells mean --lifetimes -f "$@" | cut -d ' ' -f 1-7
}
check "a loop's pages are dead from the start" \
	equal "$(means 4 "$tmp/loop")" "0 10 4 6 0 1 0"
# In one frame, page 1 lives for 1 and for 3 references, and page 2 for none.
printf '%s\n' 1 1 2 1 1 1 1 2 >"$tmp/lives"
check "lifetimes that vary" \
	equal "$(means 1 "$tmp/lives")" "1.33333 3.5 1 2.5 2 0.583333 0.5"
check "each page's variation" gives "1 2 2 0.5 2 1 0 0" \
	offset,evictions,mean_references,variation_references \
	--lifetimes=pages -f 1 "$tmp/lives"

# Exact counts are 5, 3, 2 and 10. One bit sees 1, 3, 2, 2; two see 3, 3, 2, 6.
printf '%s\n' 1 1 1 1 1 2 4 4 4 4 4 4 2 3 4 4 4 4 2 3 >"$tmp/bursts"
check "Kendall's tau" equal "$(cells bits,tau --kendall=6 "$tmp/bursts")" \
	"1 -0.182574 2 0.912871 4 1 8 1 16 1"

# of DIVISION TENANT FRAMES TRACE...: its misses.
of() {
	division=$1 tenant=$2
	shift 2
	pathmm sim --share -o tsv -f "$@" | awk -F '\t' -v d="$division" -v t="$tenant" '
		$1 == d && $9 == t { print $4 }'
}
pages 20000 'i % 150' >"$tmp/small"
pages 20000 '1000 + i % 900' >"$tmp/large"
paste -d '\n' "$tmp/skewed" "$tmp/large" >"$tmp/merged"
check "global LRU is LRU on the merged trace" \
	equal "$(of global-lru total 200 "$tmp/skewed" "$tmp/large")" \
	"$(cells misses -p lru -f 200 "$tmp/merged")"
check "pathmmd finds the loop that fits" equal \
	"$(for division in global-lru equal pathmmd; do
		of $division "$tmp/small" 200 "$tmp/small" "$tmp/large"
	done | xargs)" "20000 20000 150"

json_is_right() {
	equal "$(pathmm sim -o json -p lru -f 4 --lifetimes=pages \
		--region 'a"\<b>=0-0x1000' "$tmp/loop" | jq -c '.rows[0] | [.region, .evictions]')" \
		'["a\"\\<b>",10]' &&
		equal "$(pathmm sim -o json -p lru -f 4 "$tmp/loop" |
			jq -c '[.version, .rows[0].misses, .rows[0].precision]')" '[1,100,null]'
}
check "JSON holds the results, and names stay text" json_is_right
check "the table has units" \
	exits 0 '^lru +4 +100 +100 +1 +10 +90 +16.0 KiB' pathmm sim -f 4 "$tmp/loop"
check "a progress bar" exits 0 'simulating \[#+\] 100%' pathmm sim --progress "$tmp/loop"
check "one for merging too" exits 0 'merging \[' pathmm sim --progress --share "$tmp/loop"
check "a failed write is an error" \
	exits 1 'cannot write' sh -c "pathmm sim '$tmp/loop' >/dev/full"

# refuses STATUS PATTERN OPTION...
refuses() {
	status=$1 pattern=$2
	shift 2
	check "refused: $*" exits "$status" "$pattern" pathmm sim "$@" "$tmp/loop"
}
refuses 1 'no policy "lur"; choose opt, lru' -p lur
refuses 1 'no option "hot"; it takes cold' -p lirs:hot=1
refuses 1 'cold must be from 0 to 99' -p lirs:cold=100
refuses 1 'cc -shared' -p ./missing.so
refuses 1 'no observer' --observer magic
refuses 1 'no prefetcher' --prefetch magic
refuses 1 'only lru and mru' --curve -p arc
refuses 64 'whole frames' -f 0
refuses 64 'whole frames' -f -3
refuses 64 'power of two' --sample 3
refuses 64 'power of two' --page-size 1000
refuses 64 'only one of' --curve --share
ktap_finish
