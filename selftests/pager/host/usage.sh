#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What the pager says to a wrong command line, and the example in the simulator.
# shellcheck disable=SC2317 # Functions are called through check.
. selftests/lib.sh
. selftests/cli/mock.sh

export PATHMM_HINTS="$tmp/hints" PATHMM_NO_BPF=1
mock_attached job 0 1048576
example=${O:-build}/examples/sor_policy.so

# refuses STATUS PATTERN OPTION...
refuses() {
	status=$1 pattern=$2
	shift 2
	exits "$status" "$pattern" pathmm pager --dry-run "$@" job
}
check "two cgroups" refuses 64 "give one cgroup" job
check "a missing cgroup" refuses 1 'no cgroup "gone"' gone
check "an unknown policy" refuses 1 'no policy "best"; choose' --policy best
check "a policy that needs the future" refuses 1 "pathmm sim" --policy opt
check "a missing plug-in" refuses 1 "mine.so" --offer ./mine.so
check "a plug-in's wrong option" refuses 1 row --policy "$example:row=0"
check "an unknown prefetcher" refuses 1 "spatial or proximity" --prefetch all
check "a region without a policy" refuses 64 NAME=POLICY --region-policy heap
check "a rate that is no power of two" refuses 64 "power of two" --sample 12
check "nothing to do" refuses 64 "prefetch alone" --policy none
check "auto cannot run on faults" refuses 64 "by name" --faults
check "no memory controller" refuses 1 subtree_control

# misses POLICY: in ten sweeps of 100 rows of two pages, with 150 frames.
misses() {
	awk 'BEGIN {
		for (sweep = 0; sweep < 10; sweep++)
			for (page = 2; page < 198; page++)
				print page - 2 "\n" page "\n" page + 2
	}' | pathmm sim -q --policy "$1" --frames 150 --output tsv - |
		awk 'NR == 2 { print $4 }'
}
best=$(misses opt)
check "LRU misses on each page of each sweep" equal "$(misses lru)" 2000
check "the SOR policy is within a tenth of the optimum" \
	within "$(misses "$example")" "$best" $((best * 11 / 10))
ktap_finish
