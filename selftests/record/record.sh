#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2317
# pathmm record against the module, and pathmm sim on what it writes.
. "$(dirname "$0")/../lib.sh"
require_module
require_program pathmm pagetouch

# column NAME OPTION...: of the first row that pathmm sim prints.
column() {
	name=$1
	shift
	pathmm sim -o tsv "$@" | awk -F '\t' -v name="$name" '
		NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) at = i }
		NR == 2 { print $at }'
}

# has_reuses FILE COUNT
has_reuses() {
	within "$(column capacity -q --curve -f 1 "$1")" "$2" 1e18
}

# has_references FILE COUNT
has_references() {
	within "$(column references -q -p lru -f 64 "$1")" "$2" 1e18
}

# start_recorder FILE ARGUMENT...
start_recorder() {
	file=$1
	pathmm record -o "$@" 2>"$tmp/errors" &
	recorder=$!
	wait_until 60 test -s "$file"
}

stop_recorder() {
	kill -TERM "$recorder" && wait "$recorder"
}

is_detached() {
	[ ! -d "$(debugfs_dir "$1")" ]
}

# same_curve MRC RECORDING: every row, to a part in a thousand of the first.
same_curve() {
	pathmm sim -q --curve -o tsv "$2" | awk '
		NR == FNR { if (NR > 1) { size[++n] = $8; misses[n] = $7 }; next }
		/^#/ { next }
		{
			while (at < n && size[at + 1] <= $1)
				at++
			top = rows++ ? top : $2
			gap = misses[at] > $2 ? misses[at] - $2 : $2 - misses[at]
			worst = gap > worst ? gap : worst
		}
		END {
			print rows " rows from " top " misses; the greatest gap is " worst + 0
			exit !(rows > 10 && worst < top / 1000)
		}' - "$1"
}

# Uniform access to 16 MiB misses twice as often in 8 MiB as in 12.
follows_theory() {
	within "$(pathmm sim -q -p lru -f 8M,12M -o tsv "$1" |
		awk 'NR == 2 { half = $7 } NR == 3 { print half / $7 }')" 1.6 2.5
}

whole_run() {
	cgroup_create whole
	start_recorder "$tmp/whole.pmm" -O tick_us=20000 whole || return
	cgroup_start whole pagetouch --size 16M --write --rate 10000
	wait_until 120 has_reuses "$tmp/whole.pmm" 25000 || return
	pathmm pause whole
	cat "$(debugfs_dir whole)/mrc_total" >"$tmp/live"
	cgroup_kill whole
	stop_recorder
}

names_the_file() {
	cgroup_create files
	start_recorder "$tmp/files.pmm" -O mode=full files || return
	cgroup_start files pagetouch --size 1M --memory mmap --rate 2000 \
		--file "$tmp/mapped file"
	wait_until 60 exits 0 "$tmp/mapped file.255" \
		pathmm sim --lifetimes=pages -o tsv -f 64 "$tmp/files.pmm"
}

survives_kill() {
	kill -KILL "$recorder"
	wait "$recorder"
	exits 0 'cut short' pathmm sim "$tmp/files.pmm" &&
		has_references "$tmp/files.pmm" 256
}

shares_one_file() {
	cgroup_create second
	cgroup_start second pagetouch --size 1M --memory read --rate 2000 \
		--file "$tmp/read file"
	start_recorder "$tmp/two.pmm" files second || return
	wait_until 60 exits 0 'pathmmd.*/second' \
		pathmm sim --share -f 1M "$tmp/two.pmm" &&
		exits 1 'choose one' pathmm sim "$tmp/two.pmm"
}

# Both cgroups of the recorder that is running go away.
ends_with_the_cgroups() {
	cgroup_remove files
	cgroup_remove second
	wait "$recorder" && grep 'removed or detached' "$tmp/errors"
}

# The disk fills only when whole blocks are on it, however large they come.
survives_full_disk() {
	full=$tmp/disk/full.pmm
	mkdir "$tmp/disk" && mount -t tmpfs -o size=8m none "$tmp/disk" || return
	at_exit "umount '$tmp/disk'"
	cgroup_start whole pagetouch --size 4M --rate 10000
	start_recorder "$full" -O mode=full whole &&
		wait_until 60 has_references "$full" 1 || return
	stored=$(column references -q -p lru -f 64 "$full")
	cat /dev/zero >"$tmp/disk/filler" 2>/dev/null
	wait "$recorder"
	equal $? 1 && grep 'No space left' "$tmp/errors" && is_detached whole &&
		exits 0 'cut short' pathmm sim "$full" && has_references "$full" "$stored"
}

# refuses PATTERN ARGUMENT...: and leaves the output as it was.
refuses() {
	pattern=$1
	shift
	echo precious >"$tmp/old"
	exits 1 "$pattern" pathmm record -o "$tmp/old" "$@" &&
		equal "$(cat "$tmp/old")" precious
}

through_a_pipe() {
	pathmm record -q -d 2s -o - whole | pathmm sim -q -p lru - >"$tmp/out" 2>"$tmp/errors" ||
		return
	grep ^lru "$tmp/out" && equal "$(cat "$tmp/errors")" ''
}

check "a run is recorded until SIGTERM" whole_run
check "the recorder detaches what it attached" is_detached whole
check "the live and the replayed curve agree" same_curve "$tmp/live" "$tmp/whole.pmm"
check "replayed LRU follows theory" follows_theory "$tmp/whole.pmm"
check "dirty pages are written back" \
	within "$(column writebacks -q -p lru -f 8M "$tmp/whole.pmm")" 4096 1e18
check "a mapped file is recorded by name" names_the_file
check "a second recorder is refused" refuses 'has a reader already' files
check "a recording cut by SIGKILL can be read" survives_kill
check "options for an attached cgroup are refused" \
	refuses 'attached already' -O rate=2 files
check "two cgroups share a recording" shares_one_file
check "a file that is only read is named too" wait_until 60 exits 0 "$tmp/read file" \
	pathmm sim --cgroup second --lifetimes=pages -f 64 "$tmp/two.pmm"
check "the recorder ends with its cgroups" ends_with_the_cgroups
check "a missing cgroup is refused" refuses nowhere nowhere
check "a recording cut by a full disk can be read" survives_full_disk
check "a recording goes through a pipe" through_a_pipe
[ ! -d /out ] || cp "$tmp"/*.pmm "$tmp/live" /out
ktap_finish
