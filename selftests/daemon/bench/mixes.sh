#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Usage, in a guest: mixes.sh MIX
# Runs the tenants "a" and "b" without a limit, under each fixed split, and then
# in turns as the kernel, the best split and pathmmd share the budget.
# shellcheck source=selftests/lib.sh
. /selftests/lib.sh
# shellcheck source=selftests/daemon/lib.sh
. /selftests/daemon/lib.sh
# shellcheck source=selftests/daemon/bench/programs.sh
. /selftests/daemon/bench/programs.sh
set -e

ROUNDS=${ROUNDS:-1}
PHASE_S=24
phases=1
results=$tmp/results

start_mix() {
	case $1 in
	uniform+loop)
		budget=96
		synthetic a --size 64M
		synthetic b --size 200M --pattern loop
		;;
	loop+zipf)
		budget=80
		synthetic a --size 48M --pattern loop
		synthetic b --size 128M --pattern zipf
		;;
	redis+scan)
		budget=64
		redis a 40
		scan b 192
		;;
	sqlite+redis)
		budget=64
		sqlite a 40
		redis b 96
		;;
	role-swap)
		budget=64 phases=2
		synthetic a --size 40M --then-size 128M --then-pattern loop
		synthetic b --size 128M --pattern loop --then-size 40M
		;;
	*) echo "there is no mix \"$1\"" && exit 2 ;;
	esac
}

snapshot() {
	read -r _now _ </proc/uptime
	echo "$_now $(work a) $(work b) $(refaults .)"
}

# measure SIDE COMMAND...: records the rates of a, b and the refaults.
measure() {
	_side=$1 _before=$(snapshot)
	shift
	"$@"
	echo "$_before $(snapshot)" | awk -v side="$_side" '{
		span = $5 - $1
		print side, ($6 - $2) / span, ($7 - $3) / span, ($8 - $4) / span
	}' | tee -a "$results" | sed 's/^/# /'
}

swap_roles() {
	cat "$CGROUP_ROOT/$PARENT"/[ab]/cgroup.procs | xargs kill -USR1
}

both_phases() {
	for _ in 1 2; do
		swap_roles
		sleep $PHASE_S
	done
}

# split EIGHTHS: a's share.
split() {
	knob b memory.high max
	knob a memory.high $((budget * MIB * $1 / 8))
	knob b memory.high $((budget * MIB * (8 - $1) / 8))
}

unsplit() {
	knob a memory.high max
	knob b memory.high max
}

# settle SECONDS: waits, for at most so long, while memory is changing hands.
settle() {
	for _ in $(seq $((2 * $1))); do
		_before=$(knob a memory.current)
		sleep 0.5
		_change=$(($(knob a memory.current) - _before))
		[ "${_change#-}" -gt $((MIB / 8)) ] || break
	done
}

sweep() {
	for eighths in ${SPLITS:-1 2 3 4 5 6 7}; do
		split "$eighths"
		settle 3
		measure "split$eighths" sleep 1
	done
}

# turn SIDE SETTLE_SECONDS: a mix that changes is measured through its changes,
# but for the kernel's turn, in which both tenants thrash throughout.
turn() {
	if [ $phases = 1 ] || [ "$1" = kernel ]; then
		settle "$2"
		measure "$1" sleep 4
	else
		measure "$1" both_phases
	fi
}

# The seconds since boot, and the nanoseconds of pathmmd's main thread.
busy() {
	read -r _now _ </proc/uptime
	read -r _busy _ <"/proc/$daemon/schedstat"
	echo "$_now $_busy"
}

summarise() {
	awk -f /selftests/daemon/bench/mixes.awk "$@" "$results"
}

cgroup_create "$PARENT"
start_mix "$1"
for _ in $(seq $phases); do
	sleep 1
	measure alone sleep 2
	[ $phases = 1 ] || swap_roles
done
knob . memory.high "${budget}M"
knob . memory.max "${budget}M"
knob . memory.high max
for _ in $(seq $phases); do
	sweep
	[ $phases = 1 ] || swap_roles
done
best=$(summarise -v want=best)

for _ in $(seq "$ROUNDS"); do
	split "$best"
	turn fixed 30
	unsplit
	sleep 1
	turn kernel 4
	# shellcheck disable=SC2086
	daemon_start --budget "${budget}M" ${DAEMON_FLAGS-} "$PARENT/a" "$PARENT/b"
	sleep $((phases == 1 ? 12 : 8))
	before=$(busy)
	turn pathmmd 30
	echo "# limits in MiB: $(($(knob a memory.high) / MIB)) $(($(knob b memory.high) / MIB))"
	echo "$before $(busy)" |
		awk '{ printf "# pathmmd took %.1f%% of a CPU\n", ($4 - $2) / ($3 - $1) / 1e7 }'
	daemon_stop
	[ -z "${DAEMON_FLAGS-}" ] || cat "$log"
done
summarise -v mix="$1" -v budget="$budget"
