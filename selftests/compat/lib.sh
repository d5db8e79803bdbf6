# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154
# Reads the lists of what was released. Set $suite to this directory first.

# shellcheck source=selftests/lib.sh
. "$suite/../lib.sh"

# list NAME: without its comments and blank lines.
list() {
	grep -Ev '^[[:space:]]*(#|$)' "$suite/lists/$1"
}

# entry LIST KEY: the words after KEY, from every line that begins with it.
entry() {
	list "$1" | awk -v key="$2" '$1 == key { for (i = 2; i <= NF; i++) print $i }'
}

# includes LINES FILE: each of the lines is in the file, in any order.
includes() {
	printf '%s\n' "$1" | awk -v file="$2" '
		BEGIN { while ((getline line <file) > 0) found[line] }
		!NF || !($0 in found) { print "missing: " $0; missing = 1 }
		END { exit missing }'
}

# each LIST FUNCTION: calls it with the words of every line, and names failures.
each() {
	list "$1" >"$tmp/.each" || return
	_failed=0
	set -f
	while read -r _line; do
		# shellcheck disable=SC2086
		"$2" $_line </dev/null && continue
		echo "broken: $_line"
		_failed=1
	done <"$tmp/.each"
	set +f
	return $_failed
}
