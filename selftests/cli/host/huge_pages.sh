#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What huge pages add to the peak before an attach, on machines that are made up.
# shellcheck disable=SC2317 # Functions are called through check.
. selftests/lib.sh
. selftests/cli/mock.sh

MIB=1048576
export PATHMM_PROC="$tmp/proc"
thp=$tmp/sys/kernel/mm/transparent_hugepage
small=$thp/hugepages-256kB
mkdir -p "$PATHMM_PROC" "$small/stats"
echo $((2 * MIB)) >"$thp/hpage_pmd_size"

# counted HUGE_FAULTS COLLAPSES: among 1024 faults of processes that are gone.
counted() {
	printf '%s\n' "active_file $((4096 * MIB))" "pgfault 1024" "thp_fault_alloc $1" \
		"thp_collapse_alloc $2" >"$dir/memory.stat"
}

# adds MIB: to a page for each fault.
adds() {
	json_is "((.survival_bytes - 4 * $MIB) * 64 / 65 - 1024 * $(getconf PAGESIZE)) / $MIB | round" \
		"$1" pathmm mrc --json --miss-cost 10us web
}

mock_attached web
printf '%s\n' "# window_ns 9000000000" "# cpu_ns 1000000000" "# bounded 1" \
	"# earlier_peak_bytes $((4096 * MIB))" "0 9 9 0 0 9 9 9" "$MIB 0 0 0 0 0 0 0" |
	tee "$data/mrc" >"$data/mrc_total"

counted 3 5
check "a collapse counts as a huge fault does" adds 16
echo $((32 * MIB)) >"$thp/hpage_pmd_size"
check "at the size that the machine gives them" adds 256
echo $((2 * MIB)) >"$thp/hpage_pmd_size"

counted 0 0
echo "always inherit madvise [never]" >"$small/enabled"
check "a smaller size that is off adds nothing" adds 0
echo "always inherit [madvise] never" >"$small/enabled"
check "if it is on and not counted, each fault may have been one" adds 256
echo 0 >"$small/stats/anon_fault_alloc"
check "but none if the machine has made none" adds 0
echo "always inherit madvise [never]" >"$small/enabled"
echo 40 >"$small/stats/anon_fault_alloc"
echo 20 >"$small/stats/shmem_alloc"
echo 4 >"$small/stats/collapse_alloc"
check "those that it has made count, even if it is off by now" adds 16
echo 999999 >"$small/stats/anon_fault_alloc"
check "up to one for each fault" adds 256
rm -r "$small"

{ seq -f 'nr_%g 0' 2000 && echo "thp_file_alloc 7"; } >"$PATHMM_PROC/vmstat"
check "so do huge pages of shared memory" adds 14
rm "$PATHMM_PROC/vmstat"

echo "Hugetlb:  102400 kB" >"$PATHMM_PROC/meminfo"
check "the hugetlb pool adds nothing" adds 0
echo "hugetlb 0" >>"$dir/memory.stat"
check "unless cgroups are charged for it" adds 100

counted 0 0
rm -r "$thp"
if [ "$(getconf PAGESIZE)" = 4096 ]; then
	check "without /sys, any fault may have been huge" adds 2048
fi
ktap_finish
