#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# pathmm report: its input, its output file and its mistakes.
# shellcheck disable=SC2317 # Called through check.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
pathmm=$(realpath "${PATHMM:-${O:-build}/san/pathmm}")
mkrecording=$(realpath "${O:-build}/report/mkrecording")
cd "$tmp" || exit

report() {
	"$pathmm" report "$@"
}

# profile PAGE FILTER: of the data in it.
profile() {
	sed -n 's|.*<script id="profile"[^>]*>\(.*\)</script>|\1|p' "$1" | jq -r "$2"
}

counts() {
	grep 'id="counts"' "$1"
}

awk 'BEGIN { for (i = 0; i < 3000; i++) print i % 100 }' >loop
check "a page is written" report -o loop.html loop
check "it loads nothing" equal "$(grep -Ec '(src|href)="[^d]|sourceMappingURL|@import' loop.html)" 0

gzip <loop | report -o - - >piped.html
check "a compressed pipe gives the same counts" equal "$(counts piped.html)" "$(counts loop.html)"
{ printf '\357\273\277time,Page\r\n' && awk '{ printf "%d,%d\r\n", NR, $1 }' loop; } >loop.csv
report -o csv.html --column page loop.csv
check "so does a spreadsheet's CSV" equal "$(counts csv.html)" "$(counts loop.html)"

for limit in 200K 50 50%; do
	report -o limit.html -p lru --limit $limit loop
	check "--limit $limit" equal "$(profile limit.html '.subjects[0].simulated.frames')" 50
done

odd=$(printf 'a\377\001b')
cp loop "$odd"
report -o odd.html -p lru "$odd"
check "a name that is not UTF-8 is mended" equal "$(profile odd.html '.subjects[0].path')" \
	"$(printf 'a?\001b')"

# recording FILE CGROUPS REGIONS
recording() {
	awk -v cgroups="$2" -v regions="$3" 'BEGIN {
		print "info 0 1"
		for (c = 1; c <= cgroups; c++) {
			print "cgroup", c, 1, ":/g" c
			for (r = 1; r <= regions; r++) {
				print "region", c, 1, 9, r * 4096, (r + 1) * 4096, ":r" r
				print "access", c, r, 9, r * 4096, 0, r, r, 0, 0
			}
		}
	}' | "$mkrecording" "$1"
}
recording many.pmt 17 100
check "too many cgroups" exits 1 'room for 16 .*--cgroup' report -o x.html many.pmt
report -o some.html --cgroup g3 --cgroup /g17 many.pmt
check "--cgroup chooses" equal "$(profile some.html '[.subjects[].cgroup] | join(" ")')" "/g3 /g17"
check "small regions are merged, and none is lost" \
	equal "$(profile some.html '.subjects[0].regions | "\(map(.pages) | add) \(last.name)"')" \
	"100 [53 smaller regions]"
check "an unknown cgroup" exits 1 'no cgroup "g99"' report -o x.html --cgroup g99 many.pmt
recording none.pmt 1 0
check "a recording without references" report -o none.html none.pmt

check "no page named" exits 64 '-o report.html' report loop
check "no trace named" exits 64 'give a trace' report -o x.html
check "a missing trace" exits 1 'no-such' report -o x.html no-such
check "an unknown policy" exits 1 'odd' report -o x.html -p odd loop
check "too many policies" exits 1 'room for 6' \
	report -o x.html -p mru,fifo,lfu,arc,lirs,clock,dead loop
check "a bad limit" exits 64 '"-3"' report -o x.html --limit -3 loop
check "a program that is none" exits 1 'not an ELF' report -o x.html --program loop loop
check "a directory as the page" exits 1 'name a file' report -o . loop
check "a missing directory" exits 1 'cannot write a/b.html' report -o a/b.html loop
check "a full disk" exits 1 'No space' report -o /dev/full -p lru loop
ln -s loop link
check "the trace is not overwritten" exits 1 'is the trace' report -o link loop

echo old >old.html
{ cat loop && echo oops; } >broken
check "a broken trace names its line" exits 1 '3001' report -o old.html broken
too_large() (
	trap '' XFSZ
	ulimit -f 64
	report -o old.html -p lru loop
)
check "a write that fails midway" exits 1 'cannot write old.html' too_large
check "failures keep the old page, and leave nothing" equal "$(cat old.html* x.html* 2>/dev/null)" old

chmod 640 old.html
ln -s old.html latest.html
report -o latest.html loop
check "a link is followed, and the mode kept" \
	equal "$(stat -c %a old.html) $(cksum <old.html)" "640 $(cksum <loop.html)"
ktap_finish
