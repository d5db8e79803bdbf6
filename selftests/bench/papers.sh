#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: make bench BENCH=papers
#
# Writes Documentation/figures/papers.rst, which sets simulated results beside
# the papers' claims. Nothing in it is timed. Traces are kept in build/claims.
set -euo pipefail
build=${O:-build}
work=$build/claims
page=Documentation/figures/papers.rst

PREDICTORS=$(echo dead dp-approx dead-static:k={-10,-5,0,5,10} \
	dead-dynamic:threshold={15,60,800,4000,10000} | tr ' ' ,)

# sim EXPERIMENT OPTION...: on $trace, with the rows labelled.
sim() {
	local name=${trace##*/}

	"$build/pathmm" sim --page-size 512 --output tsv "${@:2}" "$trace" |
		sed "s/^/$1\t${name%.*}\t/"
}

# The fewest frames with which LRU takes no more capacity misses than cold ones.
knee() {
	sim knee --curve | awk 'NR > 1 && !knee && $9 <= $8 { knee = $4 } END { print knee }'
}

experiments() {
	local frames middle sizes

	frames=$(knee)
	middle=$((frames * 7 / 10))
	sizes=$((frames / 2)),$middle,$((frames * 9 / 10))
	sim exact -f "$sizes" -p "lru,opt,lirs,region,arc,eelru,$PREDICTORS"
	sim counters -f $middle -p lru,lfu \
		--observer counter:bits=1,counter:bits=4,counter:bits=16
	sim kendall --kendall
	sim prefetch -f $middle -p lru --prefetch none,spatial,proximity
	[[ $trace = *.kernel ]] || return 0
	sim pab -f "$sizes" -p lirs,region --observer path:pab=128,path:pab=2048,path:pab=8192
	printf 'accesses\t%s\t%s\n' "$(basename "$trace" .kernel)" \
		"$(zstd -dc "$trace" | sed -n 's/^# accesses //p')"
}

make -s O="$build" "$build/pathmm" "$build/workloads/numeric"
selftests/sim/make-traces "$build/workloads/numeric" "$work"
for trace in "$work"/*.kernel "$work"/*.program; do
	echo "simulating $trace" >&2
	experiments
done >"$work/results.tsv"
awk -f selftests/sim/papers.awk "$work/results.tsv" selftests/sim/papers.rst.in >"$work/page"
mv "$work/page" $page
echo "wrote $page"
