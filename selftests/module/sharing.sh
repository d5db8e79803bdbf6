#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A page counts once, however it is mapped and by however many.
# also-on: 6.1
# timeout: 400
# shellcheck source=selftests/module/lib.sh
. "$(dirname "$0")/lib.sh"
require_disk

finely shmem --size 16M --memory shared --processes 3
finely mapped --size 16M --memory mmap --file "$disk/mapped" --processes 3
finely forked --size 16M --processes 3
finely threads --size 16M --threads 4
shows "shmem shared by three processes" shmem uniform 16 4
shows "a file mapped by three processes" mapped uniform 16 4
shows "anonymous pages shared after fork" forked uniform 16 3
shows "four threads" threads uniform 16

finely copied --size 8M --processes 2 --write
finely sparse --size 16M --sparse 200G
track outer "$FINE"
cgroup_create outer/middle
cgroup_create outer/middle/inner
# shellcheck disable=SC2086
start outer/middle/inner $GENTLE --size 16M
ln -s "$(log_of outer/middle/inner)" "$(log_of outer)"
shows "pages copied on write count apart" copied uniform 16
shows "a nested cgroup made after attach" outer uniform 16
shows "16 MiB amid a sparse 200 GiB" sparse uniform 16

# The cap on samples halves the rate of sampling, so the window is twice as long.
track idle "$FINE" epochs=16
# shellcheck disable=SC2086
start idle $GENTLE --size 16M --idle 256M
# While the filling is in the window, all of it counts as active and sizes the PAB,
# which raises the floor.
run_for 6 idle
restart_warm_up idle
shows "16 MiB beside 256 MiB left idle" idle uniform 16

thp=/sys/kernel/mm/transparent_hugepage/enabled
if grep -qs -e '\[always\]' -e '\[madvise\]' $thp; then
	track huge "$QUICK" huge=whole
	start huge --huge --pattern loop --size 192M --work 0 --rate 60000
	run_for 2 huge
	check "huge pages are reported" throughout 2 stat_mib huge huge_bytes 96 196
	# Its rounds take a second, and the sampler needs five of them to settle.
	restart_warm_up huge
	shows "huge pages count by their size" huge loop 192

	# Every scan finds every huge page touched: nothing can be told apart.
	track blurred "$QUICK" huge=whole
	start blurred --huge --size 16M --work 0 --rate 12000
	run_for 2 blurred
	check "huge pages that hide the curve raise the floor" \
		throughout 1 stat_mib blurred floor_bytes 8 20
else
	ktap_skip "huge pages" "transparent huge pages are off"
fi
ktap_finish
