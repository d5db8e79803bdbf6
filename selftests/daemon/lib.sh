# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154,SC2034
# For the tests, the benchmarks and the demonstration of pathmmd. Source it after
# ../lib.sh. Tenants are the children of the cgroup $PARENT.

PARENT=${PARENT:-pathmmd-test}
MIB=1048576
log=$tmp/pathmmd.log
daemon=

# Tenants

# knob TENANT FILE [VALUE]: reads or writes. The tenant "." is the parent.
knob() {
	if [ $# = 3 ]; then
		echo "$3" >"$CGROUP_ROOT/$PARENT/$1/$2"
	else
		read -r _value <"$CGROUP_ROOT/$PARENT/$1/$2" && echo "$_value"
	fi
}

# counter TENANT FILE KEY
counter() {
	value_of "$3" "$CGROUP_ROOT/$PARENT/$1/$2"
}

refaults() {
	awk '/^workingset_refault/ { sum += $2 } END { print sum }' \
		"$CGROUP_ROOT/$PARENT/$1/memory.stat"
}

# tenant NAME PAGETOUCH_OPTION...: creates the cgroup unless it exists.
tenant() {
	_tenant=$1
	shift
	[ -d "$CGROUP_ROOT/$PARENT/$_tenant" ] || cgroup_create "$PARENT/$_tenant"
	rm -f "$tmp/$_tenant.touches"
	cgroup_start "$PARENT/$_tenant" pagetouch --log "$tmp/$_tenant.touches" "$@" >/dev/null
}

# started TENANT...: waits until each has filled its memory.
started() {
	for _tenant; do
		wait_until 180 test -s "$tmp/$_tenant.touches" || return
	done
}

# harden TENANT MIB: once the filling is over, a memory.max replaces its memory.high.
harden() {
	eventually usage_within "$1" 0 $(($2 - 1)) &&
		knob "$1" memory.max "$2M" && knob "$1" memory.high max
}

# progress TENANT: the time, and the work that it had done by then.
progress() {
	tail -n 2 "$tmp/$1.touches" | head -n 1
}

# rate TENANT SECONDS: work a second, over the end of its own log.
rate() {
	tail -n $(($2 * 25)) "$tmp/$1.touches" | awk -v span="$2" '
		NF == 2 { time[++n] = $1; work[n] = $2 }
		END {
			for (i = --n; i > 1 && time[n] - time[i] < span; i--);
			printf "%.0f\n", (i < n ? (work[n] - work[i]) / (time[n] - time[i]) : 0)
		}'
}

has_done_more() {
	[ "$(progress "$1" | cut -d ' ' -f 2)" -gt $(($2 + 1000)) ]
}

keeps_running() {
	eventually has_done_more "$1" "$(progress "$1" | cut -d ' ' -f 2)"
}

# usage_within TENANT LOW HIGH: its memory.current, in MiB.
usage_within() {
	within $(($(knob "$1" memory.current) / MIB)) "$2" "$3"
}

# limit_is TENANT VALUE
limit_is() {
	equal "$(knob "$1" memory.high)" "$2"
}

has_limit() {
	[ "$(knob "$1" memory.high)" != max ]
}

# limit_within TENANT LOW HIGH: its memory.high, in MiB.
limit_within() {
	_limit=$(knob "$1" memory.high)
	[ "$_limit" = max ] || _limit=$((_limit / MIB))
	within "$_limit" "$2" "$3"
}

# The daemon

# daemon_start OPTION...: sets $daemon, and empties $log.
daemon_start() {
	: >"$log"
	pathmmd --state-dir "$tmp/state" "$@" >>"$log" 2>&1 &
	daemon=$!
}

# daemon_stop [SIGNAL]: returns its status.
daemon_stop() {
	[ "$daemon" ] || return 0
	kill -"${1:-TERM}" "$daemon"
	set -- "$daemon"
	daemon=
	wait "$1"
}

at_exit daemon_stop

# logged PATTERN: waits for it in the log.
logged() {
	eventually grep -Eq -- "$1" "$log"
}

# eventually COMMAND...: shows the log if it never holds.
eventually() {
	wait_until "${PATIENCE:-60}" "$@" && return
	tail -n 40 "$log"
	return 1
}

# steadily SECONDS COMMAND...: "throughout", which shows the log if it fails.
steadily() {
	throughout "$@" && return
	tail -n 40 "$log"
	return 1
}

# epochs COUNT: waits for so many more, from a verbose daemon.
epochs() {
	_epoch=$(sed -n 's/.*: epoch \([0-9]*\):.*/\1/p' "$log" | tail -n 1)
	logged ": epoch $((${_epoch:-0} + $1)):"
}

# daemon_quick OPTION...: with short epochs and a short horizon.
daemon_quick() {
	daemon_start --verbose --interval "${INTERVAL:-200ms}" --horizon 100ms "$@"
}

not() {
	! "$@"
}
