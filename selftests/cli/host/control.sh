#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What the CLI writes to the module, and what it says when something is missing.
# shellcheck disable=SC2317 # Functions are called through check.
. selftests/lib.sh
. selftests/cli/mock.sh

mkdir -p "$PATHMM_CGROUP_ROOT/a b/c" "$tmp/cgroup2"

# writes FILE LINE ARGUMENT...
writes() {
	file=$1 expected=$2
	shift 2
	: >"$PATHMM_SYSFS/$file"
	pathmm "$file" "$@" && equal "$(cat "$PATHMM_SYSFS/$file")" "$expected"
}
check "options precede the path" writes attach "mode=full pab=128 /a b" \
	-O mode=full "a b" --option pab=128
check "a full path is cut to the root" writes detach "/a b/c" "$PATHMM_CGROUP_ROOT/a b/c"
check "a path is made canonical" writes pause "/a b" "//a b/c/../"
check "the root is a cgroup" writes resume / /

check "a missing cgroup" exits 1 'no cgroup "gone"; name a directory' pathmm attach gone
check "a path out of the root" exits 1 'is no cgroup' pathmm attach ../cgroup2
check "a file is no cgroup" exits 1 'is no cgroup' pathmm attach cgroup.controllers
check "an option cannot name a cgroup" exits 1 'KEY=VALUE' pathmm attach -O 'a=b /x' "a b"
check "an overlong name" exits 1 'longer than' pathmm attach "$(printf '%05000d' 0)"
check "no cgroup is a usage error" exits 64 'at least one' pathmm detach
check "an unattached cgroup" exits 1 'not attached; run "pathmm attach /a b"' pathmm mrc "a b"

ln -sf /dev/full "$PATHMM_SYSFS/attach"
echo "the module's own words" >"$PATHMM_SYSFS/last_error"
check "a refusal quotes last_error" exits 1 "/a b: the module's own words" pathmm attach "a b"

check "doctor: a cgroup without the controller" \
	exits 1 'MemoryAccounting=yes' pathmm doctor "a b"
echo cpu >"$PATHMM_CGROUP_ROOT/cgroup.controllers"
check "doctor: no memory controller" exits 1 'cgroup_no_v1=memory' pathmm doctor

rmdir "$PATHMM_DEBUGFS"
for command in "mrc /" top doctor; do
	# shellcheck disable=SC2086
	check "$command: no debugfs" exits 1 'mount -t debugfs' pathmm $command
done
rm -r "$PATHMM_SYSFS"
for command in "attach /" "mrc /" doctor; do
	# shellcheck disable=SC2086
	check "$command: no module" exits 1 'modprobe pathmm' pathmm $command
done
check "run: no module" exits 125 'modprobe pathmm' pathmm run touch "$tmp/ran"
check "run: the command then does not start" test ! -e "$tmp/ran"
check "run: no command" exits 125 'name a command' pathmm run --
ktap_finish
