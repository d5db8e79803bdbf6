#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Goals, modes, reloading, discovery and supervision.
# shellcheck source=selftests/daemon/host/mock.sh disable=SC2317
. "$(dirname "$0")/mock.sh"

reload() {
	configure "$@"
	kill -HUP "$daemon"
}

# divided LOW HIGH LOW HIGH: the limits of a and b.
divided() {
	limit_within a "$1" "$2" && limit_within b "$3" "$4"
}

test_goals() {
	configure 'budget = 96M' 'goal = fair' '[cgroup a]' '[cgroup b]'
	daemon_quick --config "$config"
	check "fair: equal curves get equal shares" eventually divided 45 49 45 49
	reload 'budget = 96M' 'goal = fair' '[cgroup a]' '[cgroup b]' 'priority = 1'
	check "a shortage falls on the lower priority" eventually divided 22 29 65 73
	reload 'budget = 96M' '[cgroup a]' 'weight = 5' '[cgroup b]' 'min = 40M'
	check "throughput: weight wins, down to the other's minimum" eventually divided 52 55 40 42
	reload 'goal = rightsize' '[cgroup a]' '[cgroup b]' 'max = 30M'
	check "rightsize: each gets its working set, up to its maximum" eventually divided 64 69 30 30
	reload 'goal = rightsize' 'slowdown = 5'
	check "a bad file is refused" logged 'pathmmd.conf:2: slowdown cannot be "5"; give a perc'
	epochs 5
	check "the running configuration stays" divided 64 69 30 30
	check "each decision has a reason" not grep -Eq -- '-> [^(]*$' "$log"

	knob a memory.high max
	check "a limit that was reset is set again" eventually limit_within a 64 69
	pathmmd --dry-run --interval 20ms --budget 20M a >"$tmp/dry" 2>&1 &
	check "a dry run works beside it" \
		eventually grep -E 'would set .* -> .* \(curve\): heading for' "$tmp/dry"
	kill $! && wait $!
	daemon_stop KILL 2>/dev/null
	daemon_quick --observe --budget 96M a b
	check "the next start restores what kill -9 left" eventually limit_is b max
	check "observing logs what it would do" logged '/a: would set max -> '
	epochs 3
	check "and changes nothing" equal "$(knob a memory.high) $(knob b memory.high)" "max max"
	check "it stops cleanly" daemon_stop
}

# spoil NAME SED_SCRIPT: the curve says that it needs nothing of its 4 MiB.
spoil() {
	mock "$1"
	knob "$1" memory.current $((100 * MIB))
	sed -i "$2" "$data/mrc"
}

test_doubt() {
	spoil doubt/sound ''
	spoil doubt/few 's/references .*/references 3/'
	spoil doubt/coarse 's/resolution_bytes .*/resolution_bytes 33554432/'
	spoil doubt/lossy '1a# dropped 4000'
	spoil doubt/old '1a# end_ns 1'
	daemon_quick --dry-run --goal rightsize 'doubt/*'
	check "a good curve takes memory away" logged '/sound: would set'
	epochs 10
	check "a poor or an old one does not" not grep -E '(few|coarse|lossy|old): would' "$log"
	daemon_stop
}

# reclaimed NAME LOW HIGH: the last request, in KiB.
reclaimed() {
	within $(($(knob "$1" memory.reclaim) / 1024)) "$2" "$3"
}

test_promise() {
	spoil insured ''
	knob insured memory.reclaim 0
	daemon_start --verbose --interval 20ms --goal rightsize --slowdown 50% insured
	check "without a horizon, memory is reclaimed" eventually reclaimed insured 256 1024
	check "at a pace that the log explains" logged 'taking back 40.0 MiB .* about 19.5 MiB a second'
	check "and no limit is set yet" limit_is insured max
	daemon_stop
}

# zram MIB: that is what 100 MiB in it take.
zram() {
	mkdir -p "$tmp/sys/block/zram0"
	echo "$((100 * MIB)) 1 $(($1 * MIB)) 0" >"$tmp/sys/block/zram0/mm_stat"
	printf 'Filename Type\n/dev/zram0 partition\n' >"$PATHMM_PROC/swaps"
	printf 'SwapTotal: 1102400 kB\nSwapFree: 1000000 kB\n' >"$PATHMM_PROC/meminfo"
}

test_zram() {
	mock packed
	knob packed memory.stat "active_anon $((80 * MIB))"
	knob packed memory.swap.current $((100 * MIB))
	zram 30
	daemon_quick --budget 96M packed
	check "what zram takes comes out of the budget" eventually limit_within packed 64 66
	zram 99
	check "memory that does not compress stays" eventually limit_within packed 85 95
	daemon_stop
	rm "$PATHMM_PROC/swaps"
}

