#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Sizes for work that streams through files. Nothing is read back at any size.
# guest: --cpus 1
# timeout: 200
# shellcheck disable=SC2317 # Called through check.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/cli/sizing_lib.sh
. "$(dirname "$0")/sizing_lib.sh"
require_module
require_program pathmm
grep -q ' /mnt ' /proc/mounts || ktap_skip_all "needs a disk at /mnt"
at_exit 'rm -f /mnt/written /mnt/held'
tracing=${DEBUGFS%/debug/*}/tracing
pauses=$tracing/events/writeback/balance_dirty_pages
[ -d "$pauses" ] || ktap_skip_all "needs tracefs"

burst="dd if=/dev/zero of=/mnt/written bs=64k count=384 2>/dev/null"

# never_sleeps LIMIT: in three bursts, by the kernel's own trace.
never_sleeps() {
	cgroup_create writer "memory.high=$1" && echo >"$tracing/trace" || return
	cgroup_run writer sh -c "for _ in 1 2 3; do rm /mnt/written; $burst; sleep 1; done"
	cgroup_remove writer
	! grep ' pause=[1-9]' "$tracing/trace"
}

set_until_exit "$pauses/enable" 1
size_run sh -c "$burst"
check "a burst of writes gets several times its size" mib_within soft 140 200
check "in which it is not held up" never_sleeps "$(soft)"

# shellcheck disable=SC2016 # Expanded by sh -c.
size_run sh -c 'for _ in $(seq 24); do dd if=/dev/zero bs=64k count=8 conv=fsync; done >/mnt/written 2>&1'
check "one that syncs each small batch gets no such room" mib_within soft 0 16

# What the cgroup holds and does not use must not be mistaken for what it reads ahead.
dd if=/dev/zero of=/mnt/written bs=1M count=16 oflag=direct 2>/dev/null
cgroup_create reader
cgroup_run reader dd if=/dev/zero of=/mnt/held bs=1M count=16 conv=fsync 2>/dev/null
pathmm attach reader && sleep 1
cgroup_run reader dd if=/mnt/written of=/dev/null bs=16k 2>/dev/null
pathmm pause reader && size reader
check "pages that are read ahead are new, not old ones in use" \
	within "$(number_after '"found_touches":')" 0 400
ktap_finish
