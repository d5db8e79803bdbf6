#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The hooks come and go with the trackers, and never fail in silence.
# also-on: 6.1 6.12 arm64
# timeout: 300
# shellcheck disable=SC2317 # Called through check.
# shellcheck source=selftests/module/lib.sh
. "$(dirname "$0")/lib.sh"
tracing=${DEBUGFS%/*}/tracing
ftrace=/proc/sys/kernel/ftrace_enabled
[ -r "$tracing/enabled_functions" ] || ktap_skip_all "needs $tracing/enabled_functions"
[ -z "$(ls "$DEBUGFS")" ] || ktap_skip_all "other cgroups are attached"
mount_tmpfs

# hooked COUNT
hooked() {
	equal "$(grep -c '^filemap_read ' "$tracing/enabled_functions")" "$1"
}

fails() {
	! "$@"
}

is_refused() {
	! track "$1" && grep 'ftrace is off' "$SYSFS/last_error"
}

# A file that is read once, and that no page table leads to. By the time that the
# cgroup is idle, the rate of sampling has risen.
sees_a_read() {
	cgroup_run "$1" dd if="$shm/file" of=/dev/null bs=64k || return
	warm_up 1
	soon stat_is "$1" state idle && throughout 1 stat_mib "$1" file_bytes 7 16
}

dd if=/dev/zero of="$shm/file" bs=1M count=8 2>/dev/null
check "an unused module has no hooks" hooked 0
track one
track two
check "two cgroups share one set" hooked 1
echo /one >"$SYSFS/detach"
check "which stays for the second" hooked 1
echo /two >"$SYSFS/detach"
check "and goes at the last detach" hooked 0
track one foreign=count
check "the next attach sees reads again" sees_a_read one
cgroup_remove one
check "removing the last cgroup takes the hooks too" soon hooked 0

# The hooks remember who is of no interest.
is_seen_once_attached() {
	track one && cgroup_create reader || return
	start reader --size 8M --work 0 --memory read --file "$shm/read"
	soon has_started reader && track reader || return
	warm_up 2
	throughout 1 stat_mib reader active_bytes 7 16
}
check "a reader that the hooks passed over is seen once attached" is_seen_once_attached
check "and what its calls cost is counted" throughout 1 stat_within reader hooks_ppm 10000 900000
cgroup_remove reader
cgroup_remove one

at_exit "echo 1 >$ftrace"
track one foreign=count
check "ftrace cannot be turned off under the hooks" fails sh -c "echo 0 >$ftrace"
set_until_exit "${DEBUGFS%/*}/kprobes/enabled" 0
check "and they do not rest on kprobes being armed" sees_a_read one
cgroup_remove one
soon hooked 0
if (echo 0 >$ftrace) 2>/dev/null; then
	check "with ftrace off, an attach is refused" is_refused two
	check "which leaves no hooks" hooked 0
	echo 1 >$ftrace
	track two foreign=count
	check "with it on again, reads are seen" sees_a_read two
else
	ktap_skip "ftrace off" "this kernel does not allow it"
fi
ktap_finish
