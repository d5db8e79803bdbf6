#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# guest: --copy /usr/bin/unshare:/opt/unshare
# attach, mrc, top, pause, resume, doctor and detach, against the real module.
# shellcheck disable=SC2317 # Functions are called through check.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
require_module
require_program pathmm pagetouch

cgroup_create cli-live memory.max=64M
cgroup_start cli-live pagetouch --pattern uniform --size 32M --rate 50000 >/dev/null

# Uniform access misses half as often in half of its footprint.
curve_is_a_line() {
	within "$(value_of window_ns "$(debugfs_dir cli-live)/mrc")" 1e9 1e12 || return
	equal "$(value_of found_touches "$(debugfs_dir cli-live)/mrc")" 0 || return
	within "$(pathmm mrc --tsv cli-live | awk 'NR == 2 { all = $2 }
		NR > 1 && all && $1 >= 16 * 1048576 { print $2 / all; exit }')" 0.4 0.6
}

# Busybox's unshare knows no cgroup namespace.
contained() {
	cgroup_run cli-box env PATHMM_CGROUP_ROOT="$CGROUP_ROOT" /opt/unshare --cgroup "$@"
}

check "doctor finds nothing missing" exits 0 'Nothing required' pathmm doctor cli-live
check "a bad option gets the module's reason" \
	exits 1 'cannot attach /cli-live: .*epochs' pathmm attach -O epochs=1 cli-live
check "attach" pathmm attach -O epoch_ms=250 -O budget_ppm=100000 "$CGROUP_ROOT/cli-live"
check "a double attach fails" exits 1 'already' pathmm attach cli-live
warm_up 6
check "mrc gives the workload's curve" throughout 2 curve_is_a_line
check "the plot has the limit" exits 0 'limit 64.0 MiB: 0 misses/s' pathmm mrc cli-live
check "top lists it" exits 0 '^running .* 64.0M .* /cli-live$' pathmm top --batch
check "pause" pathmm pause cli-live
check "mrc says that it is paused" wait_until 20 exits 0 'note: .*paused' pathmm mrc cli-live
check "resume" pathmm resume cli-live
check "top sees it run again" wait_until 20 exits 0 '^running' pathmm top --batch
check "others are told to become root" \
	exits 1 'run as root' su nobody -s /bin/sh -c "$(command -v pathmm) mrc cli-live"
check "detach" pathmm detach cli-live
check "the curve is gone" exits 1 'not attached' pathmm mrc cli-live
cgroup_create cli-box
check "no path leads out of a container's cgroup namespace" \
	exits 1 'No such file' contained sh -c "echo /cli-live >'$SYSFS/attach'"
check "but attach works from there" contained pathmm attach cli-live
check "a double attach fails there too" exits 1 'already' contained pathmm attach cli-live
check "detach, from there" contained pathmm detach cli-live
ktap_finish
