#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The columns of TSV and the fields of JSON.
# shellcheck source=selftests/compat/host/mock.sh
. "$(dirname "$0")/mock.sh"
require_program jq

# has_columns KEY COMMAND...: they come first, in their order.
has_columns() {
	columns=$(entry columns "$1")
	shift
	equal "$("$@" | head -n 1 | cut -f "-$(echo "$columns" | wc -l)")" \
		"$(echo "$columns" | paste -s)"
}

# has_keys KEY COMMAND...
has_keys() {
	columns=$(entry columns "$1")
	shift
	"$@" | jq -r 'select(.version == 1).rows[0] | keys[]' >keys && includes "$columns" keys
}

has_fields() {
	pathmm mrc --json --miss-cost 80us job | jq -r '
		paths as $p | "\(getpath($p) | type) \($p | map(strings) | join("."))"' >fields
	includes "$(list json | awk '{ for (i = 2; i <= NF; i++) print $1, $i }')" fields
}

# analysis KEY OPTION...
analysis() {
	key=$1
	shift
	check "TSV of $key" has_columns "$key" pathmm sim -q -o tsv "$@" belady
	check "JSON of $key" has_keys "$key" pathmm sim -q -o json "$@" belady
}

mock job
check "TSV of mrc" has_columns mrc pathmm mrc --tsv job
check "JSON of mrc" has_fields
analysis sim
analysis --curve --curve
analysis --share --share -f 6 belady
analysis --kendall --kendall=5
analysis --lifetimes --lifetimes -f 3
analysis --lifetimes=pages --lifetimes=pages -f 1
ktap_finish
