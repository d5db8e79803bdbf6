#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Files that a release wrote open whole.
# shellcheck source=selftests/compat/host/mock.sh
. "$(dirname "$0")/mock.sh"
require_program jq

# Recordings

# The module's own curve of this run, uniform writes to 16 MiB, is beside it.
gives_curve() {
	equal "$(cells capacity --curve -f "$(awk '!/^#/ && $1 { print $1 / 4096 }' "$1.mrc" |
		paste -sd ,)" "$1.pmm")" "$(awk '!/^#/ && $1 { print $2 }' "$1.mrc" | xargs)"
}

check "a recording gives the module's curve" gives_curve "$first/uniform-v1"
check "it names its mappings" exits 0 '\[stack\]' \
	pathmm sim --lifetimes=pages -f 8M "$first/uniform-v1.pmm"

# Three rounds over a region "table" of 4 MiB, in 3 MiB, with faults timed by BPF.
# plugin.sh finds that region and the phases.
hinted=$first/hinted-v1.pmm
check "another has the 2095 references, at one in 4, that the recorder counted" \
	equal "$(cells references,cold -p lru -f 3M "$hinted")" "8380 1140"
check "its writes and its CPU time" \
	equal "$(cells writebacks,time_ns -p lru -f 3M -c 100us "$hinted")" "2316 2238442000"
check "its program" exits 0 /out/hinted cells region --lifetimes=pages -p lru -f 1M "$hinted"
check "its end" equal "$(pathmm sim -q -p lru -f 3M "$hinted" 2>&1 >/dev/null)" ""
pathmm report -q -o page.html "$hinted"
check "its kernel" grep -qF 6.12.122+deb12-amd64 page.html
check "and its faults" grep -qF '"costSource":"measured"' page.html

# Saved curves

curve=$first/loop-v1.mrc
check "a saved curve has every row" equal \
	"$(pathmm mrc --tsv -i "$curve" | sed 1d | cut -f -5 | tr '\t' ' ')" "$(grep -v '^#' "$curve")"
pathmm mrc --json -i "$curve" | jq -r 'to_entries[] | "# \(.key) \(.value)"' >header
check "and its whole header" includes "$(grep '^#' "$curve")" header

# Journals

# The fixture gets the inode numbers of these directories.
mock db
mock "web pool"
echo 10485760 >cgroup/db/memory.low
mkdir state
sed -e "s/^id=101 /id=$(stat -c %i cgroup/db) /" \
	-e "s/^id=102 /id=$(stat -c %i "cgroup/web pool") /" "$first/journal-1" >state/journal
check "a journal opens" pathmmd --state-dir state --restore
check "its limits are restored" equal "$(awk '{ print $1 }' cgroup/db/memory.high \
	cgroup/db/memory.low "cgroup/web pool/memory.high" | xargs)" "max 0 1073741824"
check "it detaches what it attached" equal "$(cat sysfs/detach)" /db
check "it is then removed" test ! -e state/journal
ktap_finish
