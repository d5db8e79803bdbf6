#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2317 # Functions are called through check.
# Policies, observers and prefetchers, where the answer is known from elsewhere.
. selftests/lib.sh
. selftests/sim/common.sh

printf '%s\n' 0 1 2 0 1 3 0 3 1 2 1 >"$tmp/textbook"
printf '%s\n' 1 2 3 4 1 2 5 1 2 3 4 5 >"$tmp/belady"
pages 10000 'i % 50' >"$tmp/loop"
pages 10000 '100 * u' >"$tmp/uniform"
pages 10000 'u < 0.8 ? 25 * u : 400 * u - 300' >"$tmp/80-20"

check "the textbook's OPT, FIFO and LRU" \
	gives "opt 3 11 5 4 fifo 3 11 7 4 lru 3 11 5 4" policy,frames,references,misses,cold \
	-p opt,fifo,lru -f 3 "$tmp/textbook"
check "Belady's anomaly strikes FIFO alone" \
	gives "9 10 10 8 7 6" misses -p fifo,lru,opt -f 3,4 "$tmp/belady"
check "a loop defeats LRU, FIFO and CLOCK" \
	gives "10000 50 10000 50 10000 50" misses -p lru,fifo,clock -f 49,50 "$tmp/loop"
check "without locality, only the size counts" gives_within 0.58 0.62 miss_ratio \
	-p lru,mru,fifo,random,clock,lfu,lirs,arc,eelru,region,dead -f 40 "$tmp/uniform"
check "the textbook's AMAT, and PATH's projected time" \
	gives "1000090 10001000" amat_ns,time_ns -p lru -f 1 -c 10ms - <<-END
		$(pages 10 0)
	END

ranks_as_in_textbook() {
	ranking=$(cells misses -p opt,lru,clock,fifo -f 30 "$tmp/80-20" | tr ' ' '\n')
	equal "$ranking" "$(echo "$ranking" | sort -nu)"
}
check "80-20: OPT, then LRU, then CLOCK, then FIFO" ranks_as_in_textbook

# By enumeration, 4 in 9. The textbook's trials gave just over 40%.
random_matches_opt() {
	within "$(cells misses -f 3 -p "$(seq -s , -f 'random:seed=%g' 250)" "$tmp/textbook" |
		tr ' ' '\n' | grep -cx 5)" 85 135
}
check "random is sometimes as good as OPT" random_matches_opt

# At best, a quarter of a loop of 400 pages misses in 300 frames.
pages 24000 'i % 400' >"$tmp/long"
check "adaptive policies come near OPT on a loop" gives_within 0.26 0.33 miss_ratio \
	-p opt,mru,lirs,eelru,region,dead,dead-static,dead-dynamic -f 300 "$tmp/long"
# The first loop's pages are of no more use, and MRU would keep them.
pages 40000 'i < 8000 ? i % 400 : 400 + i % 400' >"$tmp/moves"
check "they follow a loop that moves" gives_within 0.26 0.40 miss_ratio \
	-p lirs,eelru,region,dead -f 300 "$tmp/moves"

# 100 busy pages stay, and the loop of 400 gets the other 200 frames: a half of
# its references miss, and those are a fifth of all.
pages 60000 'i % 5 ? 100 * u : 1000000 + i / 5 % 400' >"$tmp/two"
check "frames are balanced among regions" \
	gives_within 0.10 0.135 miss_ratio -p region -f 300 "$tmp/two"
check "a region can be given its policy" gives_within 0.10 0.135 miss_ratio \
	-p lru -f 300 --region grid=0xf4240000-0xf5000000 --region-policy grid=mru "$tmp/two"
check "a region that is not there is pointed out" exits 0 'no region "gird"' \
	pathmm sim -f 3 --region-policy gird=mru "$tmp/textbook"

printf '%s\n' '1 W' '2 R' '3 R' '1 R' '4 W' >"$tmp/writes"
check "clean-first CLOCK spares a write-back" \
	gives "5 1 4 0" misses,writebacks -p clock,clock-clean -f 2 "$tmp/writes"

