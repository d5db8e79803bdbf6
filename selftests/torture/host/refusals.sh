#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A kernel that cannot run the module is refused at build time, in plain words.
# shellcheck disable=SC2317 # Called through check.
. "$(dirname "$0")/../../lib.sh"
compat=$(dirname "$0")/../../../kmod/compat.h

# The refusals depend on the version and the configuration alone.
sed -n 's/^#include <\(.*\)>/\1/p' "$compat" | while read -r header; do
	install -D /dev/null "$tmp/$header"
done

# preprocess MAJOR MINOR [FLAG...]
preprocess() {
	version="-DLINUX_VERSION_CODE=KERNEL_VERSION($1,$2,0)"
	shift 2
	for option in X86_64 MEMCG DEBUG_FS KPROBES DYNAMIC_FTRACE TRACEPOINTS PERF_EVENTS; do
		set -- "-DCONFIG_$option" "$@"
	done
	cc -E -nostdinc -I "$tmp" "-DKERNEL_VERSION(a,b,c)=((a) * 65536 + (b) * 256 + (c))" \
		"$version" "$@" -o /dev/null "$compat"
}

check "6.1 is taken" preprocess 6 1
check "5.15 is too old" exits 1 "needs Linux 6.1 or later" preprocess 5 15
for missing in MEMCG DEBUG_FS KPROBES DYNAMIC_FTRACE TRACEPOINTS PERF_EVENTS; do
	check "a missing CONFIG_$missing is named" \
		exits 1 "built with CONFIG_$missing," preprocess 6 12 "-UCONFIG_$missing"
done
check "arm64 is taken" preprocess 6 12 -UCONFIG_X86_64 -DCONFIG_ARM64
check "other architectures are refused" exits 1 "x86-64 and arm64" preprocess 6 12 -UCONFIG_X86_64
check "so is a real-time kernel" exits 1 real-time preprocess 6 12 -DCONFIG_PREEMPT_RT
ktap_finish
