#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2317 # Functions are called through check.
# One trace in every form that pathmm sim reads, and broken ones.
. selftests/lib.sh
. selftests/sim/common.sh

printf '%s\n' 1 2 3 4 1 2 5 1 2 3 4 5 >"$tmp/clean"

# is_belady OPTION...: they name a trace with the results of the clean one.
is_belady() {
	gives "12 9 5 12 10 5 12 7 5 12 6 5" references,misses,cold -p fifo,opt -f 3,4 "$@"
}

# form NAME COMMAND OPTION...: COMMAND turns the clean trace into that form.
form() {
	name=$1
	sh -c "$2" <"$tmp/clean" >"$tmp/form"
	shift 2
	check "$name" is_belady "$@" "$tmp/form"
}

# each FORMAT [FACTOR [HEADER]]: a command that prints each page times FACTOR.
each() {
	printf '%s' "awk 'BEGIN { printf \"${3-}\" } { printf \"$1\\n\", \$1 * ${2:-1} }'"
}

oracle="while read -r page; do printf \"\\\\7\\\\0\\\\0\\\\0\\\\\$page\\\\0\\\\0\\\\0\\\\0\\\\0\\\\0\\\\1\"
	printf '\\0\\20\\0\\0\\377\\377\\377\\377\\377\\377\\377\\377'; done"

form "page numbers" cat
form "hex addresses" "$(each 0x%x 4100)"
form "hex addresses without 0x" "$(each %08X 4106)"
form "decimal addresses" "$(each %d 4100)" --values addresses
form "another page size" "$(each 0x%x 65)" --page-size 64
form "CSV with a named column" "$(each '7,%d,9' 1 'time,Block,size\n')" --column block
form "CSV with a row of units" "$(each '7,%d' 1 'time,block\ns,page\n')" --column block
form "CSV with a numbered column" "$(each '7,9,%d')" --column 3
form "CSV whose header says which" "$(each '7,5;%d' 1 'time;Page\n')"
form "CSV with quotes" "$(each '\"a,b\",\"%d\"' 1 'name,id\n')"
form "tabs" "$(each 'R\t0x%x' 4096)"
form "lackey" "$(each ' L %08x,8' 4096 '==1== Lackey, an example tool\n')"
form "oracleGeneral" "$oracle"
for packer in gzip xz zstd; do
	form "$packer" "$packer"
	form "two $packer files joined" \
		"(head -n 5 '$tmp/clean' | $packer; tail -n +6 '$tmp/clean' | $packer)"
done
form "oracleGeneral under zstd" "$oracle | zstd"
form "a byte-order mark" "printf '\\357\\273\\277'; cat"
form "UTF-16" "iconv -t UTF-16"
form "UTF-16BE without a mark" "iconv -t UTF-16BE"
form "UTF-16 with CRLF under gzip" "$(each '%d\r') | iconv -t UTF-16 | gzip"
form "CR alone" "tr '\\n' '\\r'"
form "no last newline" "head -c -1"
form "a title and a header" "$(each %d 1 'Trace of 3 May 2024\n\npage\n')"
form "comments, stars and blanks" "$(each ' %d \n*\n\n# 7\n')"

form "operation, address and gap" "$(each 's 0x%x 1' 4096)"
form "the same without 0x" "$(each 'l %08x 4' 4106)"
form "a row of totals" "$(each '7,R,%d' 1 'time,op,page\n'); echo total,,123"
check "which is pointed out" exits 0 "line 14 is left out" pathmm sim "$tmp/form"
form "one in another language" "$(each '7,R,%d' 1 'time,op,page\n'); echo Summe,,123"
form "one beside names" "$(each 'main,%d' 1 'name,page\n'); echo Total:,123"
form "a last row that only lacks its time" "$(each '7,R,%d' 1 'time,op,page\n') | sed '\$s/7//'"
form "thousands in quotes" "$(each '7,\"%d,048,576\"' 1 'time,address\n')" --values addresses
form "a Markdown table in its fence" \
	"echo '\`\`\`text'; $(each '| R | %d |' 1 '| op | page |\n|---|---:|\n'); echo '\`\`\`'"
