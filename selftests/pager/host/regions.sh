#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# pathmm regions, on made-up files of the module about a real process.
# shellcheck disable=SC2317 # Functions are called through check.
. selftests/lib.sh
. selftests/cli/mock.sh
require_program jq

mock_attached job
echo data >"$tmp/a table"
sleep 600 3<"$tmp/a table" &
pid=$!
at_exit "kill $pid"
wait_until 30 grep -q sleep "/proc/$pid/comm" >/dev/null
echo $pid >"$PATHMM_CGROUP_ROOT/job/cgroup.procs"
stack=0x$(sed -n 's/-.*\[stack\]//p' "/proc/$pid/maps")
file=$(stat -c '%d %i' "$tmp/a table")

# Of six samples, a limit of four holds two of the file's three, and one is dead.
cat >"$data/stack" <<END
# version 1
# resolution_bytes 8192
# stack_bytes 49152
8192 anon $pid $stack 0 0 0
16384 file 0 0x0 $file 0
24576 file 0 0x0 $file 8192 later columns
32768 anon $pid $((stack + 8192)) 0 0 0
40960 file 0 0x0 $file 16384
49152 file 0 0x0 1 2 0
END
cat >"$data/dead" <<END
# version 1
# memory_bytes 32768
# dead_bytes 8192
# a_later_key and its value
file 0 0x0 8192 $file 8192 24576
END
cat >"$data/regions" <<END
# version 1

# region other 0 0x0 0 0 0 0 uniform lru 8192
0 5 5

# region file 0 0x0 24576 $file 0 loop mru 24576
0 9 9
8192 9 6

# region anon $pid $stack 16384 0 0 0 skewed lru 16384
END

row() {
	json_is ".rows[$1] | [.[]]" "$2" pathmm regions --json job
}
check "a file that is only read is named" \
	row 0 "[24576,16384,8192,\"loop\",$pid,\"sleep\",\"$tmp/a table\"]"
check "a mapping is named" row 1 "[16384,16384,0,\"skewed\",$pid,\"sleep\",\"[stack]\"]"
check "a closed file has its numbers" row 2 '[8192,0,0,"unknown",0,"","[inode 2 on device 1]"]'
check "people are told what is dead" exits 0 "8.00 KiB is dead" pathmm regions job

echo "anon 1 2" >>"$data/dead"
check "a broken row is refused by its line" exits 1 "dead:6: expected" pathmm regions job
echo "# version 2" >"$data/dead"
check "and a later format" exits 1 "upgrade" pathmm regions job
mkdir "$PATHMM_CGROUP_ROOT/other"
check "a cgroup must be attached" exits 1 "pathmm attach /other" pathmm regions other
ktap_finish
