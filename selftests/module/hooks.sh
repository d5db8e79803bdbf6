#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The hooks come and go with the trackers, and never fail in silence.
# also-on: 6.1 6.12 arm64
# timeout: 300
# shellcheck disable=SC2317 # Called through check.
# shellcheck source=selftests/module/lib.sh
. "$(dirname "$0")/lib.sh"
kprobes=${DEBUGFS%/*}/kprobes
ftrace=/proc/sys/kernel/ftrace_enabled
grep -qsx 1 "$kprobes/enabled" || ktap_skip_all "needs $kprobes/enabled to be 1"
[ -z "$(ls "$DEBUGFS")" ] || ktap_skip_all "other cgroups are attached"
mount_tmpfs

# hooked COUNT
hooked() {
	equal "$(grep -c ' filemap_read+' "$kprobes/list")" "$1"
}

# dropped CGROUP LOW HIGH: since attach.
dropped() {
	within "$(value_of dropped "$(debugfs_dir "$1")/mrc_total")" "$2" "$3"
}

is_refused() {
	! track "$1" && grep 'kprobes are disarmed' "$SYSFS/last_error"
}

# A file that is read once, and that no page table leads to.
sees_a_read() {
	cgroup_run "$1" dd if="$shm/file" of=/dev/null bs=64k &&
		soon stat_mib "$1" file_bytes 7 16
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

# try_switch FILE
try_switch() {
	at_exit "echo 1 >'$1'"
	track busy "$QUICK"
	start busy --size 1M --work 0 --rate 1000
	soon stat_mib busy stack_bytes 1 8 >/dev/null
	check "armed hooks are reported" stat_is busy hooks_armed 1
	check "and drop nothing" dropped busy 0 0
	echo 0 >"$1"
	check "$1: disarmed hooks are reported" stat_is busy hooks_armed 0
	check "and mark the curve" soon dropped busy 1 1e18
	check "a further attach is refused" is_refused two
	echo /busy >"$SYSFS/detach"
	cgroup_kill busy
	check "so is a first" is_refused two
	check "which leaves no hooks" hooked 0
	echo 1 >"$1"
	track two foreign=count
	check "armed again, they see reads" sees_a_read two
	echo /two >"$SYSFS/detach"
}

try_switch "$kprobes/enabled"
# Only some kprobes rest on ftrace, and newer kernels refuse to turn it off.
track two
if grep -q ' filemap_read+.*FTRACE' "$kprobes/list" && (echo 0 >$ftrace) 2>/dev/null; then
	echo 1 >$ftrace
	echo /two >"$SYSFS/detach"
	try_switch $ftrace
else
	ktap_skip "$ftrace" "it cannot disarm this kernel's kprobes"
fi
ktap_finish
