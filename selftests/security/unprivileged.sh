#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A user without privileges learns no address and changes nothing.
# shellcheck disable=SC2317 # Called through check.
. "$(dirname "$0")/../lib.sh"
require_module
require_program su unshare pathmm pagetouch

as_nobody() {
	su -s /bin/sh nobody -c "PATH=$PATH; $1"
}

# Even the owner of a cgroup, and even where debugfs is open to all.
cgroup_create owned && cgroup_create other && chown -R nobody "$CGROUP_ROOT/owned" || exit
at_exit "chmod $(stat -c %a "${DEBUGFS%/*}") '${DEBUGFS%/*}'"
chmod 755 "${DEBUGFS%/*}"
cgroup_start owned pagetouch --size 4M --rate 1000
echo /owned >"$SYSFS/attach" || exit
files=$(debugfs_dir owned)
budget=$(cat "$SYSFS/budget_ppm")

# refused SHELL_TEXT FILE...: the text finds each in $f.
refused() {
	text=$1
	shift
	[ -e "$1" ] && equal "$(as_nobody "for f in $*; do $text; done" 2>&1 |
		grep -c 'Permission denied')" $#
}

nothing_has_changed() {
	equal "$(cat "$SYSFS/budget_ppm")" "$budget" && [ ! -e "$(debugfs_dir other)" ] &&
		equal "$(value_of paused "$files/mrc")" 0
}

# The module's log may be public, so no report may quote what was written.
errors_quote_nothing() {
	! echo "mode=0x7f00dead /secret" >"$SYSFS/attach" && ! echo /secret >"$SYSFS/attach" &&
		! { as_nobody "cat $SYSFS/last_error" && dmesg; } | grep -E 'secret|7f00dead'
}

# shellcheck disable=SC2016
{
	check "no data file can be opened" refused 'true <$f' "$files"/*
	check "no control file can be written" refused 'echo /other >$f' "$SYSFS"/*
	check "nor by the root of a user namespace" \
		refused 'unshare -r sh -c "echo /other >$f; true <$f"' "$SYSFS/budget_ppm"
}
check "every data file is mode 0400" equal "$(stat -c %a:%u "$files"/* | sort -u)" 400:0
check "pathmm mrc says what is needed" exits 1 'root|sudo' as_nobody "pathmm mrc /owned"
check "so does pathmm detach" exits 1 'root|sudo' as_nobody "pathmm detach /owned"
check "nothing has changed" nothing_has_changed
check "errors quote no input" errors_quote_nothing
ktap_finish
