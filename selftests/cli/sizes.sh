#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Limits that pathmm recommends are put to the kernel, for habits that hide a need.
# shellcheck disable=SC2317 # Called through check.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
require_module
require_swap
require_program pathmm pagetouch

MIB=1048576
BUSY="pagetouch --size 8M --rate 10000"
SPIKE="pagetouch --size 64M --touches 1"

# number_after TEXT: in the last report.
number_after() {
	sed -n "s/.*$1\([0-9]*\).*/\1/p" "$tmp/report" | grep .
}

soft() {
	number_after '"slowdown":0.05,"bytes":'
}

hard() {
	number_after '"hard_limit_bytes":'
}

has_sizes() {
	pathmm mrc --json --miss-cost 100us "$1" >"$tmp/report" && soft
}

# size_late CGROUP SHELL_TEXT: attaches once the text's last pagetouch is warm.
size_late() {
	cgroup_start "$1" sh -c "$2 --log $tmp/$1" >/dev/null
	wait_until 60 test -s "$tmp/$1" && pathmm attach "$1" && wait_until 60 has_sizes "$1" &&
		cgroup_kill "$1"
}

# ends_with STATUS LIMIT SHELL_TEXT: under that memory.max.
ends_with() {
	cgroup_create again "memory.max=$2" memory.oom.group=1 || return
	cgroup_run again sh -c "$3" >/dev/null
	equal $? "$1"
	set -- $?
	cgroup_remove again
	return "$1"
}

# With 5% less it would miss 40 times a second, which is far above 5% of its CPU time.
cgroup_create tail
check "a warm service is sized" size_late tail "pagetouch --size 128M --rate 800"
check "at once for all that it goes on to use" within "$(soft)" $((122 * MIB)) $((132 * MIB))
check "though its curve ends far too early" \
	within "$(number_after '"slowdown":0.05,[^}]*"estimate_bytes":')" 0 $((100 * MIB))

set_until_exit /proc/sys/vm/swappiness 0
cgroup_create spiked
check "at a swappiness of 0, a service is sized" size_late spiked "$SPIKE; $BUSY"
check "for a spike that was over before the attach" within "$(soft)" $((64 * MIB)) $((80 * MIB))
check "it survives a restart under the hard limit" ends_with 0 "$(hard)" "$SPIKE; $BUSY --touches 1"
check "and not under 16 MiB less" ends_with 137 $(($(hard) - 16 * MIB)) "$SPIKE"

# The cache is half of the peak, and the child is there for a moment.
job="dd if=/dev/zero of=/mnt/cached bs=1M count=64 conv=fsync 2>/dev/null
	$BUSY --seconds 2 & sleep 1; $SPIKE; wait"
if grep -q ' /mnt ' /proc/mounts; then
	at_exit 'rm -f /mnt/cached'
	check "a command is sized" pathmm run --json -o "$tmp/report" --miss-cost 100us sh -c "$job"
	check "for its brief child, but not its cache" within "$(hard)" $((72 * MIB)) $((88 * MIB))
	rm /mnt/cached
	check "it survives under that" ends_with 0 "$(hard)" "$job"
else
	ktap_skip "a command with a brief child" "needs a disk at /mnt"
fi
ktap_finish
