# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154,SC2034
# Runs one of the trial's programs in a guest, and judges it by what a user would see.
# Sourced after selftests/lib.sh.

ROOT=/mnt
# What is watched makes other random choices than what is judged.
JUDGED_SEED=1 WATCHED_SEED=2
WATCH_SECONDS=60
POLL=0.1

in_hundredths() {
	read -r _uptime _ </proc/uptime
	echo "${_uptime%.*}${_uptime#*.}"
}

# install_kit IMAGE: in place of the guest's disk, which must have 1 GiB. There, the
# program's own text is cache that it pays for.
install_kit() {
	[ ! -e $ROOT/step ] || umount -l $ROOT/dev $ROOT/proc $ROOT/sys
	umount $ROOT && dd if="$1" of=/dev/disk bs=4M oflag=direct 2>/dev/null || return
	mount -t ext4 -o noinit_itable /dev/disk $ROOT || return
	# The disk is in memory, so the first write to a block takes longer than later ones.
	# Only blocks that have been written are left free.
	dd if=/dev/zero of=$ROOT/room bs=4M count=50 oflag=direct 2>/dev/null
	fallocate -l $(($(stat -f -c '%a * %S' $ROOT))) $ROOT/rest && rm $ROOT/room || return
	for _dir in dev proc sys; do
		mount -o rbind "/$_dir" "$ROOT/$_dir"
	done
}

is_service() {
	grep -q '^serve()' $ROOT/program.sh
}

# Put before the arguments of /step. It uses no program from outside the file system.
LIBRARIES=$ROOT/usr/lib/x86_64-linux-gnu
STEP="$LIBRARIES/ld-linux-x86-64.so.2 --library-path $LIBRARIES $ROOT/usr/sbin/chroot"
STEP="$STEP --userspec 65534:65534 $ROOT /step"

