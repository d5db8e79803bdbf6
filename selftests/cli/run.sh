#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# pathmm run: a faithful wrapper, whose size the kernel then bears out.
# shellcheck disable=SC2317,SC2016 # Called through check; expanded by sh -c.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
require_module
require_swap
require_program pathmm pagetouch

MIB=1048576
cgroup_create cli-run
# File misses are measured on the disk that holds the working directory.
cd "${SCRATCH_DIR:-/mnt}" || exit

run() {
	pathmm run --parent cli-run "$@"
}

# The first number that follows TEXT in the report.
after() {
	sed -n "s/.*$1\([0-9]*\).*/\1/p" "$tmp/report"
}

check "the status is passed on" exits 7 'too little reuse' pathmm run sh -c 'exit 7'
check "death by a signal is 128 and its number" exits 137 . run sh -c 'kill -9 $$'
check "input and output stay the command's" \
	equal "$(echo 'a  b' | run -- cat - 2>/dev/null)" 'a  b'
check "--user" equal "$(run --user nobody id -u 2>/dev/null)" "$(id -u nobody)"
check "a missing command" exits 127 'cannot run "no-such"' run no-such
check "a file that is no program" exits 126 'cannot run' run "$tmp"
check "an unwritable report stops it early" exits 125 'cannot write' run -o "$tmp/a/b" true
echo old >"$tmp/report"
check "a bad option" exits 125 'cannot attach' run -o "$tmp/report" -O mode=odd true
check "a failed run keeps the old report" equal "$(cat "$tmp/report")" old

signal_reaches_command() {
	pathmm run --parent cli-run sh -c \
		'trap "exit 42" TERM; : >"$1"; while :; do sleep 0.1; done' sh "$tmp/ready" \
		2>/dev/null &
	wait_until 30 test -e "$tmp/ready" && kill -TERM $!
	wait $!
	equal $? 42
}
check "a signal reaches the command" signal_reaches_command

orphan_survives() {
	orphan=$(run sh -c 'sleep 300 >/dev/null 2>&1 & echo $!' 2>/dev/null)
	equal "$(cat "/proc/$orphan/cgroup")" "$(cat /proc/self/cgroup)" && kill "$orphan"
}
check "a process that is left lives on outside" orphan_survives

# 48 MiB that are written once, then a loop over 16: the peak is far too much.
loop="pagetouch --pattern loop --size 16M"
check "a profile" run --json -o "$tmp/report" --miss-cost 10us \
	sh -c "pagetouch --size 1M --idle 48M --rate 1000 --seconds 1
		$loop --rate 30000 --touches 90000"
needed=$(after '"slowdown":0.05,"bytes":')
check "the size is the loop's" within "$needed" $((15 * MIB)) $((24 * MIB))
check "the peak is the kernel's" within "$(after '"peak_bytes":')" $((48 * MIB)) $((56 * MIB))

# A little less would make every touch miss.
size_is_enough() {
	cgroup_create cli-limited memory.high=$((needed + MIB)) || return
	# shellcheck disable=SC2086
	cgroup_run cli-limited $loop --touches 60000 &&
		within "$(value_of workingset_refault_anon "$CGROUP_ROOT/cli-limited/memory.stat")" \
			0 3000
}
check "the kernel agrees that it is enough" size_is_enough

# shellcheck disable=SC2086
run --json -o "$tmp/report" $loop --rate 30000 --touches 45000 >/dev/null
check "a miss cost that is not given is measured" grep -q '"measured":true' "$tmp/report"
check "it is that of a real fault" within "$(after '"anon_ns":')" 500 100000000

check "no cgroup is left behind" \
	equal "$(find "$CGROUP_ROOT" -type d -name 'pathmm-*')" ""
ktap_finish
