#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# pathmm run --report, on a loop whose size is known.
# shellcheck disable=SC2317 # Called through check.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
require_module
require_swap
require_program pathmm pagetouch

MIB=1048576
page=$tmp/page.html
mkdir "$tmp/scratch"
export TMPDIR="$tmp/scratch"

# The first number that follows TEXT in the page's data.
after() {
	grep 'id="profile"' "$page" | sed -n "s/.*$1\([0-9]*\).*/\1/p"
}

check "an unwritable page stops it early" exits 125 'cannot write' \
	pathmm run --report "$tmp/a/b" touch "$tmp/ran"
check "the command did not run" test ! -e "$tmp/ran"

check "the command's status is passed on" exits 3 'Memory needed' \
	pathmm run --report "$page" --miss-cost 100us \
	sh -c 'pagetouch --pattern loop --size 16M --rate 20000 --touches 50000; exit 3'
check "the page has the loop's size" \
	within "$(after '"slowdown":0.05[0-9]*,"bytes":')" $((15 * MIB)) $((22 * MIB))
check "and the cost that was given" equal "$(after '"fileNs":')" 100000
check "and the command" grep -q '"command":"sh -c pagetouch' "$page"
if [ -e /sys/kernel/btf/vmlinux ]; then
	check "and the function that faults" \
		grep -Eq '"name":"[a-z_]+","object":"[^"]*/pagetouch"' "$page"
else
	ktap_skip "and the function that faults" "the kernel has no BTF"
fi
check "the recording is gone" equal "$(ls -A "$TMPDIR")" ""
ktap_finish
