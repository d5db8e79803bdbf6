#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Limits that pathmm recommends are put to the kernel, for habits that hide a need
# or feign one. Each habit has 8 MiB in use beside what it names.
# guest: --cpus 1
# timeout: 400
# shellcheck disable=SC2317 # Called through check.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/cli/sizing_lib.sh
. "$(dirname "$0")/sizing_lib.sh"
require_module
require_swap
require_program pathmm habit
grep -q ' /mnt ' /proc/mounts || ktap_skip_all "needs a disk at /mnt"
at_exit 'rm -f /mnt/cached'
export NAP=20000

# At 100 us a miss, 5% of a busy CPU is 500 misses a second: 8 + 32 * 3 / 4 MiB.
never_too_small() {
	until size tail && [ "$(number_after '"span_ns":')" -gt 25000000000 ]; do
		mib_within soft 32 46 || return
		sleep 1
	done
}
warm tail "unset NAP; WORK=200000 exec habit tail 32 999 2000" &&
	pathmm attach -O epoch_ms=200 -O budget_ppm=100000 tail
check "a warm service with a long tail is never offered too little" never_too_small
check "and in the end little more than it needs" throughout 2 sized tail soft 32 38
cgroup_remove tail

warm idle "exec habit idle 64 999" && pathmm attach idle && size idle
check "at first, all that a service holds counts" mib_within soft 72 76
check "which is said" grep -q '"doubt":"it has not been seen at work' "$tmp/report"
warm_up 15
check "idle memory can go once it has stayed idle" throughout 5 sized idle soft 8 12
check "and the answer names it" within "$(number_after '"unused_bytes":')" $((62 * MIB)) $((66 * MIB))
set_until_exit /proc/sys/vm/swappiness 0
check "but not at a swappiness of 0" sized idle soft 72 78
cgroup_remove idle

# The cache that follows the spike is larger, and hides it in memory.peak.
job="habit spike 48 0 >/dev/null; dd if=/dev/zero of=/mnt/cached bs=1M count=160 conv=fsync 2>/dev/null"
warm spiked "$job; exec habit idle 1 999" && pathmm attach spiked
check "a spike that ended before the attach counts" sized spiked survival 56 110
cgroup_remove spiked
rm /mnt/cached
check "it survives a restart under that" ends_with 0 "$(survival)" "$job"
check "and not under 52 MiB" ends_with 137 52M "$job"

warm parent "exec habit children 64 999" && pathmm attach parent
warm_up 4
check "a brief child counts, without swap" throughout 4 sized parent soft 72 78
echo 60 >/proc/sys/vm/swappiness
check "and with it" throughout 4 sized parent soft 70 84
cgroup_remove parent
echo 0 >/proc/sys/vm/swappiness

# survives NAME SHELL_TEXT LOW HIGH: the size below which the run may be killed.
survives() {
	size_run sh -c "$2"
	check "$1" mib_within survival "$3" "$4"
	check "and the kernel agrees" ends_with 0 "$(survival)" "$2"
}
rm /mnt/cached
survives "a command's brief child counts, but not its cache" \
	"dd if=/dev/zero of=/mnt/cached bs=1M count=64 conv=fsync 2>/dev/null; habit children 48 2" 56 66
survives "dentries do not count" "habit dentries 24 1 /mnt" 8 18
survives "nor do lazily freed pages" "habit lazy 64 1" 8 18
check "in the soft limit either" mib_within soft 8 16
survives "unless they are used again" "habit relapse 64 1" 72 84
ktap_finish
