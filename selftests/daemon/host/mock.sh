# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154,SC2034
# pathmmd, under the sanitizers, on directories that stand in for the kernel.

# shellcheck source=selftests/lib.sh
. selftests/lib.sh
# shellcheck source=selftests/cli/mock.sh
. selftests/cli/mock.sh
CGROUP_ROOT=$PATHMM_CGROUP_ROOT DEBUGFS=$PATHMM_DEBUGFS
PARENT=. POLL=0.05 INTERVAL=20ms
# shellcheck source=selftests/daemon/lib.sh
. selftests/daemon/lib.sh

export PATHMM_NO_BPF=1 PATHMM_PROC="$tmp/proc"
mkdir -p "$PATHMM_PROC/sys/kernel/random"
echo 11111111-2222-3333-4444-555555555555 >"$PATHMM_PROC/sys/kernel/random/boot_id"
echo 'SwapTotal: 1000000 kB' >"$PATHMM_PROC/meminfo"
config=$tmp/pathmmd.conf

# mock NAME: it uses 4 MiB, and its misses fall in a line to none at 64 MiB.
mock() {
	mock_attached "$1" $((4 * MIB))
	knob "$1" memory.low 0
	knob "$1" memory.min 0
	knob "$1" memory.stat "anon 0"
}

# configure LINE...
configure() {
	printf '%s\n' "$@" >"$config"
}
