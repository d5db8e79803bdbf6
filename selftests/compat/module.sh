#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The module's files are as released. Rows have no headings, so a column is
# known by its value for a workload that loops over one mapped file.
suite=$(dirname "$0")
# shellcheck source=selftests/compat/lib.sh
. "$suite/lib.sh"
require_module
require_program pagetouch

SIZE=2097152
PATIENCE=$((60 * ${PATHMM_SLOWNESS:-1}))
parameters=/sys/module/pathmm/parameters
file=${PATHMM_DISK:-/mnt}/pathmm-compat.$$
case $(stat -f -c %T "${file%/*}" 2>/dev/null) in
'' | tmpfs | ramfs) ktap_skip_all "needs a disk file system; set PATHMM_DISK" ;;
esac
at_exit "rm -f '$file'"

# Control

# reload [PARAMETER]
reload() {
	rmmod pathmm || return
	if [ "${PATHMM_KO-}" ]; then insmod "$PATHMM_KO" "$@"; else modprobe pathmm "$@"; fi
}

# The hardware counters are not on every machine.
takes_counters() {
	for counter in auto software-clock none; do
		reload "counter=$counter" && equal "$(cat "$parameters/counter")" "$counter" || return
	done
}

takes_budgets() {
	for ppm in 100 1000000 10000; do
		echo "$ppm" >"$SYSFS/budget_ppm" && equal "$(cat "$SYSFS/budget_ppm")" "$ppm" || return
	done
}

attaches() {
	echo "$* /compat/free" >"$SYSFS/attach" && echo /compat/free >"$SYSFS/detach"
}

# refuses ERRNO FILE WORD...
refuses() {
	case $1 in
	ENOENT) text="No such file" ;;
	EOPNOTSUPP) text="not supported" ;;
	EEXIST) text="File exists" ;;
	EBUSY) text="busy" ;;
	EINVAL) text="Invalid argument" ;;
	E2BIG) text="list too long" ;;
	esac
	target=$SYSFS/$2
	shift 2
	echo "$*" >"$tmp/line"
	LC_ALL=C dd if="$tmp/line" of="$target" bs=64k 2>"$tmp/error" && return 1
	read -r error <"$tmp/error"
	read -r cause <"$SYSFS/last_error"
	case $error in *"$text"*) [ "$cause" ] ;; *) echo "$error" && false ;; esac
}

# has_modes KEY DIRECTORY
has_modes() {
	(cd "$2" && stat -c %n=%a -- *) >"$tmp/modes" && includes "$(entry modes "$1")" "$tmp/modes"
}

# Data

# has_keys KEY FILE PREFIX
has_keys() {
	sed -n "s/^$3\([a-z_]*\) .*/\1/p" "$dir/$2" >"$tmp/keys" &&
		includes "$(entry keys "$1")" "$tmp/keys"
}

# shows FILE LINE...
shows() {
	cat "$dir/$1" >"$tmp/shown" && shift && includes "$(printf '%s\n' "$@")" "$tmp/shown"
}

is_mapped() {
	start=$(sed -n "s|-.* $file\$||p" "/proc/$pid/maps") && [ "$start" ] || return
	start=$((0x$start)) identity=$(stat -c '%d %i' "$file")
}

# is_ours KIND PID ADDRESS DEVICE INODE OFFSET: a place in the workload's mapping.
is_ours() {
	equal "$1 $2 $3 $4 $5" "file $pid $(printf 0x%x $((start + ${6:-0}))) $identity"
}

# size misses anon file error. Most misses are on the file.
has_curve() {
	awk -v size="$SIZE" '
		/^#/ { next }
		!rows++ { good = !$1 && $2 > 1000 && $4 > $3 * 2 && $5 < $2 / 4; print }
		rows > 1 && $1 <= last || $3 + $4 < $2 - 2 || $3 + $4 > $2 + 2 { good = 0; print }
		{ last = $1; misses = $2 }
		END { exit !(good && !misses && last > size / 2) }' "$dir/$1"
}

# depth kind pid address device inode offset
# Rows without a process are of the file system's metadata.
has_stack() {
	awk -v inode="$(stat -c %i "$file")" '/^#/ { next } $1 <= last { exit } { last = $1 }
		$2 == "file" && $3 && $6 == inode && $7 > 65536 { row = $0 }
		END { print row }' "$dir/stack" >"$tmp/row"
	read -r depth kind owner address device inode offset _ <"$tmp/row"
	is_ours "$kind" "$owner" "$address" "$device" "$inode" "$offset" &&
		within "$depth" $((SIZE / 2)) $((SIZE * 2))
}

# kind pid address length device inode offset depth
has_dead() {
	awk '$2 == "dead_bytes" { left = $3 } /^#/ { next }
		{ left -= $4; unordered += $8 <= last; last = $8 } $1 == "file" && $7 { row = $0 }
		END { if (!left && !unordered) print row }' "$dir/dead" >"$tmp/row"
	read -r kind owner address _ device inode offset _ <"$tmp/row"
	is_ours "$kind" "$owner" "$address" "$device" "$inode" "$offset"
}

