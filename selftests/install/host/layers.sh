#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The check of layers, on a small tree with known faults.
# shellcheck disable=SC2317 # Called through check.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"
scripts=$(dirname "$0")/../../../scripts

# tree_with FILE:HEADER...
tree_with() {
	rm -rf "$tmp/tree"
	mkdir -p "$tmp/tree/kmod" "$tmp/tree/bpf" "$tmp/tree/scripts"
	printf '%s\n' userspace/top 'userspace/left userspace/right' userspace/low \
		>"$tmp/tree/scripts/layers"
	for file in top/a left/a right/a low/a low/b new/a; do
		install -D /dev/null "$tmp/tree/userspace/$file.h"
	done
	for include; do
		echo "#include \"${include#*:}.h\"" >>"$tmp/tree/userspace/${include%:*}.h"
	done
	"$scripts/check-layers" "$tmp/tree"
}

check "includes may point down" tree_with top/a:left/a left/a:low/a low/a:b
check "but not up" exits 1 "top is not below userspace/low" tree_with low/a:top/a
check "even by a relative path" exits 1 "is not below" tree_with low/a:../top/a
check "or sideways" exits 1 "right is not below userspace/left" tree_with left/a:right/a
check "a circle in one folder is found" exits 1 loop tree_with low/a:b low/b:a
check "a new folder needs a place" exits 1 "new is missing" tree_with new/a:low/a
ktap_finish
