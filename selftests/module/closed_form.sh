#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# At default settings and full speed, curves are those of the closed forms.
# timeout: 400
# By the steady clock CPUs take turns, so on another the sampler would stop the workload.
# guest: --cpus 1
# shellcheck source=selftests/module/lib.sh
. "$(dirname "$0")/lib.sh"

# pagetouch's default, slowed down as much as the sampler is.
work=$((${PAGETOUCH_WORK:-3000} * SLOWNESS))

# At 1% of an emulated CPU a round takes 2.7 s, and the sampler needs four to settle.
CURVE_WARM_UP=12
for workload in uniform:32 loop:128 hotcold:256; do
	pattern=${workload%:*} mib=${workload#*:}
	track known
	start known --pattern "$pattern" --size "${mib}M" --work $work
	shows "$pattern over $mib MiB" known "$pattern" "$mib"
done

# Attached only once it is running, and with no order of addresses to go by.
cgroup_create late
start late --pattern shuffle --size 64M --work $work
soon has_started late
track late
restart_warm_up late
shows "a scattered loop, attached while it runs" late loop 64

CURVE_WARM_UP=2
track full mode=full
# Any faster, and scans of every page fall so far behind that the floor nears a quarter.
start full --size 32M --work 0 --rate $((12000 / SLOWNESS))
run_for 2 full
check "full mode has every page" throughout 2 stat_within full samples 8192 8500
shows "full mode" full uniform 32

# At a tick of 100 ms this workload touches over half of its pages unseen.
floor_owns_up() {
	soon window_is_warm coarse && compare coarse uniform 16 || return
	read -r mean floor _ <"$tmp/errors" &&
		within "$floor" 0.45 0.9 && within "$mean" 0 0.03
}
track coarse tick_us=100000 rate=8 epoch_ms=400
start coarse --size 16M --work 0 --rate 30000
check "a slow tick raises the floor, and the curve above it holds" floor_owns_up
ktap_finish
