#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The sizer's arithmetic, on a curve with bounds and counters that are made up.
# shellcheck disable=SC2317 # Functions are called through check.
. selftests/lib.sh
. selftests/cli/mock.sh

MIB=1048576
export PATHMM_PROC="$tmp/proc"
mkdir -p "$PATHMM_PROC/sys/vm" "$PATHMM_PROC/7"

# machine SWAP_KIB SWAPPINESS
machine() {
	echo "SwapTotal:  $1 kB" >"$PATHMM_PROC/meminfo"
	echo "$2" >"$PATHMM_PROC/sys/vm/swappiness"
}

# holds KEY=MIB...: but pgfault is a count of pages.
holds() {
	for pair; do
		echo "${pair%=*} $((${pair#*=} * MIB))"
	done | awk '$1 == "pgfault" { $2 /= 4096 } { print }' >"$dir/memory.stat"
}

# process MARK RSS ANON FAULTED, in MiB.
process() {
	echo 7 >"$dir/cgroup.procs"
	printf 'VmHWM:\t%d kB\nVmRSS:\t%d kB\nRssAnon:\t%d kB\n' $(($1 * 1024)) $(($2 * 1024)) \
		$(($3 * 1024)) >"$PATHMM_PROC/7/status"
	echo "7 (a) b) S 1 7 7 0 -1 0 $(($4 * 256)) 999999 0 999999" >"$PATHMM_PROC/7/stat"
}

# curve KEY=MIB...: a second of CPU time, so that 1% allows 1000 misses of 10 us.
curve() {
	{
		printf '# %s\n' "window_ns 9000000000" "cpu_ns 1000000000" "bounded 1" \
			"stack_bytes $((256 * MIB))" "active_bytes $((256 * MIB))"
		for pair; do
			echo "# ${pair%=*}_bytes $((${pair#*=} * MIB))"
		done
		while read -r size misses lower upper cache; do
			echo "$((size * MIB)) $misses $misses 0 0 $lower $upper $cache"
		done <<-END
			0 20000 15000 1000000 30000
			32 9000 6000 20000 800
			64 4000 3000 8000 0
			128 0 0 4000 0
			192 0 0 500 0
			256 0 0 0 0
		END
	} >"$data/mrc_total"
	cp "$data/mrc_total" "$data/mrc"
}

# sized FILTER EXPECTED [OPTION...]: its numbers are in whole MiB.
sized() {
	filter=$1 expected=$2
	shift 2
	json_is "[$filter] | map(if type == \"number\" then . / $MIB | floor else . end)" \
		"$expected" pathmm mrc --json --miss-cost 10us "$@" web
}

mock_attached web
machine 1000000 60
holds active_anon=200 active_file=56
curve
check "sizes come from the upper bound, row by row" sized '.sizes[].used_bytes' '[256,192,128,64]'
check "with 768 KiB and 1/256 of slack" sized '.sizes[].bytes' '[257,193,129,65]'
check "the estimate's stand beside them" sized '.sizes[].estimate_bytes' '[129,113,58,29]'
check "and are called unsafe; a limit of 129.25 MiB is rounded up" exits 0 '5% slowdown +130 MiB +\(58.* not proven safe' \
	pathmm mrc --miss-cost 10us web
check "the plot is of slowdown, and marks them" exits 0 '^ *\+[-+]*(\^[-+]*){4}$' \
	pathmm mrc --miss-cost 10us web
check "top has the same answer" exits 0 ' 130M +208M .* /web$' pathmm top --miss-cost 10us
sed -i 's/^# cpu_ns .*/# cpu_ns 100000000/' "$data/mrc"
check "the window counts where it proves a greater need" sized '.sizes[3].used_bytes' '[128]'
cp "$data/mrc_total" "$data/mrc_day"
check "but not against a span that is asked for" sized '.sizes[3].used_bytes' '[64]' --day

curve
printf '# %s\n' "user_ns 100000000" "paged_touches 50000" >>"$data/mrc_total"
check "CPU time that went on paging is not work" sized '.sizes[].used_bytes' '[256,192,192,128]'

# For 10% it takes 65 MiB with swap and 232.9 without, so it swaps out 167.9.
curve
echo "SwapFree: $((36 * 1024)) kB" >>"$PATHMM_PROC/meminfo"
check "what swap has no room for stays" sized '.sizes[3] | .unswapped_bytes, .bytes' '[131,196]'
machine 1000000 60
echo $((86 * MIB)) >"$dir/memory.swap.max"
check "so does what memory.swap.max refuses" sized '.sizes[3].bytes' '[146]'
rm "$dir/memory.swap.max"
mkdir -p "$tmp/sys/module/zswap/parameters"
echo Y >"$tmp/sys/module/zswap/parameters/enabled"
check "zswap is taken to keep half of what is swapped out" sized '.sizes[3].bytes' '[148]'
holds active_anon=200 active_file=56 zswap=24 zswapped=112
check "until its own pages show better; the pool of today counts once" \
	sized '.sizes[3].unswapped_bytes' '[17]'