# kind pid address length device inode offset pattern policy used; then size lru mru
has_regions() {
	awk -v inode="${identity#* }" -v size="$SIZE" '
		$2 == "region" { heading = blanks == 2 && $8 == inode ? $0 : "" }
		{ blanks = NF ? 0 : blanks + 1 }
		heading && $1 == size / 2 && $2 > $3 * 1.2 && $3 { print heading }' \
		"$dir/regions" >"$tmp/row"
	read -r _ _ kind owner address length device inode offset pattern policy used _ <"$tmp/row"
	is_ours "$kind" "$owner" "$address" "$device" "$inode" "$offset" &&
		equal "$length $pattern $policy" "$SIZE loop mru" &&
		within "$used" $((SIZE / 2)) $((SIZE * 2))
}

# A record is 14 words: time_ns, address, inode and index in halves, then id,
# device, pid, tid, the bytes type, flags, shift and level, and a zero.
has_trace() {
	timeout "$PATIENCE" dd if="$dir/trace" of="$tmp/trace" bs=56 count=64 2>/dev/null || return
	od -An -v -tu4 -w56 "$tmp/trace" | awk -v start="$start" -v ours="$pid $identity" \
		-v now="$(uptime_s)" '
		function wide(i) { return $i + $(i + 1) * 4294967296 }
		NR == 1 { good = $13 % 256 == 0 && $9 == 1 && wide(7) == 4096 }
		NF != 14 || $14 { good = 0 }
		$13 % 256 == 1 && int($13 / 256) % 2 && int($13 / 65536) % 256 == 0 &&
			$11 " " $10 " " wide(5) == ours && wide(7) &&
			wide(3) == start + wide(7) * 4096 && wide(1) > 1e9 &&
			wide(1) < (now + 1) * 1e9 { found = 1 }
		END { exit !(good && found) }'
}

soon() {
	wait_until "$PATIENCE" "$@"
}

# pathmm run needs a kernel, so its own fields cannot be tested on the host.
run_has_fields() {
	pathmm run --json -c 80us -o "$tmp/json" --parent compat/free -- sh -c 'exit 3'
	equal $? 3 && tr -d ' ' <"$tmp/json" | grep -F '"command":["sh",' | grep -F '"status":3' |
		grep -F '"points":[' | grep -q '"peak_bytes":[0-9]'
}

check "the budget is 1% at load" equal "$(reload && cat "$SYSFS/budget_ppm")" 10000
check "the parameter's default" equal "$(cat $parameters/counter)" auto
at_exit reload
check "and its values" takes_counters
check "the range of the budget" takes_budgets

cgroup_create compat
cgroup_create compat/free
cgroup_create_tight compat/job 1536K
cgroup_create compat/job/child
mkdir "$CGROUP_ROOT/compat/free/bare"
# Readahead would bring in more than the limit holds.
for queue in /sys/block/*/queue/read_ahead_kb; do
	set_until_exit "$queue" 0
done
echo "mode=full epoch_ms=200 /compat/job" >"$SYSFS/attach"
dir=$(debugfs_dir compat/job)
cgroup_start compat/job/child pagetouch --work 0 --rate 3000 --size $SIZE --pattern loop \
	--memory mmap --file "$file"
pid=$!

check "the options of attach" each options attaches
check "the errnos" each refusals refuses
check "an oversized line" refuses E2BIG attach "/$(printf %05000d 0)"
check "the modes in sysfs" has_modes sysfs "$SYSFS"
check "of the parameter" has_modes parameters $parameters
check "and in debugfs" has_modes debugfs "$dir"

check "the keys of stat" has_keys stat stat ''
check "and its words" shows stat "path /compat/job" "mode full" "counter none"
for name in mrc mrc_total stack dead regions; do
	check "the keys of $name" has_keys ${name%_total} $name '# '
	check "its version" shows $name "# version 1"
done

check "the workload starts" soon is_mapped
check "the columns of mrc" soon has_curve mrc
check "of mrc_total" soon has_curve mrc_total
check "of stack" soon has_stack
check "of dead" soon has_dead
check "of regions" soon has_regions
check "the records of trace" soon has_trace
exec 3<"$dir/trace"
check "which has one reader at a time" exits 1 busy head -c 56 "$dir/trace"
exec 3<&-

echo /compat/job >"$SYSFS/pause"
check "a pause shows in stat" soon shows stat "state paused"
check "and in mrc" shows mrc "# paused 1"
echo /compat/job >"$SYSFS/resume"
check "as does its end" soon shows stat "state running"
cgroup_kill compat/job

if command -v pathmm >/dev/null; then
	check "the JSON of pathmm run" run_has_fields
else
	ktap_skip "the JSON of pathmm run" "pathmm is not in PATH"
fi
ktap_finish
