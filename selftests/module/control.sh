#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Each misuse ends in a clear error or a clean teardown.
# also-on: 6.1 6.12 arm64
# guest: --clock host --append slab_nomerge
# timeout: 400
# shellcheck source=selftests/module/lib.sh
. "$(dirname "$0")/lib.sh"

# refused FILE LINE ERRNO_TEXT CURE_TEXT
refused() {
	printf '%s\n' "$2" >"$tmp/line"
	exits 1 "$3" dd if="$tmp/line" of="$SYSFS/$1" bs=64k &&
		exits 0 "$4" cat "$SYSFS/last_error"
}

is_gone() {
	[ ! -e "$1" ]
}

cgroup_create one
cgroup_create one/child
mkdir "$CGROUP_ROOT/one/child/bare"
check "a missing cgroup" refused attach /nowhere "No such file" "no such cgroup"
check "no memory controller" refused attach /one/child/bare "not supported" "subtree_control"
check "the root" refused attach / "Invalid" "below it"
check "an empty line" refused attach "" "Invalid" "path"
check "a relative path" refused attach one "Invalid" "begin with /"
check "an unknown option" refused attach "colour=red /one" "Invalid" "unknown option"
check "a value out of range" refused attach "pal=0 /one" "Invalid" "from 1 to 4096"
check "two lines" refused attach "/one
/one" "Invalid" "one line"
check "an oversized line" refused attach "/$(printf '%09000d' 0)" "too long" "4096"
check "detaching what is not attached" refused detach /one "No such file" "not attached"
check "a budget out of range" refused budget_ppm 7 "Invalid" "from 100"
check "a descriptor that is no cgroup" refused attach /proc/self/fd/0 "No such file" "no such cgroup"
check "none of which attached anything" is_gone "$(debugfs_dir one)"

track one/child
check "a double attach" refused attach /one/child "exists" "already attached"
check "an ancestor" refused attach /one "busy" "descendant"
echo /one/child >"$SYSFS/detach"
check "detach removes the files" is_gone "$(debugfs_dir one/child)"
echo /proc/self/fd/3 3<"$CGROUP_ROOT/one/child" >"$SYSFS/attach"
check "an open directory names its cgroup" exits 0 "^path /one/child$" cat "$(debugfs_dir one/child)/stat"
echo /one/child >"$SYSFS/detach"
track one
check "a descendant" refused attach /one/child "busy" "ancestor"
check "every file is 0400" equal "$(stat -c %a "$(debugfs_dir one)"/* | sort -u)" 400

cgroup_create "two words"
printf 'MODE=Full \t/two words\r\n' >"$SYSFS/attach"
check "a path with a space, CRLF and capitals" \
	exits 0 "^path /two words$" cat "$(debugfs_dir "two words")/stat"

gently doomed --size 8M
dir=$(debugfs_dir doomed)
soon stat_mib doomed stack_bytes 4 10
exec 3<"$dir/mrc"
cat "$dir/trace" >"$tmp/trace" &
reader=$!
soon test -s "$tmp/trace"
check "a second reader of the trace" exits 1 "busy" cat "$dir/trace"
cgroup_remove doomed
check "removing the cgroup removes its files" soon is_gone "$dir"
check "ends its trace" wait $reader
check "and leaves an open curve readable" exits 0 "^# version 1" cat <&3

gently busy --size 8M 3<&-
worker=$!
soon stat_mib busy stack_bytes 4 10
check "rmmod with a file open is refused" exits 1 . rmmod pathmm
exec 3<&-
check "rmmod while a workload runs" rmmod pathmm
check "leaves nothing in sysfs" is_gone "$SYSFS"
check "nor in debugfs" is_gone "$DEBUGFS"
check "and the workload alive" kill -0 $worker
check "the module loads again" load_module
ktap_finish
