#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# guest: --module zram
# Nobody hangs at memory.high or is killed: without swap, with little, with zswap or zram.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/daemon/lib.sh
. "$(dirname "$0")/lib.sh"
require_module
require_program pathmmd pagetouch

ZRAM=/sys/block/zram0
ZSWAP=/sys/module/zswap/parameters/enabled
PACKED=/dev/shm/pathmmd-test

# outgrows_its_limit WHEN: a tenant that has been limited grows fivefold.
outgrows_its_limit() {
	tenant grower --size 8M --rate 5000
	started grower
	daemon_quick --budget 16M "$PARENT/grower"
	check "$1, a limit is set" eventually has_limit grower
	warm_up 1
	check "$1, it is within the budget" steadily 1 limit_within grower 8 16
	tenant grower --size 4M --idle 32M --rate 5000
	check "$1, growth past the limit does not hang" eventually test -s "$tmp/grower.touches"
	check "$1, the limit gives way for a reason" logged '\(floor\)'
	check "$1, the tenant keeps running" keeps_running grower
	check "$1, nothing is killed" equal "$(counter grower memory.events oom_kill)" 0
	daemon_stop
	cgroup_remove "$PARENT/grower"
}

zram_off() {
	swapoff /dev/zram0 2>/dev/null
	wait_until 10 sh -c "echo 1 >$ZRAM/reset"
}

zram_on() {
	echo "$1" >$ZRAM/disksize && mkswap /dev/zram0 >/dev/null && swapon /dev/zram0
}

test_zram() {
	zram_on 8M
	outgrows_its_limit "with swap nearly full"
	zram_off
	zram_on 128M
	tenant idler --size 8M --idle 32M --rate 10000
	started idler
	daemon_quick --goal rightsize --slowdown 25% "$PARENT/idler"
	warm_up 8
	check "idle memory goes to zram" steadily 2 usage_within idler 8 16
	check "with zram, the tenant keeps running" keeps_running idler
	daemon_stop
}

in_zswap() {
	within $(($(counter packed memory.stat "$1") / MIB)) "$2" "$3"
}

# The idle pages shrink to a quarter, and the cgroup is charged for that.
test_zswap() {
	tenant packed --size 8M --rate 10000
	started packed
	yes "$(tr -dc '[:lower:]' </dev/urandom | head -c 1000)" |
		cgroup_run "$PARENT/packed" dd of="$PACKED" bs=64k count=384 iflag=fullblock 2>/dev/null
	daemon_quick --goal rightsize --slowdown 25% "$PARENT/packed"
	warm_up 8
	check "idle memory goes to zswap" steadily 2 in_zswap zswapped 20 26
	check "where it still takes some" in_zswap zswap 5 13
	pool=$(($(counter packed memory.stat zswap) / MIB))
	check "the limit has room for that" \
		steadily 2 limit_within packed $((8 + pool)) $((14 + pool))
	check "with zswap, the tenant keeps running" keeps_running packed
	daemon_stop
	rm "$PACKED"
	cgroup_remove "$PARENT/packed"
}

cgroup_create "$PARENT"
tail -n +2 /proc/swaps >"$tmp/swaps"
if [ -s "$tmp/swaps" ] && [ "$(cat $ZSWAP 2>/dev/null)" = N ]; then
	at_exit "echo N >$ZSWAP; rm -f $PACKED"
	echo Y >$ZSWAP
	test_zswap
	echo N >$ZSWAP
else
	ktap_skip "zswap" "needs swap, and zswap that is not in use"
fi

while read -r device _; do
	swapoff "$device" || exit
	at_exit "swapon '$device'"
done <"$tmp/swaps"

outgrows_its_limit "without swap"
if [ "$(cat $ZRAM/disksize 2>/dev/null)" = 0 ]; then
	at_exit "cgroup_kill '$PARENT'; zram_off"
	test_zram
else
	ktap_skip "zram, and swap that is nearly full" "needs an unused /dev/zram0"
fi
ktap_finish
