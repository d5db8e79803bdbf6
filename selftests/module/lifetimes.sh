#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Freed pages leave the stack, and processes are followed as they come and go.
# timeout: 400
# shellcheck source=selftests/module/lib.sh
. "$(dirname "$0")/lib.sh"
require_disk
mount_tmpfs

finely unmapped --size 32M --then-size 8M --release
unmapped=$!
gently truncated --size 16M --then-size 8M --release --rate 4000 \
	--memory read --file "$disk/truncated"
truncated=$!
finely phases --size 16M --then-size 8M --then-pattern loop
phases=$!
run_for 1 unmapped truncated
check "before munmap()" throughout 1 stat_mib unmapped stack_bytes 30 34
check "before truncate()" throughout 1 stat_mib truncated stack_bytes 15 18
check "before a change of phase" has_curve phases uniform 16
kill -USR1 $unmapped $truncated $phases
restart_warm_up unmapped
restart_warm_up phases
warm_up 1
check "munmap() frees" throughout 1 stat_mib unmapped stack_bytes 7 9
check "truncate() frees" throughout 1 stat_mib truncated stack_bytes 7 9
cgroup_kill truncated
check "the curve follows munmap()" has_curve unmapped uniform 8
shows "the curve follows a change of phase" phases loop 8

cgroup_kill unmapped
warm_up 1
check "exit frees anonymous pages" throughout 1 stat_is unmapped anon_bytes 0
check "and the address space" stat_is unmapped processes 0
check "file pages outlive the process" throughout 1 stat_mib truncated stack_bytes 7 9
rm "$disk/truncated"
warm_up 1
check "unlink() from outside frees them" throughout 1 stat_mib truncated stack_bytes 0 1

track tmpfs "$QUICK"
cgroup_run tmpfs dd if=/dev/zero of="$shm/file" bs=1M count=16 2>/dev/null
warm_up 1
check "a tmpfs file is in the stack" throughout 1 stat_mib tmpfs stack_bytes 15 17
rm "$shm/file"
warm_up 1
check "until it is removed" throughout 1 stat_mib tmpfs stack_bytes 0 0

cgroup_create outside
track inside "$FINE"
# shellcheck disable=SC2086
start outside $GENTLE --size 16M
mover=$!
ln -s "$(log_of outside)" "$(log_of inside)"
soon has_started outside
echo $mover >"$CGROUP_ROOT/inside/cgroup.procs"
restart_warm_up inside
check "a process that moves in is followed" has_curve inside uniform 16
echo $mover >"$CGROUP_ROOT/outside/cgroup.procs"
check "and dropped when it moves out" soon stat_is inside processes 0
check "with its pages" stat_is inside anon_bytes 0
cgroup_remove outside

# As in a build: each process reads a part of the same files, and is gone.
track build "$QUICK"
cgroup_run build dd if=/dev/zero of="$disk/header" bs=64k count=32 2>/dev/null
# shellcheck disable=SC2016
cgroup_run build sh -c '
	for job in 1 2; do
		for i in $(seq 1000); do
			dd if="$1" of=/dev/null bs=64k count=1 skip=$((i % 32))
		done 2>/dev/null &
	done
	wait' sh "$disk/header"
check "2000 short processes leave no address space" soon stat_is build processes 0
check "nor anonymous pages" stat_is build anon_bytes 0
check "and each of their 32000 page reads is counted" within \
	"$(awk '$1 == 0 { print $4 }' "$(debugfs_dir build)/mrc_total")" 28000 36000
ktap_finish
