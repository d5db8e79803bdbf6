#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Usage: pager.sh MEBIBYTES REPEATS READAHEADS CASE...
# The guest's half of bench/pager. Prints a line for each run:
#
#	kernel MiB readahead case side pages/unit units/s blocking/unit CPU
#
# CPU is the share of one that the pager and the module's sampler took.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
require_module
require_swap

log=$tmp/log
mkfifo "$log"

# Power iteration on a matrix of ones, whose eigenvalue is its side.
NUMPY='
import numpy, signal, sys, time
signal.signal(signal.SIGTERM, lambda *_: stop.append(1))
stop, side, rounds = [], int((int(sys.argv[2]) << 17) ** 0.5), 0
matrix, vector = numpy.ones((side, side)), numpy.ones(side)
with open(sys.argv[1], "w", buffering=1) as log:
    while not stop:
        vector = matrix @ vector / side
        rounds += 1
        print(time.monotonic(), rounds, file=log)
assert (vector == 1).all() and matrix.min() == matrix.max() == 1
'

# describe CASE: sets the command, the limit in KiB, the pager's flags, and the
# units of work that warm it up and that are then measured.
describe() {
	limit=$((size * 864)) flags='--policy auto' warm=2 length=4 pass=$((size * 256))
	touching="pagetouch --log $log --size ${size}M"
	case $1 in
	loop | loop:*)
		[ "$1" = loop ] || limit=$((size * 102400 / ${1#*:}))
		command="$touching --pattern loop"
		;;
	dirty) command="$touching --pattern loop --write" ;;
	scan) command="$touching --pattern loop --memory read --file /mnt/data" ;;
	mapped) command="$touching --pattern loop --memory mmap --file /mnt/data" ;;
	uniform) command="$touching --pattern uniform" warm=1 length=24 ;;
	zipf) command="$touching --pattern zipf" limit=$((size * 384)) warm=1 length=24 ;;
	sor | cg) command="numeric $1 --size ${size}M --rounds 1000 --log $log" pass=1 ;;
	stencil | hotloop) command="outofcore $1 $size $log" pass=1 ;;
	numpy) command=run_numpy pass=1 ;;
	redis) command=run_redis pass=1 warm=1 length=60 ;;
	chase)
		command="outofcore chase $size $log" limit=$((size * 512)) pass=1
		flags='--policy none --prefetch proximity'
		;;
	*) echo "there is no case \"$1\"" >&2 && exit 2 ;;
	esac
	flags=${PAGER_FLAGS:-$flags}
}

run_numpy() {
	exec on_host python3 -c "$NUMPY" "$log" "$size"
}

# The client, and so the log, is outside the cgroup.
run_redis() {
	exec redis-server --port 0 --unixsocket "$tmp/redis" --save '' \
		--enable-debug-command yes >/dev/null
}

ask_redis() {
	redis-cli -s "$tmp/redis" "$@"
}

drive_redis() {
	wait_until 60 ask_redis ping >/dev/null
	ask_redis debug populate $((size * 900)) key 1000 >/dev/null
	probe="for i = 1, 2000 do local n = math.random($((size * 900))) - 1
		local value = redis.call('get', 'key:' .. n)
		assert(#value == 1000 and value:match('^value:(%d+)') == '' .. n) end
		return 'intact'"
	for round in $(seq $((warm + length))); do
		equal "$(ask_redis eval "math.randomseed($round) $probe" 0)" intact >&2 ||
			break
		read -r now _ </proc/uptime
		echo "$now $round"
	done >"$log"
}

# By the disks' own counts, so that readahead and prefetching are included.
pages_read() {
	pages=0
	for disk in /sys/block/vd*/stat; do
		read -r _ _ sectors _ <"$disk"
		pages=$((pages + sectors / 8))
	done
}

# reach UNITS: follows the log, and then sets $state.
reach() {
	while read -r time units <&3; do
		last=$units
		[ "$units" -ge "$1" ] || continue
		pages_read
		read -r _ _ _ _ _ _ _ _ _ _ _ blocked _ <"/proc/$job/stat"
		read -r _ busy <"$CGROUP_ROOT/pager/cpu.stat"
		read -r sampler _ <"/proc/$kpathmmd/schedstat"
		state="$time $units $pages $blocked $((busy + sampler / 1000))"
		return
	done
	echo "$case ended early, after ${last:-0} units" >&2
	grep oom_kill "$CGROUP_ROOT/job/memory.events" >&2
	dmesg | grep -E 'invoked oom| (anon|file_writeback|swapcached) [0-9]' >&2
	exit 1
}

start_pager() {
	# shellcheck disable=SC2086
	cgroup_start pager pathmm pager $flags job 2>"$tmp/said"
	pager=$!
	wait_until 120 grep -q ready "$tmp/said" >&2 || exit
}

# warm_up SIDE: and sets the passes to measure.
warm_up() {
	passes=$length
	reach $((warm * pass))
	[ "$warm" != 1 ] || return 0
	# The kernel settles sooner, and is slow to watch.
	passes=2
	[ "$1" != stock ] || return 0
	passes=$length
	while [ "$case" != chase ] && [ "$units" -lt $((40 * pass)) ] &&
		! grep -q following "$tmp/said"; do
		reach $((units + pass))
	done
	reach $((units + 3 * pass))
}

# run SIDE
run() {
	echo "${limit}K" >"$CGROUP_ROOT/job/memory.max"
	last=0
	[ "$1" = stock ] || start_pager
	(
		echo 0 >"$CGROUP_ROOT/job/cgroup.procs"
		case $command in run_*) $command ;; esac
		# shellcheck disable=SC2086
		exec $command
	) >/dev/null &
	job=$!
	if [ "$case" = redis ]; then
		drive_redis &
	fi
	exec 3<"$log"
	warm_up "$1"
	before=$state
	reach $((units + passes * pass))
	[ "$case" != redis ] || cat <&3
	kill "$job"
	cat <&3 >/dev/null
	wait "$job" || { echo "$case failed to verify its data" >&2 && exit 1; }
	if [ "$1" != stock ]; then
		kill "$pager" && wait "$pager"
		sed "s/^/# /" "$tmp/said"
	fi
	echo "$before $state" | awk -v key="$kernel $size $readahead $case $1" '{
		units = $7 - $2; seconds = $6 - $1
		printf "%s %.4f %.3f %.4f %.4f\n", key, ($8 - $3) / units,
			units / seconds, ($9 - $4) / units, ($10 - $5) / 1e6 / seconds }'
}

# Files are read in, or written and dropped, outside the cgroup.
prepare() {
	case $case in
	numpy) on_host python3 -c 'import numpy' ;;
	scan | mapped) pagetouch --size "${size}M" --memory read --file /mnt/data \
		--touches 1 >/dev/null && sync && echo 1 >/proc/sys/vm/drop_caches ;;
	esac
}

# Each disk's readahead stays as it is; "off" and "on" are swap's.
set_readahead() {
	if [ "$readahead" = on ]; then echo 3; else echo 0; fi >/proc/sys/vm/page-cluster
}

kernel=$(uname -r | cut -d. -f1,2)
size=$1 repeats=$2 readaheads=$3
shift 3
kpathmmd=$(pidof kpathmmd)
cgroup_create job
cgroup_create pager
for case; do
	describe "$case"
	for readahead in $readaheads; do
		set_readahead
		sides=${SIDES:-stock pager}
		for _ in $(seq "$repeats"); do
			for side in $sides; do
				prepare
				run "$side"
			done
			# ABBA, against drift.
			sides=$(echo "$sides" | awk '{ print $2, $1 }')
		done
	done
done
