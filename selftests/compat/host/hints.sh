#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Each end of the hint channel understands the other end of a release.
# shellcheck source=selftests/compat/host/mock.sh
. "$(dirname "$0")/mock.sh"

# A listener hears only its own cgroup, so the mock has to be this process's.
own=$(sed -n 's|^0::/||p' /proc/self/cgroup)
grep -q ^0:: /proc/self/cgroup || ktap_skip_all "this process is in no cgroup v2"
mock "$own"
socket=hints/${data#*/}

library_is_heard() {
	build "$first/include" client "$first/hint_client.c" -lpathmm || return
	./peer listen "$socket" >heard 2>ready &
	if ! wait_until 30 grep -q listening ready || ! ./client; then
		kill $!
		return 1
	fi
	wait $! && includes "$(list hints)" heard
}

# The recorder ends with its trace, which is when the pipe has no writer.
recorder_listens() {
	rm -f "$socket" "$data/trace"
	mkfifo "$data/trace"
	exec 3<>"$data/trace"
	pathmm record -o hints.pmm "/$own" 2>log 3>&- &
	wait_until 30 grep -q ': recording' log && ./peer send "$socket" >&3
	status=$?
	exec 3>&-
	wait $! && return "$status"
}

check "the released peer builds" build "$first/include" peer "$first/hint_peer.c"
check "a released listener understands the library" library_is_heard
check "the recorder answers a released client" recorder_listens
check "it reads the released module's trace" \
	equal "$(cells references,cold,misses -p lru -f 7 hints.pmm)" "24 8 24"
check "it has the region" exits 0 '^(table ){7}table$' \
	cells region --lifetimes=pages -p lru -f 2 hints.pmm
check "and the phase" exits 0 first-phase pathmm report -q -o - hints.pmm
ktap_finish
