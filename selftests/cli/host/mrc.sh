#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# pathmm mrc and pathmm top, on curves whose answers are known.
# shellcheck disable=SC2317 # Functions are called through check.
. selftests/lib.sh
. selftests/cli/mock.sh

MIB=1048576

check "nothing attached is an error with a cure" exits 1 'pathmm attach' pathmm mrc
mock_attached db.slice $((17 * MIB)) $((33 * MIB))
mock_attached web $((49 * MIB))

check "the limit's misses allow for uncovered memory" \
	exits 0 'limit 33.0 MiB: 16k misses/s \(12k anonymous, 4k file; \+-160\)' \
	pathmm mrc db.slice

# The axis ends at 1.08 times 64 MiB, over 71 columns that follow a margin of 8.
plot_is_to_scale() {
	pathmm mrc --height 8 /db.slice >"$tmp/plot" &&
		equal "$(awk 'NR == 10 { print index($0, "#") - 9, index($0, "!") - 9,
			length($0) - 8 }' "$tmp/plot")" "16 32 66" &&
		equal "$(awk 'NR == 3 { print $1 } NR == 7 { print $1 }' "$tmp/plot" |
			paste -sd ' ')" "40k 20k"
}
check "floor, limit and end lie at their sizes" plot_is_to_scale
check "a UTF-8 locale gets blocks" exits 0 '░█' env LC_ALL=C.UTF-8 pathmm mrc web
check "the plot keeps to its width" \
	equal "$(pathmm mrc --log --width 40 web | sed -n '3,16p' | awk 'length > 40')" ""

check "TSV has one header for all cgroups" equal \
	"$(pathmm mrc --tsv | sed -n '1p; 3p; 5p' | tr '\t\n' ' |')" \
	"size_bytes misses anon file error misses_per_second cgroup lower upper|33554432 32000 24000 8000 320 16000.0 /db.slice  |0 64000 48000 16000 640 32000.0 /web  |"
check "JSON has a line for each cgroup" \
	json_is '[.cgroup, .limit_bytes, .points[1].anon]' \
	'["/db.slice",34603008,24000] ["/web",null,24000]' \
	pathmm mrc --json "$PATHMM_CGROUP_ROOT/db.slice/" web
check "--total reads mrc_total" json_is .window_ns 9000000000 pathmm mrc --json --total web
check "--watch repeats" json_is .version "1 1 1" pathmm mrc --json --watch=1ms -n 3 web

# At 10 us a miss, 1% of 1 s of CPU allows 1000 misses: 63 MiB, and 1 uncovered.
check "sizes match the closed form" \
	json_is "[.sizes[].bytes / $MIB]" "[65,64,60,55]" \
	pathmm mrc --json --input $line --miss-cost 10us
check "a size is never below the floor, and says so" \
	json_is "[.sizes[] | [.bytes / $MIB, .at_floor]]" \
	"[[65,false],[55,false],[17,true],[17,true]]" \
	pathmm mrc --json --input $line --miss-cost 1US

sed 's/^# references .*/# references 9/' $line >"$tmp/thin"
check "a handful of references recommends nothing" \
	json_is '[.sizes, (.notes | length)]' '[[],1]' \
	pathmm mrc --json -i "$tmp/thin" -c 10us
printf '0 1e300\n18446744073709551615 0\n' >"$tmp/vast"
check "extreme values are drawn" exits 0 EiB pathmm mrc -i "$tmp/vast" -c 1s

check "a miss cost needs a unit" exits 64 '80us' pathmm mrc --miss-cost 80 web
check "one format at a time" exits 64 'choose one' pathmm mrc --json --tsv web
check "a missing cgroup fails, and the rest are shown" \
	exits 1 '^/web: over' pathmm mrc gone web

table() {
	pathmm top "$@" | awk 'NR > 2 { print $NF, $2, $3, $4, $6, $8 }' | paste -sd '|'
}
check "top predicts misses at the present size" equal "$(table --batch)" \
	"/db.slice 17.0M 33.0M 24k 63.4M 0.25|/web 49.0M max 8k 63.4M 0.25"
check "top sorts" equal "$(table --sort memory | cut -d ' ' -f 1)" /web

terminal() {
	tmux -f /dev/null -S "$tmp/tmux" "$@"
}
at_exit 'terminal kill-server 2>/dev/null'
terminal new-session -d -x 80 -y 24 "pathmm top; echo ended with \$?; sleep 600"

# after_key KEY PATTERN
after_key() {
	terminal send-keys "$1" && wait_until 30 exits 0 "$2" terminal capture-pane -p
}
check "top plots the first cgroup" after_key l '^/db.slice: over'
check "top moves the selection" after_key Down '^/web: over'
check "top changes the order" after_key s 'sorted by memory'
check "top quits" after_key q 'ended with 0'

check "a script hears nothing from attach" equal "$(pathmm attach web 2>&1)" ""
terminal new-window "pathmm attach web; pathmm mrc --height 2 web; sleep 600"
check "a person is told what was done" after_key Enter '^/web is attached. .*pathmm mrc'
check "and how to get limits" after_key Enter 'add --miss-cost'

mock_attached "$(printf 'a "b"\033[2J\377')"
check "JSON stays valid for any name" json_is .cgroup \
	'"/a \"b\"\u001b[2J?" "/db.slice" "/web"' pathmm mrc --json
check "a name cannot drive the terminal" exits 0 '/a "b"\?\[2J\?$' pathmm top
ktap_finish