printf '%s\n' '"1,048,576"' 1048576 '"1 048 576"' "1'048'576" 1.048.576 '"4,096"' 4096 >"$tmp/grouped"
check "marks between thousands change no value" gives "7 2" references,cold -p lru -f 1 "$tmp/grouped"

from_a_pipe() {
	xz <"$tmp/clean" | is_belady -
}
check "a pipe, read twice for OPT" from_a_pipe

# Lines straddle the edges of the input buffers.
pages 150000 '1000000 * u' | sed 's/$/\r/' >"$tmp/long"
check "a long file" gives "150000 $(sort -u "$tmp/long" | wc -l)" references,cold \
	--curve -f 1 "$tmp/long"

printf '%s\n' 'I  00000ffe,4' ' S 00001ff8,8' ' M 00001ffc,8' ' L 00009000,1' >"$tmp/spans"
check "an access that spans two pages is two references" \
	gives "6 4 2" references,cold,writebacks -p lru -f 1 "$tmp/spans"
printf '%s\n' address,bytes 4095,2 4096,8193 >"$tmp/sized"
check "likewise with a size column" \
	gives "5 4" references,cold -p lru -f 1 --size-column bytes "$tmp/sized"

# broken NAME PATTERN TEXT OPTION...
broken() {
	name=$1 pattern=$2
	printf '%b' "$3" >"$tmp/broken"
	shift 3
	check "refused: $name" exits 1 "$pattern" pathmm sim "$@" "$tmp/broken"
}
broken "a word among numbers" 'line 3: "three"' '1\n2\nthree\n4\n'
broken "a negative first line" 'line 1: "-1"' '-1\n2\n3\n'
broken "a fraction" 'line 2: "2.5"' '1\n2.5\n3\n'
broken "more than 64 bits" 'line 2.*64 bits' '1\n18446744073709551616\n3\n'
broken "mixed bases" 'line 3.*mixed' '1\n2\n0x3000\n'
broken "two numbers a line" 'line 2.*--column' 'a,b\n1,2\n3,4\n'
broken "two addresses a line" 'line 1.*--column' '0x10 0x2000\n0x14 0x3000\n'
broken "a group of two digits" 'line 2.*not a page' '1\n"1,04"\n3\n'
broken "a missing cell" 'line 3.*missing' 'a,b\n1,2\n3,\n5,6\n' --column b
broken "a missing column" 'no single column "c"' 'a,b\n1,2\n' --column c
broken "thousands beside decimal commas" 'line 3.*not a page' \
	'time;page;op\n1,5;7;R\n2,5;1.036;R\n3,5;1.037;R\n'
broken "a failed formula" 'line 2: "#N/A"' '1\n#N/A\n3\n'
broken "a first row without its page" 'line 2: "1,none"' 'time,page\n1,none\n2,7\n3,8\n'
broken "prose" 'line 1.*is it a trace' 'no\nnumbers\n'
broken "output amid lackey's" 'line 2.*--log-file' ' L 10,4\nhello\n'
broken "binary junk" 'give --format' '\01\02\03\04\05\06\07'
sh -c "$oracle" <"$tmp/clean" | head -c -5 >"$tmp/cut"
check "refused: a cut oracleGeneral" exits 1 'record 12 has only 19' pathmm sim "$tmp/cut"
for packer in gzip xz zstd; do
	$packer <"$tmp/clean" | head -c -6 >"$tmp/cut"
	check "refused: cut $packer" exits 1 'ends too early' pathmm sim "$tmp/cut"
done
check "refused: a missing file" exits 1 'No such file' pathmm sim "$tmp/none"
check "refused: a directory" exits 1 'Is a directory' pathmm sim "$tmp"
check "refused: an empty file" exits 1 'is empty' pathmm sim /dev/null
ktap_finish