rm -r "$tmp/sys"
mkdir -p "$tmp/sys/class/bdi/8:0"
echo 4096 >"$tmp/sys/class/bdi/8:0/read_ahead_kb"
check "there is room for six windows of readahead" sized '.sizes[3].bytes' '[88]'
rm -r "$tmp/sys"

curve uncovered=110 unseen=30 hugetlb=20
holds active_anon=200 kernel=110 slab_reclaimable=105 slab_unreclaimable=1
check "slab can go, but for what may be pinned; hugetlbfs is not added" \
	sized '.sizes[0].staying_bytes' '[20]'

curve unfound=744
holds active_anon=1000
check "every answer names its span and what went unused" \
	exits 0 'rests on 9 s, in which 744 MiB went unused' pathmm mrc --miss-cost 10us web
sed -i 's/^# window_ns .*/# window_ns 90000000000000/' "$data/mrc_total"
check "a long span is given in hours" exits 0 'rests on 25 h,' pathmm mrc --miss-cost 10us web
sed -i 's/^# cpu_ns .*/# cpu_ns 0/' "$data/mrc_total" "$data/mrc"
check "before any work, it is offered all that it holds" \
	sized '.sizes[2] | .used_bytes, (.doubt | test("not been seen"))' '[1000,true]'
curve
echo "# dropped 4500" >>"$data/mrc_total"
check "lost references count as misses" sized '.sizes[2].used_bytes' '[192]'
curve
sed -i '$ s/0 0$/2000 0/; s/ 500 0$/ 2000 0/' "$data/mrc_total"
check "a bound that never falls far enough gives no size" \
	sized '.squeezed, (.sizes | map(.slowdown | tostring) | join(" "))' '[true,"0.05 0.1"]'
check "and says so" exits 0 '1% slowdown +not known yet' pathmm mrc --miss-cost 10us web
sed -i '$ s/.*/268435456 7/' "$data/mrc_total"
check "a curve that has lost its bounds is refused" exits 1 'all of its columns' \
	pathmm mrc --miss-cost 10us web

curve peak_anon=300 peak_uncached=300
holds active_anon=40 active_file=100
echo 0 >"$dir/memory.swap.max"
check "without swap, a size is the peak and the cache in use" \
	sized '.swap, (.sizes[2] | .staying_bytes, .used_bytes)' '[false,300,32]'
rm "$dir/memory.swap.max"
machine 1000000 0
check "so it is at a swappiness of 0" sized '.swap, .sizes[2].bytes' '[false,332]'
check "of which doctor warns" sh -c 'pathmm doctor | grep -q "^warning lacks a swappiness"'
check "the size that it survives has 1/64 and 4 MiB of slack" sized .survival_bytes '[308]'
check "the hard limit is never below the soft one" sized '.hard_limit_bytes, .sizes[1].bytes' '[332,332]'
check "each has a line of its own" exits 0 'memory.max\): 333 MiB.*killed below 309 MiB' \
	sh -c 'pathmm mrc --miss-cost 10us web | tr -d "\n"'
check "a saved curve has none" json_is .hard_limit_bytes null \
	pathmm mrc --json -c 10us -i "$data/mrc"

curve peak_anon=300 peak_borrowed_shmem=100 borrowed=60
check "tmpfs files that another cgroup pays for add to the peak" \
	sized '.sizes[2] | .staying_bytes, .borrowed_bytes' '[400,100]'

# Before the attach it held 640 MiB, of which 600 are cache now.
curve earlier_peak=640
peaks='.sizes[2].staying_bytes, (.survival_bytes - 4194304) * 64 / 65'
holds active_anon=40 active_file=600 pgfault=40
process 40 40 40 40
check "a process that never shrank had no spike" sized "$peaks" '[40,40]'
process 168 40 40 40
check "its high-water mark tells of one" sized "$peaks" '[168,168]'
process 40 40 40 40
holds active_anon=40 active_file=600 pgfault=256
check "so may the faults of processes that are gone" sized "$peaks" '[40,256]'
holds active_anon=40 active_file=600 pgfault=9999
check "but never more than the kernel's peak" sized "$peaks" '[40,640]'
ktap_finish