restore_state() {
	rm -rf $ROOT/srv/state $ROOT/tmp/* /dev/shm/*
	cp -a $ROOT/srv/first-state $ROOT/srv/state
}

# As after a reboot.
go_cold() {
	restore_state
	sync
	echo 3 >/proc/sys/vm/drop_caches
}

is_listening() {
	grep -qs ':1F90 [0:]* 0A' /proc/net/tcp /proc/net/tcp6
}

# start_service CGROUP: fails if it ends before it listens.
start_service() {
	# shellcheck disable=SC2086
	cgroup_start "$1" $STEP serve >"$tmp/server" 2>&1
	server=$!
	until is_listening; do
		kill -0 $server 2>/dev/null || return
		sleep 0.1
	done
}

# kill_after HUNDREDTHS CGROUP: unless $watchdog is ended first.
kill_after() {
	rm -f "$tmp/stalled"
	(sleep $(($1 / 100)).$(($1 / 10 % 10)) && : >"$tmp/stalled" &&
		echo 1 >"$CGROUP_ROOT/$2/cgroup.kill") &
	watchdog=$!
}

# Sets $work and $began, and fails if the program does.
do_work() {
	work=1 began=$(in_hundredths)
	if is_service; then
		start_service "$1" || return
		began=$(in_hundredths)
		work=$($STEP load "$2" 2>"$tmp/client")
	else
		# shellcheck disable=SC2086
		cgroup_run "$1" $STEP job "$2" >"$tmp/client" 2>&1
	fi
}

# run_cold HUNDREDTHS [FILE=VALUE]: gives the program so long, under that limit. Sets $outcome
# to done, killed, stalled or failed; $pace, its work in a time; $took; and $peak.
run_cold() {
	go_cold
	mkdir "$CGROUP_ROOT/judged"
	[ $# = 1 ] || echo "${2#*=}" >"$CGROUP_ROOT/judged/${2%=*}"
	_started=$(in_hundredths) outcome='done'
	kill_after "$1" judged
	do_work judged $JUDGED_SEED 2>/dev/null || outcome=failed
	_ended=$(in_hundredths)
	kill $watchdog 2>/dev/null
	[ ! -e "$tmp/stalled" ] || outcome=stalled
	[ "$(value_of oom_kill "$CGROUP_ROOT/judged/memory.events")" = 0 ] || outcome=killed
	took=$((_ended - _started)) pace=$((${work:-0} * 1000000000 / (_ended - began + 1)))
	read -r peak <"$CGROUP_ROOT/judged/memory.peak"
	counters=$(awk '/^(workingset_refault_|pgsteal |pgmajfault|pswpout)/ { printf " %s %s", $1, $2 }' \
		"$CGROUP_ROOT/judged/memory.stat")
	cgroup_remove judged
	wait
}

# The run with no limit, against which the others count.
run_freely() {
	run_cold 60000
	[ $outcome = 'done' ] || { cat "$tmp/client" "$tmp/server" 2>/dev/null; return 1; }
	free_pace=$pace free_took=$took free_peak=$peak
}

# run_under FILE BYTES [PERCENT]: also sets $slowdown, in thousandths. A run counts as stalled
# when it has taken PERCENT (200) of the free one's time.
run_under() {
	run_cold $((free_took * ${3:-200} / 100)) "$1=$2"
	slowdown=-
	[ $outcome != 'done' ] || slowdown=$((free_pace * 1000 / pace - 1000))
	echo "# $1 $(($2 >> 10)) KiB: $outcome, slower by $slowdown thousandths;$counters"
}

# holds THOUSANDTHS: the last run was no slower than that.
holds() {
	[ "$outcome" = 'done' ] && [ "$slowdown" -le "$1" ]
}

# Leaves the service running in the cgroup "watched", restarted once and warm. Its
# predecessor's cache is still in memory.
warm_service() {
	go_cold
	mkdir "$CGROUP_ROOT/watched"
	do_work watched $WATCHED_SEED || return
	while read -r _process; do
		kill "$_process"
	done <"$CGROUP_ROOT/watched/cgroup.procs" 2>/dev/null
	wait_until 60 cgroup_is_empty watched || return
	cgroup_remove watched
	mkdir "$CGROUP_ROOT/watched"
	do_work watched $((WATCHED_SEED + 1))
}

# keep_busy SECONDS
keep_busy() {
	_until=$(($(uptime_s) + $1)) _seed=$((WATCHED_SEED + 1))
	while [ "$(uptime_s)" -lt $_until ]; do
		_seed=$((_seed + 1))
		$STEP load $_seed >/dev/null || return
	done
}

# use_swap swap|none
use_swap() {
	_device=$(awk 'NR == 2 { print $1 }' /proc/swaps)
	swap_device=${_device:-$swap_device}
	case $1,$_device in
	swap,) swapon "$swap_device" ;;
	none,?*) swapoff "$swap_device" ;;
	esac
}

# record SWAP RULE FILE BYTES: applies a size, and prints a line of the results.
record() {
	use_swap "$1"
	run_under "$3" "$4"
	echo "$program $1 $2 $4 $outcome $slowdown"
}

# What "pathmm run" times a miss at on this machine, as the manual tells an operator to find.
miss_cost() {
	pathmm run --json -o - --scratch $ROOT pagetouch --size 4M --seconds 1 |
		sed -n 's/.*"miss_cost":{"anon_ns":\([0-9]*\)[^,]*,"file_ns":\([0-9]*\).*/\1\n\2/p' |
		sort -n | tail -n 1
}

ask_about_service() {
	_cost=$(miss_cost)ns
	warm_service && pathmm attach watched >/dev/null && keep_busy $WATCH_SECONDS || return
	for _swap; do
		use_swap "$_swap"
		pathmm mrc --json --miss-cost "$_cost" watched >"$tmp/report.$_swap" || return
	done
	cgroup_remove watched
	wait
}

# An earlier run has left its files in the cache.
ask_about_job() {
	go_cold
	mkdir "$CGROUP_ROOT/watched"
	do_work watched $WATCHED_SEED && cgroup_remove watched || return
	for _swap; do
		use_swap "$_swap"
		restore_state
		sync
		# shellcheck disable=SC2086
		pathmm run --json -o "$tmp/report.$_swap" --scratch $ROOT -- \
			$STEP job $((WATCHED_SEED + 1)) >/dev/null || return
	done
}

# ask_pathmm swap|none...: leaves its answer for each in $tmp/report.*.
ask_pathmm() {
	if is_service; then ask_about_service "$@"; else ask_about_job "$@"; fi
}

# advised soft1|soft5|hard swap|none: in bytes, or nothing if pathmm gave no size.
advised() {
	case $1 in
	hard) _field='"hard_limit_bytes":' ;;
	*) _field="\"slowdown\":0.0${1#soft},\"bytes\":" ;;
	esac
	sed -n "s/.*$_field\([0-9][0-9]*\).*/\1/p" "$tmp/report.$2"
}
