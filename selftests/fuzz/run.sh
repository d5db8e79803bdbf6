#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Replays the seeds and the corpus, which is what earlier searches found to reach
# new code. With $FUZZ_SECONDS, each fuzzer first searches on from there for so long.
# What fails stays in build/fuzz, as does the new corpus.
# A search cannot be repeated, even from a fixed seed: addresses steer it.
# shellcheck disable=SC2317 # Called through check.
here=$(dirname "$0")
. "$here/../lib.sh"
programs=${O:-build}/fuzz

# fuzzer ARGUMENT...: runs that of $target.
fuzzer() {
	most_mb=512
	# A compressed trace may ask for a window of 1 GiB.
	[ "$target" != trace ] || most_mb=1100
	"$programs/$target" -max_len=2048 -len_control=0 -timeout=60 \
		"-malloc_limit_mb=$most_mb" "-artifact_prefix=$programs/$target-" "$@" \
		>"$tmp/log" 2>&1 || ! tail -n 60 "$tmp/log"
}

# Of all the inputs, only those are kept that their coverage needs.
search() {
	found=$tmp/found-$target
	mv "$corpus" "$found" && mkdir "$corpus" &&
		fuzzer "-max_total_time=$FUZZ_SECONDS" "$found" "$here/seeds/$target" &&
		grep DONE "$tmp/log" && fuzzer -merge=1 "$corpus" "$found"
}

# fuzz NAME
fuzz() {
	target=$1 corpus=$tmp/corpus/$1
	mkdir -p "$corpus"
	[ -z "${FUZZ_SECONDS-}" ] || search || return
	set -- "$here/seeds/$target"/*
	[ -z "$(ls "$corpus")" ] || set -- "$@" "$corpus"/*
	fuzzer "$@" && equal "$(grep -c ^Executed "$tmp/log")" $# && echo "$# inputs"
}

tar -xJf "$here/corpus.tar.xz" -C "$tmp" || exit
check "attach lines" fuzz attach
check "replies from a cluster" fuzz cluster
check "configuration files" fuzz config
check "curve and stat files" fuzz curve
check "hints" fuzz hint
check "traces" fuzz trace
check "the events of a recording" fuzz recording
[ -z "${FUZZ_SECONDS-}" ] || tar -cJf "$programs/corpus.tar.xz" -C "$tmp" \
	--sort=name --mtime=@0 --owner=0 --group=0 --numeric-owner corpus
ktap_finish
