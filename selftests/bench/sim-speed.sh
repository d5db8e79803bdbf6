#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: CACHESIM=PATH make bench BENCH=sim-speed [PARTS="peer scale"] [ROUNDS=3]
#
# Times pathmm sim on Zipf references: by turns with libCacheSim's cachesim, an
# existing binary, and then on ten times the length. Needs 700 MB in TMPDIR.
set -euo pipefail
build=$(realpath "${O:-build}")
REFERENCES=${REFERENCES:-20000000} PAGES=1000000 FRAMES=100000
tmp=$(mktemp -d)
trap 'rm -rf "$tmp"' EXIT

# timed NAME COMMAND...: notes wall seconds, CPU seconds and peak KiB.
timed() {
	/usr/bin/time -f '%e %U %S %M' -o "$tmp/time" "${@:2}" >"$tmp/$1.out" 2>&1 ||
		{ cat "$tmp/$1.out" >&2 && return 1; }
	awk '{ print $1, $2 + $3, $4 }' "$tmp/time" >>"$tmp/$1"
}

# ours NAME TRACE
ours() {
	local analysis=(--policy "${1%%.*}" --frames "$FRAMES")

	[ "${1%%.*}" != curve ] || analysis=(--curve)
	timed "$1" "$build/pathmm" sim --output tsv "${analysis[@]}" "$2"
}

# The median of the numbers on standard input, then their range.
spread() {
	sort -g | awk '{ x[NR] = $1 }
		END { printf "%.2f (%.2f-%.2f)", x[int((NR + 1) / 2)], x[1], x[NR] }'
}

# ratio COLUMN NAME OTHER: round by round.
ratio() {
	paste "$tmp/$2" "$tmp/$3" | awk -v c="$1" '{ print $c / $(c + 3) }' | spread
}

median() {
	cut -d ' ' -f "$1" "$tmp/$2" | spread | cut -d ' ' -f 1
}

# cachesim reads only oracleGeneral: on text it is several times slower.
compare_with_peer() {
	local name peer

	for _ in $(seq "${ROUNDS:-3}"); do
		for name in lru lirs curve; do
			# It leaves a directory of results where it runs.
			[ $name = curve ] || timed "$name.peer" env -C "$tmp" "$CACHESIM" \
				oracleGeneral oracleGeneral $name $FRAMES \
				--ignore-obj-size 1 --num-thread 1
			ours "$name.oracleGeneral" "$tmp/oracleGeneral"
			ours "$name.txt" "$tmp/txt"
		done
	done
	printf '%-20s %8s %10s  %-18s %-18s %s\n' run 'pathmm s' 'cachesim s' \
		'speed-up, wall' 'speed-up, CPU' 'miss ratios'
	for name in {lru,lirs,curve}.{oracleGeneral,txt}; do
		peer=${name%.*}.peer
		peer=${peer/curve/lru}
		printf '%-20s %8s %10s  %-18s %-18s %.4f %s\n' "$name" \
			"$(median 1 "$name")" "$(median 1 "$peer")" \
			"$(ratio 1 "$peer" "$name")" "$(ratio 2 "$peer" "$name")" \
			"$(awk -v f=$FRAMES 'NR > 1 && $2 <= f { r = $5 } END { print r }' \
				"$tmp/$name.out")" \
			"$(grep -o 'miss ratio [0-9.]*' "$tmp/$peer.out" | tail -n 1 | tr -d 'a-z ')"
	done
}

# From a pipe, so that nothing can map the whole trace.
compare_lengths() {
	local name copies

	printf '%-6s %12s %12s  %-20s %9s %9s\n' run 'CPU s, once' 'CPU s, x10' \
		ratio 'MiB, once' 'MiB, x10'
	for name in lru lirs curve; do
		for _ in $(seq "${ROUNDS:-3}"); do
			for copies in 1 10; do
				for _ in $(seq $copies); do cat "$tmp/txt"; done |
					ours "$name.$copies" -
			done
		done
		printf '%-6s %12s %12s  %-20s %9d %9d\n' $name "$(median 2 "$name.1")" \
			"$(median 2 "$name.10")" "$(ratio 2 "$name.10" "$name.1")" \
			$(($(median 3 "$name.1" | cut -d . -f 1) / 1024)) \
			$(($(median 3 "$name.10" | cut -d . -f 1) / 1024))
	done
}

make -s O="${O:-build}" "${O:-build}/sim/zipf"
"$build/sim/zipf" "$REFERENCES" $PAGES "$tmp/oracleGeneral" >"$tmp/txt"
for part in ${PARTS:-peer scale}; do
	if [ "$part" = scale ]; then
		compare_lengths
	elif [ -x "${CACHESIM-}" ]; then
		CACHESIM=$(realpath "$CACHESIM")
		compare_with_peer
	else
		echo "skipped the comparison: set CACHESIM to the path of libCacheSim's cachesim"
	fi
done
