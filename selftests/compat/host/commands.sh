#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Every released command line still runs, and ends with the same status.
# shellcheck source=selftests/compat/host/mock.sh
. "$(dirname "$0")/mock.sh"

# runs STATUS PATTERN COMMAND_LINE
runs() {
	for file in sysfs/*; do
		: >"$file"
	done
	set -f
	$3 </dev/null >output 2>&1
	status=$?
	set +f
	[ "$status" = "$1" ] && { [ -z "$2" ] || grep -Eq -- "$2" output sysfs/*; } && return
	echo "$3: wanted status $1 and /$2/, got $status and:"
	head -n 3 output | cut -c -200
	return 1
}

# takes STATUS COMMAND: with each of the indented lines on standard input.
takes() {
	failed=0
	while IFS='~' read -r words match; do
		words=${words#?}
		flags=${words%% *}
		arguments=${words#"$flags"}
		flags="$flags|"
		while [ "$flags" ]; do
			runs "$1" "${match# }" "${2%@*}${flags%%|*}$arguments${2#*@}" || failed=1
			flags=${flags#*|}
		done
	done
	return "$failed"
}

mock job
cp "$first/loop-v1.mrc" saved.mrc
cp "$first/hinted-v1.pmm" hinted.pmm
cp "$first/pathmmd.conf" shipped.conf
printf 'at,bytes\n0,8192\n65536,1\n' >csv
printf ' L 1000,8\n S 2000,8\n' >lackey
head -c 48 /dev/zero >oracle
build "$first/include" plugin.so -shared -fPIC "$first/plugin.c"

list commands | awk '/^[0-9]/ { print ++n, $0 >"headings"; next } { print >("flags" n) }'
while read -r number code command; do
	check "$command" takes "$code" "$command" <"flags$number"
done <headings
ktap_finish
