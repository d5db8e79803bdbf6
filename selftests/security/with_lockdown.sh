#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Everything works under lockdown=integrity, which Secure Boot turns on.
# That lasts until a reboot and refuses an unsigned module: this test runs last.
# shellcheck disable=SC2317 # Called through check.
. "$(dirname "$0")/../lib.sh"
require_module
require_program pathmm pagetouch
[ -e /etc/vm/settings ] || [ "${PATHMM_LOCK_DOWN-}" ] ||
	ktap_skip_all "lasts until a reboot; set PATHMM_LOCK_DOWN=1 to allow it"
lockdown=/sys/kernel/security/lockdown
[ -e $lockdown ] || mount -t securityfs securityfs ${lockdown%/*} 2>/dev/null
[ -e $lockdown ] || ktap_skip_all "needs CONFIG_SECURITY_LOCKDOWN_LSM"
grep -qF '[integrity]' $lockdown || echo integrity >$lockdown

# The reads come through hooks, which lockdown might have refused.
counts_reads() {
	[ "$(value_of file_bytes "$files/stat")" -ge 2097152 ] &&
		[ "$(value_of references "$files/mrc")" -gt 0 ]
}

all_can_be_read() {
	for file in "$files"/*; do
		dd if="$file" of=/dev/null bs=4096 count=1 status=none || return
	done
}

cgroup_create locked || exit
cgroup_start locked pagetouch --size 4M --memory read --file "$tmp/data" --rate 20000
files=$(debugfs_dir locked)
check "lockdown refuses a writable debugfs file" \
	exits 1 'not permitted' cat "${DEBUGFS%/*}/kprobes/enabled"
check "attach works" pathmm attach /locked
check "reads are seen" wait_until 60 counts_reads
check "every data file can be read" all_can_be_read
check "pathmm mrc reads the curve" exits 0 '^[0-9]+	' pathmm mrc --tsv /locked
check "detach works" pathmm detach /locked
ktap_finish
