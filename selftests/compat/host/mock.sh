# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2034,SC2154
# The installed programs, on directories that stand in for a released module.
# Tests run in $tmp.

suite=$(cd "$(dirname "$0")/.." && pwd)
prefix=$(cd "${O:-build}/compat/usr" && pwd) || {
	echo 'run "make compat-root" first' >&2
	exit 1
}
# shellcheck source=selftests/compat/lib.sh
. "$suite/lib.sh"
cd "$tmp" || exit

first=$suite/0.1.0
POLL=0.02
export PATH="$prefix/bin:$prefix/sbin:$PATH" LD_LIBRARY_PATH="$prefix/lib" LC_ALL=C
export PATHMM_SYSFS="$tmp/sysfs" PATHMM_DEBUGFS="$tmp/debugfs" PATHMM_PROC="$tmp/proc"
export PATHMM_CGROUP_ROOT="$tmp/cgroup" PATHMM_HINTS="$tmp/hints" PATHMM_NO_BPF=1

mkdir -p sysfs debugfs cgroup hints proc/sys/kernel/random
(cd sysfs && touch attach detach pause resume last_error)
echo memory | tee cgroup/cgroup.controllers >cgroup/cgroup.subtree_control
echo 11111111-2222-3333-4444-555555555555 >proc/sys/kernel/random/boot_id

# mock NAME: an attached cgroup. Sets $data to its debugfs directory.
mock() {
	mkdir -p "cgroup/$1"
	for _setting in cgroup.controllers=memory memory.current=4194304 memory.max=max \
		memory.high=20971520 memory.low=0 memory.min=0 'memory.stat=anon 0'; do
		echo "${_setting#*=}" >"cgroup/$1/${_setting%=*}"
	done
	data=debugfs/$(stat -c %i "cgroup/$1")
	mkdir "$data"
	printf 'path /%s\nmode sampled\nstate running\n' "$1" >"$data/stat"
	# With its end_ns, the daemon would judge the curve by this machine's uptime.
	grep -v end_ns "$first/loop-v1.mrc" >"$data/mrc"
	sed 's/^# window_ns .*/# window_ns 9000000000/' "$data/mrc" >"$data/mrc_total"
	: >"$data/trace"
}

# build HEADERS OUTPUT CC_ARGUMENT...
build() {
	_headers=$1 _output=$2
	shift 2
	${CC:-cc} -std=gnu11 -D_GNU_SOURCE -Wall -Werror -Wno-deprecated-declarations \
		-I "$_headers" -L "$prefix/lib" -o "$_output" "$@"
}

# cells COLUMN,... OPTION...: those cells of every row of pathmm sim, on one line.
cells() {
	_columns=$1
	shift
	pathmm sim -q -o tsv "$@" | awk -F '\t' -v columns="$_columns" '
		NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
		{ for (i = 1; i <= split(columns, name, ","); i++) print $at[name[i]] }' |
		paste -sd ' '
}

# Belady's string, on which FIFO misses 9 times in 3 frames and 10 times in 4.
printf '%s\n' 1 2 3 4 1 2 5 1 2 3 4 5 >belady
