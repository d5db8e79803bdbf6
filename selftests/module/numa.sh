#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A page that NUMA balancing moves to the CPU that touches it is still the same page.
# guest: --qemu -smp --qemu sockets=2
# guest: --qemu -object --qemu memory-backend-ram,id=near,size=512M
# guest: --qemu -object --qemu memory-backend-ram,id=far,size=512M
# guest: --qemu -numa --qemu node,cpus=0,memdev=near --qemu -numa --qemu node,cpus=1,memdev=far
# shellcheck source=selftests/module/lib.sh
. "$(dirname "$0")/lib.sh"
[ -d /sys/devices/system/node/node1 ] || ktap_skip_all "needs two memory nodes"
grep -qs 1 /proc/sys/kernel/numa_balancing || ktap_skip_all "needs NUMA balancing"

for setting in scan_delay_ms=100 scan_period_min_ms=100 scan_period_max_ms=200; do
	set_until_exit "${DEBUGFS%/*}/sched/numa_balancing/${setting%=*}" "${setting#*=}"
done

cpu_of_node() {
	sed 's/[-,].*//' "/sys/devices/system/node/node$1/cpulist"
}

cgroup_create moved
cgroup_start moved taskset -c "$(cpu_of_node 0)" pagetouch --log "$(log_of moved)" \
	--size 32M --work 8000 >/dev/null
workload=$!
soon has_started moved
track moved "$QUICK"
sleep 2
before=$(value_of numa_pages_migrated /proc/vmstat)
for thread in "/proc/$workload/task/"*; do
	taskset -p -c "$(cpu_of_node 1)" "${thread##*/}" >/dev/null
done
sleep 4
check "the kernel moves most of its 8192 pages" \
	within $(($(value_of numa_pages_migrated /proc/vmstat) - before)) 4096 1e9
check "which are not taken for new ones" \
	within "$(value_of first_touches "$(debugfs_dir moved)/mrc_total")" 0 400
ktap_finish
