#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# "pathmm recommend" on histories that are made up. A soft size is the pages in
# use, a 256th and 768 KiB; a hard one is the peak, a 64th and 4 MiB.
# shellcheck disable=SC2317 # Functions are called through check.
. selftests/lib.sh

build=$(cd "${O:-build}" && pwd)
export LC_ALL=C.UTF-8 COLUMNS=80 TZ=UTC
db=$tmp/history.db
now=$(date +%s)

# store NAME HOURS KEY=VALUE...
store() {
	"$build/mkhistory" "$db" "$now" "$@"
}

recommend() {
	"$build/san/pathmm" recommend --history "$db" "$@"
}

# row ARGUMENT...: the first row's soft and hard MiB, verdict and confidence.
row() {
	recommend --json "$@" | jq -r '.services[0] |
		"\([.soft_bytes, .hard_bytes] | map(if . then . / 1048576 else "-" end) |
		join(" ")) \(.verdict) \(.confidence)"'
}

check "with no history, it says how to get one" exits 1 'enable --now pathmmd' recommend
check "and makes no file" test ! -e "$db"

store tail.service 200 hot=64 tail=1024 rate=8000 anon=100 max=4096
store backup.service 100 hot=32 job=400 every=24 anon=20 peak=640 high=1024
store docker/web 3 hot=16 anon=16 peak=316 swap=1 max=256
store podman/tiny 3 hot=1 anon=1
store new.service 0.5 hot=10 anon=10
store squeezed.scope 5 hot=10 squeezed=1 high=8
now=$((now - 3 * 86400)) store old.slice 2 hot=50 anon=1

check "the table has a row for each, the starved first" equal \
	"$(recommend | sed '/^$/,$d' | tr -s ' ')" \
	"SERVICE LIMIT USE SOFT HARD VERDICT WATCHED SURE
docker/web 256 MiB 16.0 MiB 317 MiB 325 MiB starved 3 h low
squeezed.scope 8.00 MiB 8.00 MiB - - starved 5 h -
tail.service 4.00 GiB 1.06 GiB 1085 MiB 1085 MiB saves 2.94 GiB 8 d high
backup.service 1.00 GiB 32.0 MiB 435 MiB 654 MiB saves 589 MiB 4 d medium
old.slice none gone 51 MiB 51 MiB fits 2 h low
podman/tiny none 1.00 MiB 2 MiB 6 MiB fits 3 h low
new.service none 10.0 MiB - - not enough data 30 min -"

# 4096 misses a second lie between the rows at 560 and 568 MiB.
check "--slowdown moves along the curve" equal "$(row --slowdown 41% tail)" "571 571 saves high"
check "and so does --miss-cost" equal "$(row --miss-cost 2.44us tail)" "571 571 saves high"
check "--since leaves an earlier job out" equal "$(row --since 2h backup)" "33 654 saves low"
check "it takes a date" equal \
	"$(row --since "$(date -d "@$((now - 7200))" '+%F %R')" backup)" "33 654 saves low"
check "too short a --since gives no size" equal "$(row --since 20m backup)" "- - not enough data none"
check "nor does one after the last reading" equal "$(row --since 1d old.slice)" "- - not enough data none"
check "--min-watched allows less" equal "$(row --min-watched 10min new)" "11 15 fits low"

check "a drop-in has both sizes" equal "$(recommend --systemd backup | grep -v '^#' | xargs)" \
	"[Service] MemoryHigh=435M MemoryMax=654M"
check "in the section of the unit's type" exits 0 '^\[Slice\]$' recommend --systemd old.slice
check "without data there is none" equal "$(recommend --systemd new 2>/dev/null || echo $?)" 1
check "Docker's flags keep swap off" equal "$(recommend --docker web)" \
	"--memory-reservation=317m --memory=325m --memory-swap=325m"
check "a pattern gives commands, with sizes that Docker takes" equal "$(recommend --docker 'podman/*')" \
	"podman update --memory-reservation=6m --memory=6m --memory-swap=12m -- tiny"

check "the chart shows each of four jobs" equal \
	"$(recommend backup | grep '256 MiB │' | grep -oE '(█)+' | wc -l)" 4
check "JSON has the same" equal \
	"$(recommend -j backup | jq '[.services[0].needs[] | select(.need_bytes > 432 * 1048576)] | length')" 4
check "without UTF-8 it is ASCII" equal "$(LC_ALL=C recommend backup | tr -d ' -~\n')" ""
check "no chart betrays a size that was withheld" equal "$(recommend new | grep -c 'over time')" 0

for mistake in "--since 7" "--since 2999-01-01" "--since -1d" "--slowdown 101" "--slowdown nan" \
	"--slowdown=" "--min-watched x" "--json --docker"; do
	# shellcheck disable=SC2086
	check "$mistake is refused" exits 64 'write it as|only one' recommend $mistake
done
check "an unknown service is named" exits 1 'no service "nope"' recommend tail nope
check "a page that cannot be written is an error" exits 1 'cannot write' recommend --html "$tmp/no/page"
check "a directory is no history" exits 1 'not a file' recommend --history "$tmp"
echo "some text that is no database at all" >"$tmp/text"
check "nor is text" exits 1 'damaged, or is no history' recommend --history "$tmp/text"

# shellcheck disable=SC2016
check "services are completed" equal "$(program=$build/san/pathmm db=$db bash -c '
	. scripts/completion.sh
	pathmm() { "$program" "$@" --history "$db"; }
	COMP_WORDS=(pathmm recommend doc) COMP_CWORD=2
	_pathmm pathmm doc recommend
	echo "${COMPREPLY[@]}"')" docker/web

# Names stay text

db=$tmp/names.db
odd="-a'b\"<i>&\$(echo c) \`echo d\`\\x2d.service"
store "$odd" 2 hot=10 anon=1
store "$(printf 'e\033[2J\necho f\377.service')" 2 hot=10 anon=1
store '*.service' 2 hot=10 anon=1

check "in the terminal" equal "$(recommend '*' | grep -c 'e?\[2J?echo f?\.service')" 2
check "in JSON" equal "$(recommend --json -- "$odd" | jq -r '.services[0].name')" "$odd"
check "in commands" equal "$({
	# shellcheck disable=SC2016
	printf '%s\n' 'systemctl() { printf "%s\n" "$3"; }'
	recommend --systemd
} | sh)" "$odd"
recommend --html "$tmp/page.html"
check "in the page" equal "$(grep -c -e '<i>' "$tmp/page.html") $(grep -c '&#60;i&#62;&#38;' "$tmp/page.html")" "0 2"
check "which has a chart for each, and needs nothing else" equal \
	"$(grep -c '<svg' "$tmp/page.html") $(grep -cE '<script|<link|src=|url\(|href="[^#]' "$tmp/page.html")" "3 0"

# Version 1, as written by: mkhistory FILE 1767225600 db.service 3 hot=64 tail=1024
# rate=8000 anon=100 peak=2048 high=3000 max=4000

db=$tmp/v1.db
cp selftests/history/history-v1.db "$db"
check "a file of version 1 is read" equal "$(row --slowdown 41%)" "571 2084 saves low"
check "whole" equal "$(recommend -j | jq -c '.services[0] | [.high_bytes, .max_bytes, .used_bytes] +
	[.miss_ns, .watched_s, .seen_s, .swap]')" "[3145728000,4194304000,1140850688,100000,10800,1767225600,true]"
store db.service 1 hot=64 anon=10
check "and is added to" equal "$(row --slowdown 41%)" "571 2084 fits low"
ktap_finish
