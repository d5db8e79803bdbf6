#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Usage: programs.sh PERCENTS PROGRAM...
# The guest's half of bench/pager-programs. Each program runs once without a limit,
# and then twice in each percentage of its peak. Its output must stay the same.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
require_module
require_swap

# Six epochs of gradient descent, in batches, over 48 MiB of examples.
EPOCHS='
import numpy
examples = numpy.arange(6 << 21, dtype="f").reshape(-1, 256)
numpy.remainder(examples[:, :8], 7, out=examples[:, :8])
weights = numpy.zeros(256, "f")
for epoch in range(6):
    for start in range(0, len(examples), 256):
        batch = examples[start:start + 256]
        weights -= 1e-19 * ((batch @ weights - 1) @ batch)
print(weights.sum())
'

# Ten steps of conjugate gradients, with a banded matrix and five vectors.
SOLVER='
import numpy, scipy.sparse, scipy.sparse.linalg
size = 400000
bands = numpy.full((11, size), -1.0)
bands[5] = 10
matrix = scipy.sparse.dia_matrix((bands, range(-5, 6)), (size, size))
print(scipy.sparse.linalg.cg(matrix, numpy.ones(size), atol=0, maxiter=10)[0].sum())
'

# packed COMMAND...: one of those from pack-programs.
packed() {
	chroot /programs "$@"
}

# Makes the input, outside the cgroup.
prepare() {
	case $program in
	sqlite)
		sqlite3 /mnt/data "PRAGMA journal_mode = off; CREATE TABLE t (a, b);
			WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 50000)
			INSERT INTO t SELECT i, zeroblob(950) FROM n"
		;;
	grep) cp -r /programs/usr/include/linux /mnt/data ;;
	numpy | scipy) ;;
	sort) packed dash -c 'seq -f %0200.0f 100000 | rev >/mnt/data' ;;
	*) echo "there is no program \"$program\"" >&2 && exit 2 ;;
	esac >/dev/null
	sync
}

# shellcheck disable=SC2016 # The inner shell expands it.
work() {
	case $program in
	sqlite) for pass in 1 2 3 4 5 6 7 8; do
		echo "SELECT sum(a % $pass), sum(length(b)) FROM t;"
	done | sqlite3 /mnt/data ;;
	grep) packed dash -c 'for word in a b c d e f g h; do grep -rc "ioctl_$word" /mnt/data; done' ;;
	numpy) packed python3 -c "$EPOCHS" ;;
	scipy) packed python3 -c "$SOLVER" ;;
	sort) packed sort -S 100M /mnt/data ;;
	esac
}

# run LIMIT [pager]: sets $mib, $seconds and $peak.
run() {
	# Empties the scratch disk's cache.
	[ ! -e /mnt/data ] ||
		{ umount /programs/mnt /mnt && mount "$scratch" /mnt && mount -o bind /mnt /programs/mnt; } || exit
	cgroup_create job "memory.max=$1"
	if [ "${2-}" ]; then
		# shellcheck disable=SC2086
		pathmm pager ${PAGER_FLAGS-} job 2>"$tmp/said" &
		pager=$!
		wait_until 120 grep -q ready "$tmp/said" >&2 || exit
	fi
	kib=$(value_of pgpgin /proc/vmstat)
	read -r began _ </proc/uptime
	(echo 0 >"$CGROUP_ROOT/job/cgroup.procs" && work) | md5sum >"$tmp/output"
	read -r ended _ </proc/uptime
	mib=$((($(value_of pgpgin /proc/vmstat) - kib) / 1024))
	seconds=$(awk "BEGIN { print $ended - $began }")
	read -r peak <"$CGROUP_ROOT/job/memory.peak"
	if [ "${2-}" ]; then
		kill "$pager" && wait "$pager"
		sed '/ready/d; s/^/# /' "$tmp/said"
	fi
	cgroup_remove job
	[ "$1" != max ] || cp "$tmp/output" "$tmp/expected"
	cmp "$tmp/output" "$tmp/expected" >&2 || { echo "$program failed in $1 bytes" >&2 && exit 1; }
}

mkdir -p /programs/mnt /programs/dev /programs/tmp
tar -xf /programs.tar -C /programs && rm /programs.tar &&
	mount -o bind /mnt /programs/mnt && mount -o bind /dev /programs/dev || exit
scratch=$(awk '$2 == "/mnt" { print $1 }' /proc/mounts)
percents=$1
shift
for program; do
	prepare
	run max
	whole=$peak
	echo "# $program: $((whole >> 20)) MiB at its peak, $seconds s"
	for percent in $percents; do
		run $((whole * percent / 100))
		stock_mib=$mib stock_seconds=$seconds
		run $((whole * percent / 100)) pager
		echo "$(uname -r | cut -d. -f1,2) $program $percent $stock_mib $mib $stock_seconds $seconds"
	done
	rm -rf /mnt/data
done
