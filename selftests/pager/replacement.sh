#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The pager against the kernel's own replacement, in 13 MiB. The optimum is 0.28
# pages read for each touch of a loop over 18 MiB, and 0.19 over 16.
# By the steady clock CPUs take turns, so on another the sampler would pay for the job's.
# guest: --cpus 1
# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/pager/pager_lib.sh
. "$(dirname "$0")/pager_lib.sh"

# The pager must hear of pages before they fill its headroom. An emulated sampler
# can afford a scan every 50 ms, so the job has to be slow as well.
LOOP="--pattern loop --rate 2500"

# Of a loop over 16 MiB, MGLRU keeps a third.
JOB_MIB=18
# shellcheck disable=SC2086
start_job $LOOP
passes 2
check "the kernel misses all over a loop" reads_per_touch 0.7 1.5
start_pager --policy auto
check "auto follows the module's predictions" says "following the module's"
passes 2
check "which reads far less" reads_per_touch 0.1 0.5
check "and the dead memory has a name" exits 0 "MiB  loop .* pagetouch  .anon" pathmm regions job
pathmm record -q -o "$tmp/trace" job 2>/dev/null &
check "it goes on beside a recorder" reads_per_touch 0.1 0.5
kill $! && wait $!
check "whose recording is whole" exits 0 "^lru .* [1-9]" pathmm sim -q -p lru -f 1 "$tmp/trace"
check "a second pager is refused" exits 1 "has a pager" pathmm pager job
check "the pager ends at SIGTERM" stop_pager
check "and detaches" is_detached
check "the loop's data is intact" job_is_intact

JOB_MIB=16
start_job --pattern uniform
start_pager --policy auto
check "auto stands down where there is nothing to win" says "standing down"
check "and stops sampling" wait_until 10 is_detached
stop_pager
check "without having paged anything out" says "paged out 0 B"
job_is_intact

# The second process maps all of the memory once more.
# shellcheck disable=SC2086
start_job $LOOP --memory shared --processes 2
start_pager --policy auto
check "it says when shared memory is why nothing is gained" says "shared by several"
stop_pager
job_is_intact

if grep -q ' /mnt ' /proc/mounts; then
	at_exit 'rm -f /mnt/scanned'
	dd if=/dev/zero of=/mnt/scanned bs=2M count=4 conv=fsync 2>/dev/null
	check "a part of a large folio is dropped, and no more" \
		exits 0 "^0 pages .* 1024 of the others" drop_runs /mnt/scanned
	rm /mnt/scanned
	# The pager starts its model anew whenever the rate of sampling moves far.
	pathmm attach -O rate=8 -O budget_ppm=30000 job
	# shellcheck disable=SC2086
	start_job $LOOP --memory read --file /mnt/scanned
	start_pager --policy lirs
	passes 2
	check "a file that is only read() is paged too" reads_per_touch 0.1 0.5
	stop_pager
	check "a cgroup that was attached stays so" test -d "$(debugfs_dir job)"
	check "the file's data is intact" job_is_intact
else
	ktap_skip "a file that is only read() is paged too" "needs a disk at /mnt"
fi

start_pager
cgroup_remove job
check "the pager ends with its cgroup" wait "$pager"
ktap_finish
