# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2034
# What the module's kselftests share. Each cgroup runs one pagetouch, whose own
# count of touches is the truth that curves are held against.

here=${here:-$(dirname "$0")}
# shellcheck source=selftests/lib.sh
. "$here/../lib.sh"
require_module
require_program pagetouch

MIB=1048576
SLOWNESS=${PATHMM_SLOWNESS:-1}
PATIENCE=$((${PATHMM_PATIENCE:-100} * SLOWNESS))
POLL=$((SLOWNESS / 2)).5
# For tests of what is seen, not of what it costs: many run side by side.
QUICK="budget_ppm=$((80000 * SLOWNESS)) epoch_ms=400"
# For one curve of a gentle workload. In the guest's few seconds, chance alone would
# carry a coarser sample out of the band. A fixed tick rules out bursts, which
# mislead where the CPUs take turns.
FINE="rate=4 tick_us=20000 epoch_ms=400"
GENTLE="--work 0 --rate 12000"
# Seconds of a workload that no curve is judged by, while the sampler finds its pace.
CURVE_WARM_UP=2
[ "$SLOWNESS" = 1 ] ||
	set_until_exit "$SYSFS/budget_ppm" $(($(cat "$SYSFS/budget_ppm") * SLOWNESS))

# track CGROUP [OPTION...]: without the workload's own text, which is in no closed form,
# and which another cgroup has cached.
track() {
	_cgroup=$1
	shift
	[ -d "$CGROUP_ROOT/$_cgroup" ] || cgroup_create "$_cgroup"
	echo "foreign=skip $* /$_cgroup" >"$SYSFS/attach"
}

log_of() {
	echo "$tmp/$(echo "$1" | tr / _).log"
}

# start CGROUP PAGETOUCH_OPTION...
start() {
	_cgroup=$1
	shift
	_log=$(log_of "$_cgroup")
	rm -f "$_log" "$_log.changed"
	cgroup_start "$_cgroup" pagetouch --log "$_log" "$@" >/dev/null
}

# gently CGROUP PAGETOUCH_OPTION...: tracks it and starts a slow workload.
gently() {
	track "$1" "$QUICK"
	_cgroup=$1
	shift
	# shellcheck disable=SC2086
	start "$_cgroup" $GENTLE "$@"
}

# finely CGROUP PAGETOUCH_OPTION...: the same, for a curve of mapped memory.
finely() {
	track "$1" "$FINE"
	_cgroup=$1
	shift
	# shellcheck disable=SC2086
	start "$_cgroup" $GENTLE "$@"
}

has_started() {
	[ -s "$(log_of "$1")" ]
}

# run_for SECONDS CGROUP...: a warm-up, from when the last workload has filled its memory.
run_for() {
	_seconds=$1
	shift
	for _cgroup; do
		soon has_started "$_cgroup" || return
	done
	warm_up "$_seconds"
}

# stat_of CGROUP KEY
stat_of() {
	value_of "$2" "$(debugfs_dir "$1")/stat"
}

# stat_within CGROUP KEY LOW HIGH
stat_within() {
	within "$(stat_of "$1" "$2")" "$3" "$4"
}

# stat_mib CGROUP KEY LOW HIGH
stat_mib() {
	stat_within "$1" "$2" $(($3 * MIB)) $(($4 * MIB))
}

# stat_is CGROUP KEY VALUE
stat_is() {
	equal "$(stat_of "$1" "$2")" "$3"
}

# take_curve CGROUP MOST_FLOOR_BYTES: a copy, which must cover two seconds or more.
take_curve() {
	cat "$(debugfs_dir "$1")/mrc" >"$tmp/mrc" || return
	awk -v most="$2" '
		!/^#/ { exit }
		$2 == "window_ns" { window = $3 }
		$2 == "floor_bytes" { floor = $3 }
		END {
			if (window >= 2e9 && floor != "" && floor <= most + 0)
				exit
			print "the window is " window " ns, and the floor " floor " bytes"
			exit 1
		}' "$tmp/mrc"
}

# compare_taken CGROUP PATTERN MIB [COLUMN]: leaves in $tmp/errors what compare.awk
# makes of that copy.
compare_taken() {
	# Lets the log pass the window's end.
	sleep 0.1
	awk -v pattern="$2" -v mib="$3" -v column="${4-}" -f "$here/compare.awk" \
		"$(log_of "$1")" "$tmp/mrc" >"$tmp/errors"
}

# compare CGROUP PATTERN MIB [COLUMN]: whatever the floor.
compare() {
	take_curve "$1" 1e18 && compare_taken "$@"
}

# restart_warm_up CGROUP: its workload or its tracker has just changed.
restart_warm_up() {
	tail -n 2 "$(log_of "$1")" | head -n 1 >"$(log_of "$1").changed"
}

# window_is_warm CGROUP: all of it lies after the warm-up, by the workload's clock.
window_is_warm() {
	_since=$(log_of "$1")
	[ ! -e "$_since.changed" ] || _since=$_since.changed
	read -r _since _ <"$_since" || return
	awk -v since="$_since" -v warm_up=$((CURVE_WARM_UP * SLOWNESS)) '
		!/^#/ { exit }
		$2 == "window_ns" { window = $3 }
		$2 == "end_ns" { end = $3 }
		END { exit !((end - window) / 1e9 >= since + warm_up) }' "$(debugfs_dir "$1")/mrc"
}

# is_close CGROUP PATTERN MIB [COLUMN]: the present curve is within 0.03 of the
# closed form, from a floor of at most a quarter of the footprint.
is_close() {
	take_curve "$1" $(($3 * MIB / 4)) && compare_taken "$@" || return
	read -r _mean _floor _at_floor <"$tmp/errors"
	echo "mean error $_mean, floor $_floor, error at the floor $_at_floor"
	within "$_mean" 0 0.03 && within "$_at_floor" -0.05 0.05
}

# soon COMMAND...: for states. A figure takes "throughout".
soon() {
	wait_until "$PATIENCE" "$@"
}

# has_curve CGROUP PATTERN MIB [COLUMN]: judges one window after the warm-up, and
# no other. A failure comes with the sampler's own account.
has_curve() {
	soon window_is_warm "$1" && is_close "$@" && return
	xargs -n 12 <"$(debugfs_dir "$1")/stat"
	return 1
}

# shows NAME CGROUP PATTERN MIB [COLUMN]: one test, after which the cgroup goes.
shows() {
	_test=$1
	shift
	check "$_test" has_curve "$@"
	cgroup_remove "$1"
}

# Sets $disk to a directory whose files are not in memory for good.
require_disk() {
	for disk in "${PATHMM_DISK:-/mnt}" /var/tmp; do
		case $(stat -f -c %T "$disk" 2>/dev/null) in
		'' | tmpfs | ramfs) continue ;;
		esac
		disk=$(mktemp -d "$disk/pathmm.XXXXXX") || continue
		at_exit "rm -rf '$disk'"
		return
	done
	ktap_skip_all "needs a disk file system; set PATHMM_DISK"
}

# Sets $shm to a tmpfs.
mount_tmpfs() {
	shm=$tmp/shm
	mkdir "$shm" && mount -t tmpfs none "$shm"
	at_exit "umount '$shm'"
}

refaults() {
	awk '/^workingset_refault/ { sum += $2 } END { print sum }' \
		"$CGROUP_ROOT/$1/memory.stat"
}

# It would bring in pages that the workload does not touch.
no_readahead() {
	set_until_exit /proc/sys/vm/page-cluster 0
	for _queue in /sys/block/*/queue/read_ahead_kb; do
		set_until_exit "$_queue" 0
	done
}
