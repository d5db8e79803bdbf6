#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Plug-ins, and what programs can and cannot ask for.
# shellcheck disable=SC2317 # Functions are called through check.
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/pager/pager_lib.sh
. "$(dirname "$0")/pager_lib.sh"

require_program sor hinter sor_policy.so faulty_policy.so

hint() {
	cgroup_run "$1" hinter "$2"
}

check "hints succeed when nobody listens" \
	exits 0 "^unheard, allowed 13631488" hint job mru
start_pager --policy lru --sample 4 -v --offer "$(command -v sor_policy.so)"
check "the length of a run can be chosen" says "runs of 4 pages"
check "a program picks a built-in policy" exits 0 "^heard" hint job mru
check "or a plug-in on offer" exits 0 "^heard" hint job sor_policy:row=4
check "but no other" exits 1 "has no policy" \
	hint job "$(command -v faulty_policy.so)"
check "a wrong option is refused" exits 1 rows hint job sor_policy:rows=4
check "another cgroup's program goes unheard" exits 0 "^unheard" hint pager mru

# Under LRU, each sweep would read all 4096 pages.
kib=$(value_of pgpgin /proc/vmstat)
check "the SOR example keeps its data" \
	exits 0 "^0 cells are wrong" cgroup_run job sor 16 5
check "and its policy saves reads" within \
	$((($(value_of pgpgin /proc/vmstat) - kib) / 4 / 6)) 500 3000
stop_pager

start_job --pattern loop --rate 5000
check "a plug-in's crash is reported" exits 1 "died: Segmentation" \
	pathmm pager --policy "$(command -v faulty_policy.so):crash=1" job
check "and cleaned up after" is_detached
check "a plug-in that hangs is ended" exits 1 "policy hung" \
	pathmm pager --policy "$(command -v faulty_policy.so)" job
check "and cleaned up after" is_detached
check "neither harms the workload" job_is_intact
ktap_finish
