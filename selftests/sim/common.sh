# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# For the tests of pathmm sim.

PATH=$(cd "${O:-build}/san" && pwd):$PATH
export PATH LC_ALL=C

# cells COLUMN,... OPTION...: those cells of every row, on one line.
cells() {
	_columns=$1
	shift
	_rows=$(pathmm sim -q -o tsv "$@") || {
		echo "status $?"
		return 1
	}
	printf '%s\n' "$_rows" | awk -F '\t' -v columns="$_columns" '
		NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
		{
			for (i = 1; i <= split(columns, name, ","); i++)
				printf "%s%s", cells++ ? " " : "", $at[name[i]]
		}'
}

# gives EXPECTED COLUMN,... OPTION...
gives() {
	_expected=$1
	shift
	equal "$(cells "$@")" "$_expected"
}

# gives_within LOW HIGH COLUMN OPTION...: in every row.
gives_within() {
	_low=$1 _high=$2
	shift 2
	_cells=$(cells "$@") && [ "$_cells" ] || return
	for _cell in $_cells; do
		within "$_cell" "$_low" "$_high" || return
	done
}

# pages COUNT EXPRESSION: in awk, of i and of u, which is uniform from 0 to 1.
pages() {
	awk -v count="$1" 'BEGIN {
		for (seed = 12345; i < count + 0; i++) {
			seed = seed * 48271 % 2147483647
			u = seed / 2147483647
			printf "%d\n", ('"$2"')
		}
	}'
}
