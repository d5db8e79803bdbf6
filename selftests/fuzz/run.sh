#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Runs each fuzzer on a fixed number of inputs from a fixed seed or, with
# $FUZZ_SECONDS, for so long from a random one. What fails stays in build/fuzz.
# shellcheck disable=SC2317 # Called through check.
here=$(dirname "$0")
. "$here/../lib.sh"
programs=${O:-build}/fuzz

# fuzz NAME RUNS
fuzz() {
	if [ "${FUZZ_SECONDS-}" ]; then
		set -- "$1" "-max_total_time=$FUZZ_SECONDS"
	else
		set -- "$1" -seed=1 "-runs=$2"
	fi
	target=$1 most_mb=512
	# A compressed trace may ask for a window of 1 GiB.
	[ "$target" != trace ] || most_mb=1100
	shift
	mkdir "$tmp/$target"
	"$programs/$target" "$@" -max_len=2048 -len_control=0 -timeout=60 \
		"-malloc_limit_mb=$most_mb" "-artifact_prefix=$programs/$target-" \
		"$tmp/$target" "$here/seeds/$target" \
		>"$tmp/log" 2>&1 || ! tail -n 60 "$tmp/log" || return
	grep DONE "$tmp/log"
}

check "attach lines" fuzz attach 50000
check "configuration files" fuzz config 20000
check "curve and stat files" fuzz curve 10000
check "hints" fuzz hint 10000
check "traces" fuzz trace 1500
check "the events of a recording" fuzz recording 1500
ktap_finish
