#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The guest's half of bench/pager-mix: two loops, neither of which can fit. A score
# is the sum of their rates, each as a share of its rate while neither has a limit.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
# shellcheck source=selftests/daemon/lib.sh
. "$(dirname "$0")/../../daemon/lib.sh"
require_module
require_swap
set -e

BUDGET=$((64 * MIB))
# Multiplications for each page.
WORK=1000

# measure SIDE SECONDS
measure() {
	_before="$(progress a) $(progress b)"
	sleep "$2"
	echo "$_before $(progress a) $(progress b)" \
		"$(knob a memory.current) $(knob b memory.current)" | awk -v side="$1" '{
		printf "%s %.0f %.0f %.0f %.0f\n", side, ($6 - $2) / ($5 - $1),
			($8 - $4) / ($7 - $3), $9 / 1048576, $10 / 1048576
	}' | tee -a "$tmp/results"
}

# split EIGHTHS: a's share.
split() {
	knob a memory.high $((BUDGET * $1 / 8))
	knob b memory.high $((BUDGET * (8 - $1) / 8))
}

# managed SIDE OPTION...: from an even split.
managed() {
	_side=$1
	shift
	split 4
	knob . memory.high $BUDGET
	knob a memory.high max
	knob b memory.high max
	# shellcheck disable=SC2086
	daemon_start --budget $BUDGET ${DAEMON_FLAGS-} "$@" "$PARENT/a" "$PARENT/b"
	sleep 2
	knob . memory.high max
	sleep 23
	measure "$_side" 8
	daemon_stop
	[ -z "${DAEMON_FLAGS-}" ] || sed 's/^/# /' "$log"
}

cgroup_create "$PARENT"
tenant a --size 64M --pattern loop --work "$WORK"
tenant b --size 96M --pattern loop --work "$WORK"
started a b
sleep 0.2
echo "# side; touches a second of a and b; their MiB at the end"
measure alone 1
for eighths in ${EIGHTHS:-7 6 5 4 3 2 1}; do
	split "$eighths"
	sleep 1
	measure "fixed$eighths" 3
done
managed pagers --pager auto
awk '$1 == "alone" { a = $2; b = $3; next }
	{ score = $2 / a + $3 / b }
	$1 ~ /^fixed/ && score > best { best = score; side = $1 }
	END { printf "pathmmd with pagers scores %.2f, and the best split (%s) %.2f: %.2f times\n",
		score, side, best, score / best }' "$tmp/results"
