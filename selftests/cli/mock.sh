# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154
# Directories that stand in for the kernel, for the tests in host/.

PATH=$(cd "${O:-build}/san" && pwd):$PATH
export PATH LC_ALL=C COLUMNS=80
export PATHMM_SYSFS="$tmp/sysfs" PATHMM_DEBUGFS="$tmp/debugfs"
export PATHMM_CGROUP_ROOT="$tmp/cgroup"
# Falls in a line from 64000 misses in 2 s to none at 64 MiB.
line=selftests/cli/line.mrc

mkdir "$PATHMM_SYSFS" "$PATHMM_DEBUGFS" "$PATHMM_CGROUP_ROOT"
for file in attach detach pause resume last_error; do
	: >"$PATHMM_SYSFS/$file"
done
echo cpu memory >"$PATHMM_CGROUP_ROOT/cgroup.controllers"
echo memory >"$PATHMM_CGROUP_ROOT/cgroup.subtree_control"

# mock_attached NAME [CURRENT [LIMIT]]: sets $data to its debugfs directory.
mock_attached() {
	dir=$PATHMM_CGROUP_ROOT/$1
	mkdir -p "$dir"
	echo memory >"$dir/cgroup.controllers"
	echo "${2:-0}" >"$dir/memory.current"
	echo "${3:-max}" >"$dir/memory.max"
	echo max >"$dir/memory.high"
	data=$PATHMM_DEBUGFS/$(stat -c %i "$dir")
	mkdir "$data"
	printf 'path /%s\nstate running\nsampler_ppm 2500\n' "$1" >"$data/stat"
	cp $line "$data/mrc"
	sed 's/^# window_ns .*/# window_ns 9000000000/' $line >"$data/mrc_total"
}

# json_is FILTER EXPECTED COMMAND...
json_is() {
	filter=$1 expected=$2
	shift 2
	"$@" >"$tmp/json" && equal "$(jq -c "$filter" "$tmp/json" | paste -sd ' ')" "$expected"
}