plugin_runs() {
	sed -n '/^#/q; s/^ \*\t//p' userspace/policy/pathmm_policy.h >"$tmp/mine.c" &&
		${CC:-cc} -shared -fPIC -Iuserspace/policy -o "$tmp/mine.so" "$tmp/mine.c" &&
		gives "$(cells misses -p mru -f 30 "$tmp/80-20")" misses \
			-p "$tmp/mine.so" -f 30 "$tmp/80-20"
}
check "the header's example is a plug-in" plugin_runs

# observes OBSERVER COLUMN POLICY FRAMES: as many as that policy's refaults.
observes() {
	gives "$(cells capacity -p "$3" -f "$4" "$tmp/80-20")" "$2" \
		-p lru -f 100 --observer "$1" "$tmp/80-20"
}
check "a TLB passes its misses" observes tlb:entries=16 observed lru 16
check "a PAB passes its misses" \
	observes path:tlb=0:pab=32:ways=32:filter=0:pal=1 observed lru 32
check "the filter passes its misses" observes path:tlb=0:pab=0:filter=8:pal=1 observed lru 8
check "the active set traps as CLOCK misses" observes protect:active=24 interrupts clock 24
# Each of the first 50 faults drains the log, and the last leaves one entry.
check "a full PAL interrupts" gives 99 interrupts -p lru -f 50 \
	--observer path:tlb=4:pab=8:ways=8:filter=2:pal=100 "$tmp/loop"
check "the sample scales the PAB too" gives_within 23000 23600 observed -p lru -f 400 \
	--sample 4 --observer path:tlb=0:pab=256:ways=256:pal=1 "$tmp/long"

# acts_like POLICY OBSERVER: for LRU behind it.
acts_like() {
	gives "$(cells misses -p "$1" -f 30 "$tmp/80-20")" misses \
		-p lru -f 30 --observer "$2" "$tmp/80-20"
}
check "LRU on faults alone is FIFO" acts_like fifo faults
check "LRU on full timestamps is exact" acts_like lru timestamp
check "LRU on a scan at each reference is exact" acts_like lru scan:period=1
check "a scan sees each page once" gives "5000 100" observed,interrupts \
	-p lru -f 50 --observer scan:period=100 "$tmp/loop"
pages 11 'i == 10' >"$tmp/repeats"
check "counters saturate" gives "1 3 7 9" observed -p lfu -f 2 \
	--observer counter:bits=1,counter:bits=2,counter:bits=3,counter:bits=8 "$tmp/repeats"

# After the cold pass, one fault in five blocks; 3600 pages are read in all.
pages 4000 'i % 400' >"$tmp/scan"
check "a window of 4 on a loop" gives "720 2880 1 0.8 3600" \
	capacity,prefetched,precision,recall,io_pages \
	-p lru -f 200 --prefetch spatial:window=4:max=4 "$tmp/scan"
pages 8000 'i % 400 * 1237 % 400 * 1000' >"$tmp/scattered"
check "a scattered loop defeats the window" \
	gives 0 recall -p lru -f 200 --prefetch spatial "$tmp/scattered"
check "the proximity graph learns it" \
	gives_within 0.85 1 recall -p lru -f 200 --prefetch proximity "$tmp/scattered"
check "and wastes nothing on it" \
	gives_within 0.99 1 precision -p lru -f 200 --prefetch proximity "$tmp/scattered"

# The traces of Jiang and Zhang's LIRS study, which are not ours to ship.
outside=${LIRS_TRACES:-../shared/traces}
matches_peer() {
	tail -n +2 "$outside/expected.tsv" >"$tmp/expected"
	while read -r trace references frames lru fifo opt lirs arc; do
		set -- -f "$frames" "$outside/$trace.trace.gz"
		gives "$references $lru $references $fifo $references $opt" \
			references,misses -p lru,fifo,opt "$@" || return
		cells miss_ratio -p lirs,arc "$@" | awk -v lirs="$lirs" -v arc="$arc" '
			{ print; near = ($1 - lirs) ^ 2 < 0.0004 && ($2 - arc) ^ 2 < 0.0004 }
			END { exit !near }' || return
	done <"$tmp/expected"
}
if [ -s "$outside/expected.tsv" ]; then
	check "the LIRS study's traces give libCacheSim's results" matches_peer
else
	ktap_skip "the LIRS study's traces give libCacheSim's results" "set LIRS_TRACES"
fi
ktap_finish
