#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A plug-in that was built for a release loads, and gives the right answers.
# shellcheck source=selftests/compat/host/mock.sh
. "$(dirname "$0")/mock.sh"

# misses POLICY FRAMES EXPECTED
misses() {
	equal "$(cells misses -p "$1" -f "$2" belady 2>/dev/null)" "$3"
}

check "it builds with the released header" \
	build "$first/include" old.so -shared -fPIC "$first/plugin.c"
check "as FIFO, it shows Belady's anomaly" misses ./old.so 3,4 "9 10"
check "an option makes it MRU, by the host's list" misses ./old.so:mru=1 3,4 "7 6"
check "it hears of each hit, fault and eviction" \
	exits 0 '^frames 3 hits 3 faults 9 evictions 6 ' pathmm sim -p ./old.so -f 3 belady
check "and of phases and regions" exits 0 ' phases 3 last "scan" in_table 256$' \
	pathmm sim -p ./old.so -f 64M "$first/hinted-v1.pmm"
check "its source builds with the present header" \
	build "$prefix/include" new.so -shared -fPIC "$first/plugin.c"
check "and gives the same" misses ./new.so,./new.so:mru=1 3 "9 7"
ktap_finish