test_discovery() {
	pod=apps.slice/apps-burstable.slice/apps-burstable-pod1.slice
	configure 'goal = rightsize' '[cgroup system.slice/docker-*.scope]' \
		'[cgroup apps.slice/**/apps*-pod*.slice]' \
		'[cgroup system.slice/docker-vip.scope]' 'manage = no'
	daemon_quick --config "$config"
	check "it waits for a match" logged 'no cgroup matches yet'
	mock system.slice/docker-vip.scope
	mock $pod/cri-containerd-1.scope
	for name in $pod system.slice/docker-1.scope apps.slice/apps-pod2.slice; do
		mock "$name"
		check "it picks up $name" eventually limit_within "$name" 64 69
	done
	check "an exception is left alone" limit_is system.slice/docker-vip.scope max
	check "so is what lies in a managed cgroup" limit_is $pod/cri-containerd-1.scope max
	mv "$CGROUP_ROOT/$pod" "$tmp/gone"
	check "a cgroup may go" logged 'pod1.slice: the cgroup is gone'
	daemon_stop
}

test_hierarchy() {
	mock pod
	mock pod/container
	knob pod memory.stat "active_anon $((80 * MIB))"
	knob pod/container memory.stat "active_anon $((80 * MIB))"
	knob pod/container memory.swap.max 0
	printf 'SwapTotal: 9999999 kB\nSwapFree: 9999999 kB\n' >"$PATHMM_PROC/meminfo"
	mock guarded
	mock guarded/child
	knob guarded/child memory.min $((70 * MIB))
	mock slice/unit
	knob slice memory.high $((30 * MIB))
	mock own
	mkdir "$PATHMM_PROC/self"
	printf '1:name=systemd:/\n0::/own/pathmmd\n' >"$PATHMM_PROC/self/cgroup"
	daemon_quick --goal rightsize pod guarded slice/unit 'ow*'
	check "memory that a child may not swap is covered" eventually limit_within pod 85 160
	check "so is a child's memory.min" eventually limit_within guarded 70 70
	check "a parent's memory.high is a ceiling" eventually limit_within slice/unit 30 30
	check "pathmmd does not limit itself" logged '/own is left alone'
	daemon_stop
}

# A lease holds up whoever opens the file to write, for 45 s.
test_blocked_write() {
	# shellcheck disable=SC2016
	perl -e '$SIG{IO} = "IGNORE"; open(my $file, "<", shift) or die;
		fcntl($file, 1024, 0) or die; open(my $ready, ">", shift); sleep 100' \
		"$CGROUP_ROOT/a/memory.high" "$tmp/leased" &
	holder=$!
	while kill -0 $holder 2>/dev/null && [ ! -e "$tmp/leased" ]; do
		sleep "$POLL"
	done
	if [ ! -e "$tmp/leased" ]; then
		ktap_skip "a blocked write" "the file system has no leases"
		return
	fi
	daemon_quick --goal rightsize a b
	check "a blocked write does not hold up another cgroup" eventually limit_within b 64 69
	check "nor the control loop" epochs 10
	check "it is still blocked" limit_is a max
	kill $holder
	check "it completes later" eventually limit_within a 64 69
	daemon_stop
}

test_pager() {
	mkdir "$tmp/bin"
	cp "$(command -v pathmmd)" "$tmp/bin"
	printf '#!/bin/sh\necho "$$ $*" >%s\nexec sleep 100\n' "$tmp/pager" >"$tmp/bin/pathmm"
	chmod +x "$tmp/bin/pathmm"
	PATH=$tmp/bin:$PATH daemon_quick --goal rightsize --pager lirs --prefetch spatial a
	eventually test -s "$tmp/pager"
	read -r pager arguments <"$tmp/pager"
	check "a pager is started" \
		equal "$arguments" "pager --policy lirs --prefetch spatial $CGROUP_ROOT/a"
	rm "$tmp/pager"
	kill -KILL "$pager"
	check "its death is logged" logged 'its pager died of signal 9; next try'
	check "it is started again" eventually test -s "$tmp/pager"
	read -r pager _ <"$tmp/pager"
	daemon_stop
	check "it ends with pathmmd" test ! -d "/proc/$pager"
}

mock a
mock b
test_goals
test_doubt
test_promise
test_zram
test_discovery
test_hierarchy
test_blocked_write
test_pager
ktap_finish
