#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The configuration file, the flags and the journal's format.
# shellcheck source=selftests/daemon/host/mock.sh disable=SC2317
. "$(dirname "$0")/mock.sh"

# refuses PATTERN LINE...
refuses() {
	pattern=$1
	shift
	configure "$@"
	exits 2 "pathmmd.conf$pattern" pathmmd --check --config "$config"
}

reads_as_plain() {
	equal "$(pathmmd --check --config "$config" | sed 2d)" \
		"goal fair, budget 1.50 GiB, slowdown 1%, interval 1 s, mode manage
a b/*: min 64.0 MiB, max max, weight 2, priority 0, slowdown 1%, pager off, prefetch off"
}

configure '[pathmmd]' 'goal = fair' 'budget = 1.5G' '[cgroup a b/*]' 'min = 64M' 'weight = 2'
check "a plain file is read" reads_as_plain
printf '\357\273\277; note\r\n\r\n [PathMMd] \r\nGoal: FAIR # why\r\n\tbudget="1.5 gib"\r\n%s' \
	'[Cgroup "a b/*"]
  min=64m
  weight=2' >"$config"
check "so is one with a BOM, CRLF, comments, quotes and capitals" reads_as_plain
configure '[pathmmd]' '~goal~=~fair~#~why' 'budget = 1.5~G~' '[cgroup~a~b/*]' 'min=64M' 'weight=2'
sed -i "s/~/$(printf '\302\240')/g" "$config"
check "and one with no-break spaces" reads_as_plain
check "times take their units" exits 0 'horizon 36 hours, miss-cost 8000 us' \
	pathmmd --check --config "$config" --horizon 1.5d --miss-cost 8ms
check "the unit runs nothing that the package lacks" equal \
	"$(sed -n 's/^Exec[A-Za-z]*=\([^ ]*\).*/\1/p' userspace/daemon/pathmmd.service.in | sort -u | xargs)" \
	'/bin/sh @SBINDIR@/pathmmd'
check "the shipped file only observes" exits 0 'mode observe' \
	pathmmd --check --config userspace/daemon/pathmmd.conf
check "flags override the file" exits 0 'budget 2.00 GiB' \
	pathmmd --check --config "$config" --budget 2G

check "an unknown key" refuses ':2: unknown key "bugdet"; use one of goal, budget' '' 'bugdet = 1G'
check "a size without its unit" refuses ':1: budget cannot be "96"; give a size' 'budget = 96'
check "a horizon without its unit" refuses ':1: horizon cannot be "1"; give none' 'horizon = 1'
check "a misplaced key" refuses ':2: "min" is misplaced; put it under' '[pathmmd]' 'min = 1G'
check "an unknown section" refuses ':1: unknown section \[db\]; write' '[db]'
check "a line without a value" refuses ':1: "fair" is no setting' fair
check "crossed bounds" refuses ':3: min .* is above max' '[cgroup a]' 'min = 2G' 'max = 1G'
check "no budget" refuses ': the goal throughput needs a budget' '[cgroup a]'
check "a minimum over the budget" refuses ': a min of .* exceeds' 'budget = 1G' '[cgroup a]' 'min = 2G'
head -c 1100000 /dev/zero | tr '\0' '\n' >"$config"
check "an oversized file" exits 2 'is over 1 MiB' pathmmd --check --config "$config"
check "a missing cgroup" exits 1 'there is no cgroup "absent"' \
	pathmmd --state-dir "$tmp/state" --budget 1G absent
check "a missing module" exits 1 'not loaded; run "modprobe' env PATHMM_SYSFS="$tmp/none" \
	pathmmd --state-dir "$tmp/state" --budget 1G absent

# journal SED_SCRIPT: the fixture, with the inode numbers of these directories.
journal() {
	knob db memory.high $((20 * MIB))
	knob db memory.low $((10 * MIB))
	knob "web pool" memory.high $((20 * MIB))
	sed -e "s/^id=101 /id=$(stat -c %i "$CGROUP_ROOT/db") /" \
		-e "s/^id=102 /id=$(stat -c %i "$CGROUP_ROOT/web pool") /" -e "$1" \
		selftests/compat/0.1.0/journal-1 >"$tmp/state/journal"
}

restore() {
	pathmmd --state-dir "$tmp/state" --restore
}

mock db
mock "web pool"
journal 's/^boot 1/boot 9/'
restore
check "a journal of another boot changes nothing" limit_within db 20 20
journal 's/^id=[0-9]* /id=1 /'
restore 2>/dev/null
check "nor does one of an earlier cgroup of that name" limit_within db 20 20
journal '1s/1$/2/'
check "a later version is refused" exits 1 'journal:1: damaged, or from a later' restore
check "and is kept" test -s "$tmp/state/journal"
ktap_finish
