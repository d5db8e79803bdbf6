# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2034
# Sourced by each kselftest, and by shell tests on the host:
#
#	. "$(dirname "$0")/../lib.sh"
#	require_module
#	cgroup_create one
#	check "it starts" wait_until 30 has_started one
#	warm_up 2
#	check "its size is right" throughout 3 size_within one 7 9
#	ktap_finish
#
# A cgroup is named by its path below the root, as in "one" or "one/child".

KSFT_SKIP=4
SYSFS=${PATHMM_SYSFS:-/sys/kernel/pathmm}
DEBUGFS=${PATHMM_DEBUGFS:-/sys/kernel/debug/pathmm}
CGROUP_ROOT=$(awk '$3 == "cgroup2" { print $2; exit }' /proc/mounts)

_count=0 _failures=0 _planned='' _begun='' _at_exit='' _depth=0 _deadlines=''

# Cleaning up

# at_exit SHELL_TEXT: the last one given runs first.
at_exit() {
	_at_exit="$1
$_at_exit"
}

trap 'set +e; eval "$_at_exit"' EXIT
trap 'exit 1' HUP INT TERM

# A scratch directory.
tmp=$(mktemp -d)
# shellcheck disable=SC2016
at_exit 'rm -rf "$tmp"'

# KTAP

_begin() {
	[ "$_begun" ] || echo "KTAP version 1"
	_begun=yes
}

_result() {
	_begin
	_count=$((_count + 1))
	printf '%s %d %s\n' "$1" "$_count" "$2"
}

# ktap_plan COUNT: optional. Without it, ktap_finish prints the plan.
ktap_plan() {
	_begin
	_planned=$1
	echo "1..$1"
}

ktap_diag() {
	_begin
	printf '%s\n' "$*" | sed 's/^/# /'
}

ktap_pass() {
	_result ok "$1"
}

# ktap_fail NAME [REASON]
ktap_fail() {
	[ -z "${2-}" ] || ktap_diag "$2"
	_failures=$((_failures + 1))
	_result "not ok" "$1"
}

# ktap_skip NAME REASON
ktap_skip() {
	_result ok "$1 # SKIP ${2-}"
}

ktap_skip_all() {
	_begin
	echo "1..0 # SKIP $1"
	exit $KSFT_SKIP
}

ktap_finish() {
	[ "$_planned" ] || ktap_plan "$_count"
	[ "$_failures" = 0 ] && [ "$_planned" = "$_count" ]
	exit
}

# check NAME COMMAND...: passes if COMMAND does. It runs in this shell, and
# what it prints becomes diagnostics. The file $PATHMM_PROGRESS is told at once.
check() {
	_name=$1
	shift
	[ -z "${PATHMM_PROGRESS-}" ] || echo "${0##*selftests/}: $_name" >>"$PATHMM_PROGRESS"
	if "$@" >"$tmp/.check" 2>&1; then _status=0; else _status=$?; fi
	_begin
	awk '{ print "# " $0 }' "$tmp/.check"
	if [ "$_status" = 0 ]; then
		ktap_pass "$_name"
	else
		ktap_fail "$_name" "status $_status from: $*"
	fi
}

# Conditions, for check and wait_until

# equal ACTUAL EXPECTED
equal() {
	[ "$1" = "$2" ] && return
	printf 'got:      %s\nexpected: %s\n' "$1" "$2"
	return 1
}

# within VALUE LOW HIGH
within() {
	awk -v x="$1" -v low="$2" -v high="$3" \
		'BEGIN { exit !(x == x + 0 && x >= low + 0 && x <= high + 0) }' && return
	echo "\"$1\" is not within $2 to $3"
	return 1
}

# exits STATUS PATTERN COMMAND...: COMMAND ends with STATUS, and its output or
# its errors match the extended regular expression.
exits() {
	_wanted=$1 _pattern=$2
	shift 2
	if _output=$("$@" 2>&1); then _got=0; else _got=$?; fi
	[ "$_got" = "$_wanted" ] && printf '%s\n' "$_output" | grep -Eq -- "$_pattern" &&
		return
	printf 'wanted status %s and /%s/, got %s and:\n%s\n' "$_wanted" "$_pattern" \
		"$_got" "$_output"
	return 1
}

# Whole seconds since boot.
uptime_s() {
	read -r _uptime _ </proc/uptime
	echo "${_uptime%.*}"
}

