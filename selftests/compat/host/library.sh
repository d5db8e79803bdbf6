#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Programs that were written for a release still build, link and run.
# shellcheck source=selftests/compat/host/mock.sh
. "$(dirname "$0")/mock.sh"
library=$prefix/lib/libpathmm.so.0

include_all() {
	printf '#include <%s>\n' pathmm.h pathmm_hints.h pathmm_policy.h pathmm_trace.h
}

# Prints "VERSION NAME PROTOTYPE".
functions() {
	list functions | sed -E 's/^([^ ]+) (.*[ *](pathmm_[a-z0-9_]+)\(.*)/\1 \3 \2/'
}

has_symbols() {
	nm -D --defined-only "$library" | sed 's/.* //; s/@@/@/' >symbols
	includes "$(functions | awk '$1 != "inline" { print $2 "@" $1 }')" symbols
}

# The use fails if a header lacks the name; the prototype, if its type differs.
has_prototypes() {
	include_all >prototypes.c
	functions | while read -r _ name prototype; do
		echo "void *use_$name = $name; $prototype;"
	done >>prototypes.c
	build "$prefix/include" prototypes.o -c prototypes.c
}

# has_types RELEASE: its headers and the present ones agree on all that it lists.
has_types() {
	include_all >types.c
	awk -f "$suite/host/types.awk" "$1/types" >>types.c &&
		build "$1/include" types types.c && ./types >released &&
		build "$prefix/include" types types.c && ./types >present &&
		diff released present
}

# client_works HEADERS
client_works() {
	truncate -s 0 sysfs/*
	build "$1" client "$first/client.c" -lpathmm && ./client job "$data/mrc" &&
		equal "$(cat sysfs/attach sysfs/pause sysfs/resume sysfs/detach | xargs)" \
			"mode=full /job /job /job /job"
}

mock job
cp "$first/line.mrc" "$data/mrc"
check "the soname" exits 0 'SONAME.*\[libpathmm\.so\.0\]' readelf -d "$library"
check "the symbols and their versions" has_symbols
check "the prototypes" has_prototypes
check "the structures and constants" has_types "$first"
check "a client of the released headers works" client_works "$first/include"
check "so does its source, with the present ones" client_works "$prefix/include"
ktap_finish
