#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Huge pages are watched by their parts where that is cheap, and else count whole.
# Each habit has 8 MiB in use beside what it names.
# guest: --cpus 1
# also-on: 6.1
# timeout: 300
# shellcheck disable=SC2317 # Called through check.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/cli/sizing_lib.sh
. "$(dirname "$0")/sizing_lib.sh"
require_module
require_swap
require_program pathmm habit
thp=/sys/kernel/mm/transparent_hugepage
grep -qs -e '\[always\]' -e '\[madvise\]' $thp/enabled || ktap_skip_all "transparent huge pages are off"
export NAP=20000 WORK=400000

# kernel_counts CGROUP KEY LOW HIGH: in memory.stat.
kernel_counts() {
	within "$(value_of "$2" "$CGROUP_ROOT/$1/memory.stat")" "$3" "$4"
}

# It uses a 64th of each page.
warm sparse "exec habit sparse 64 999" && pathmm attach sparse && warm_up 12
check "only the used parts of sparse huge pages count" throughout 3 sized sparse soft 9 16
check "the pages themselves stay where they are" kernel_counts sparse anon $((72 * MIB)) $((74 * MIB))
set_until_exit $thp/khugepaged/scan_sleep_millisecs 1000
sleep 8
check "khugepaged joins them again" kernel_counts sparse thp_collapse_alloc 16 1e9
check "which does not make them count whole" sized sparse soft 9 18
echo 10000 >$thp/khugepaged/scan_sleep_millisecs
cgroup_remove sparse

warm unswappable "exec habit sparse 64 999" && echo 0 >"$CGROUP_ROOT/unswappable/memory.swap.max"
pathmm attach unswappable && sleep 3
check "without swap they are left alone" kernel_counts unswappable anon_thp $((62 * MIB)) $((64 * MIB))
check "and must fit whole" sized unswappable soft 72 78
cgroup_remove unswappable

# Twelve such rounds take at most 6.4 s.
warm restless "while :; do habit sparse 16 0.3; done" &&
	pathmm attach -O epoch_ms=200 restless && sleep 9
check "a cgroup that keeps making huge pages gets a curve" \
	within "$(value_of window_ns "$(debugfs_dir restless)/mrc_total")" 1 1e18
cgroup_remove restless

NAP=2000 WORK=0
warm dense "exec habit dense 128 999" && pathmm attach dense && sleep 6
check "of pages that are busy all over, few are split" \
	kernel_counts dense anon_thp $((104 * MIB)) $((128 * MIB))
check "the rest count whole, which is said" \
	exits 0 'in huge pages counts whole' pathmm mrc --miss-cost 100us dense
pathmm detach dense && pathmm attach --split-huge-pages dense && sleep 3
check "--split-huge-pages splits them all the same" kernel_counts dense anon_thp 0 $((16 * MIB))
cgroup_remove dense

sparse="habit sparse 64 1"
size_run sh -c "$sparse"
check "a command is measured with its huge pages" mib_within hard 72 84
check "and survives its hard limit" ends_with 0 "$(hard)" "$sparse"
ktap_finish