# wait_until SECONDS COMMAND...: polls every $POLL seconds, and shows what the
# last try printed. COMMAND may itself wait, so each depth has its own state.
# This is for states: a wrong figure would pass as it crossed its band.
wait_until() {
	_depth=$((_depth + 1))
	_deadlines="$(($(uptime_s) + $1)) $_deadlines"
	shift
	_poll "$@"
	set -- $?
	_depth=$((_depth - 1)) _deadlines=${_deadlines#* }
	return "$1"
}

_poll() {
	until "$@" >"$tmp/.wait$_depth" 2>&1; do
		read -r _uptime _ </proc/uptime
		if [ "${_uptime%.*}" -gt "${_deadlines%% *}" ]; then
			cat "$tmp/.wait$_depth"
			echo "timed out waiting for: $*"
			return 1
		fi
		sleep "${POLL:-0.25}"
	done
	cat "$tmp/.wait$_depth"
}

# Figures: a warm-up that does not depend on them, and then a whole span.

# warm_up SECONDS
warm_up() {
	sleep $(($1 * ${PATHMM_SLOWNESS:-1}))
}

_read_centiseconds() {
	read -r _uptime _ </proc/uptime
	# The 1 keeps "08" from being octal.
	_centiseconds=$((${_uptime%.*} * 100 + 1${_uptime#*.} - 100))
}

# throughout SECONDS COMMAND...: COMMAND holds now, every $POLL seconds, and at the
# end. Shows what the last reading printed.
throughout() {
	_read_centiseconds
	_span_began=$_centiseconds _span=$(($1 * 100 * ${PATHMM_SLOWNESS:-1})) _elapsed=0
	shift
	while "$@" >"$tmp/.reading" 2>&1; do
		if [ "$_elapsed" -ge "$_span" ]; then
			cat "$tmp/.reading"
			return 0
		fi
		sleep "${POLL:-0.25}"
		_read_centiseconds
		_elapsed=$((_centiseconds - _span_began))
	done
	cat "$tmp/.reading"
	echo "failed $((_elapsed * 10)) ms into a span of $((_span * 10)) ms: $*"
	return 1
}

# Prerequisites: each skips the whole test if it is not met.

require_root() {
	[ "$(id -u)" = 0 ] || ktap_skip_all "must run as root"
}

require_program() {
	for _program; do
		command -v "$_program" >/dev/null || ktap_skip_all "$_program is not in PATH"
	done
}

require_swap() {
	[ "$(wc -l </proc/swaps)" -gt 1 ] || ktap_skip_all "needs swap"
}

require_cgroups() {
	require_root
	grep -qsw memory "$CGROUP_ROOT/cgroup.controllers" ||
		ktap_skip_all "needs cgroup v2 with the memory controller"
}

load_module() {
	[ ! -d "$SYSFS" ] || return 0
	if [ "${PATHMM_KO-}" ]; then
		insmod "$PATHMM_KO"
	else
		modprobe pathmm
	fi
}

require_module() {
	require_cgroups
	if ! load_module; then
		# A module that was handed to us has to load.
		[ -z "${PATHMM_KO-}" ] || exit 1
		ktap_skip_all "no pathmm module; install it or set PATHMM_KO"
	fi
	[ -d "$DEBUGFS" ] || ktap_skip_all "debugfs is not mounted"
}

# set_until_exit FILE VALUE: for sysctls and for sysfs, "a [b] c" included.
set_until_exit() {
	at_exit "echo '$(sed 's/.*\[\(.*\)\].*/\1/' "$1")' >'$1'"
	echo "$2" >"$1"
}

# Cgroups

# cgroup_create CGROUP [FILE=VALUE...]: with the memory controller. At exit its
# processes are killed and it is removed.
cgroup_create() {
	_dir=$CGROUP_ROOT/${1#/}
	echo +memory >"${_dir%/*}/cgroup.subtree_control" && mkdir "$_dir" || return
	at_exit "cgroup_remove '$1'"
	shift
	for _setting; do
		echo "${_setting#*=}" >"$_dir/${_setting%%=*}" || return
	done
}

# cgroup_create_tight CGROUP SIZE [FILE=VALUE...]: for a workload that needs more.
# At a memory.max, the kernel would kill it whenever the disk fell behind.
cgroup_create_tight() {
	_tight=$1 _size=$2
	shift 2
	cgroup_create "$_tight" "memory.high=$_size" "$@"
}

# cgroup_start CGROUP COMMAND...: in the background; $! is its process.
cgroup_start() {
	_cgroup_exec "$@" &
}

# cgroup_run CGROUP COMMAND...
cgroup_run() {
	(_cgroup_exec "$@")
}

_cgroup_exec() {
	echo 0 >"$CGROUP_ROOT/${1#/}/cgroup.procs" || exit
	shift
	exec "$@"
}

cgroup_is_empty() {
	grep -q '^populated 0' "$CGROUP_ROOT/${1#/}/cgroup.events"
}

cgroup_kill() {
	echo 1 >"$CGROUP_ROOT/${1#/}/cgroup.kill"
	cgroup_is_empty "$1" || wait_until 60 cgroup_is_empty "$1"
}

cgroup_remove() {
	[ -d "$CGROUP_ROOT/${1#/}" ] || return 0
	cgroup_kill "$1"
	find "$CGROUP_ROOT/${1#/}" -depth -type d -exec rmdir {} +
}

# The module's files

# debugfs_dir CGROUP
debugfs_dir() {
	echo "$DEBUGFS/$(stat -c %i "$CGROUP_ROOT/${1#/}")"
}

# value_of KEY FILE: from "key value" or "# key value" lines.
value_of() {
	awk -v key="$1" '{ sub(/^# /, "") } $1 == key { print $2; exit }' "$2"
}
