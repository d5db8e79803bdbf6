#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Input past a limit is refused by name, within a cap on memory and CPU time.
# Most of these inputs never end, so to read one whole is to fail.
# shellcheck disable=SC2317 # Called through check.
. "$(dirname "$0")/../../lib.sh"
pathmm=${O:-build}/pathmm

# capped SOURCE COMMAND...: 256 MiB and 5 s, with the output of SOURCE as input.
capped() {
	"$1" 2>/dev/null | (ulimit -v 262144 -t 5 && exec "${@:2}")
}

endless_line() { yes 1111111111 | tr -d '\n'; }
endless_comments() { yes '# x'; }
endless_rows() { seq -f '%.0f 1' 0 inf; }
packed_endless_line() { endless_line | zstd -1; }
huge_access() { echo ' L 1000,99999999999999'; }
# A header that announces a block of 4 GiB.
huge_block() { printf '\x89PATHMM\n\1\0\0\0\0\0\0\0\xff\xff\xff\xff\xff\xff\xff\xff' && yes; }
# Headers that ask for a window of 2 GiB, and for a dictionary of 4 GiB.
huge_zstd_window() { printf '\x28\xb5\x2f\xfd\x00\xa8\x11\0\0001\n'; }
huge_xz_dictionary() {
	printf '\xfd7zXZ\0\0\0\xff\x12\xd9\x41\x02\0\x21\x01\x28\0\0\0\xe6\xa0\x11\xb3' && yes
}

# trace SOURCE PATTERN
trace() {
	exits 1 "$2" capped "$1" "$pathmm" sim --policy lru --frames 8 -
}

check "a trace's line" trace endless_line 'line 1|:1:'
check "the same, compressed" trace packed_endless_line 'line 1|:1:'
check "the size of an access" trace huge_access 'line 1|:1:'
check "a recording's block" trace huge_block 'damaged at byte 16'
check "a zstd window" trace huge_zstd_window 'over 1 GiB'
check "an xz dictionary" trace huge_xz_dictionary 'over 1 GiB'
check "a curve's line" exits 1 ':1:' capped endless_line "$pathmm" mrc --input -
check "a curve's rows" exits 1 1048576 capped endless_rows "$pathmm" mrc --input -
check "a configuration file" exits 2 '1 MiB' capped endless_comments "${pathmm}d" --config /dev/stdin
ktap_finish
