#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# guest: --append rdinit=/selftests/daemon/systemd/init
# guest: --copy userspace/daemon/pathmmd.service.in:/pathmmd.service.in
# guest: --add /lib/systemd/systemd --add /lib/systemd/systemd-journald
# guest: --add-optional /lib/systemd/systemd-executor
# guest: --add systemctl --add journalctl --add dbus-daemon --add crun
# The shipped unit, with systemd as process 1, a service and a crun container.
# shellcheck source=selftests/lib.sh disable=SC2317
. "$(dirname "$0")/../lib.sh"
PARENT=.
# shellcheck source=selftests/daemon/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/daemon/systemd/boot.sh
. "$(dirname "$0")/systemd/boot.sh"
require_module
[ -p /boot-systemd ] || ktap_skip_all "needs its own guest; run \"make check\""

WORKLOAD='--size 8M --idle 24M --rate 5000 --work 2000'
CONFIG=/etc/pathmm/pathmmd.conf
SERVICE=system.slice/cache.service
pod=kubepods.slice/kubepods-burstable.slice/kubepods-burstable-pod1.slice
container=$pod/cri-containerd-one.scope

start_container() {
	mkdir -p "$tmp/bundle/rootfs"
	cp "$(command -v pagetouch)" "$tmp/bundle/rootfs"
	cat >"$tmp/bundle/config.json" <<-END
		{"ociVersion": "1.0.0", "root": {"path": "rootfs"},
		"process": {"user": {"uid": 65534, "gid": 65534}, "cwd": "/",
			"args": ["/pagetouch", "$(echo "$WORKLOAD" | sed 's/ /", "/g')"]},
		"mounts": [{"destination": "/proc", "type": "proc", "source": "proc"},
			{"destination": "/dev", "type": "tmpfs", "source": "tmpfs"}],
		"linux": {"cgroupsPath": "${pod##*/}:cri-containerd:one",
			"resources": {"memory": {"limit": $((64 * MIB))}},
			"namespaces": [{"type": "pid"}, {"type": "mount"}, {"type": "ipc"},
				{"type": "network"}, {"type": "uts"}]}}
	END
	# The guest's root is the initramfs, which cannot be pivoted.
	crun --systemd-cgroup run --no-pivot --detach --bundle "$tmp/bundle" one
}

property() {
	systemctl show --value --property "$2" "$1"
}

journalled() {
	journalctl --output cat --unit pathmmd >"$log" && grep -Eq -- "$1" "$log"
}

systemd_knows() {
	limit_within "$1" 8 20 && limit_is "$1" "$(property "${1##*/}" MemoryHigh)"
}

has_max() {
	equal "$(knob "$1" memory.max)" "$2"
}

is_restored() {
	limit_is "$SERVICE" $((100 * MIB)) && limit_is "$container" max
}

is_hardened() {
	status=/proc/$(property pathmmd MainPID)/status
	equal "$(value_of Seccomp: "$status") $(value_of NoNewPrivs: "$status")" "2 1" &&
		not touch "${status%/*}/root/etc/written"
}

has_steady_pager() {
	journalled 'started its pager' && not grep -E 'next try|BPF' "$log" && pidof pathmm
}

feeds_watchdog() {
	[ "$(property pathmmd WatchdogTimestampMonotonic)" -gt "$1" ]
}

mkdir -p /etc/pathmm /etc/systemd/system
cat >$CONFIG <<-END
	[pathmmd]
	goal = rightsize
	slowdown = 25%
	interval = 250ms
	[cgroup $SERVICE]
	pager = auto
	[cgroup kubepods.slice/**/cri-containerd-*.scope]
END
sed 's|@SBINDIR@|/usr/bin|' /pathmmd.service.in >/etc/systemd/system/pathmmd.service
# A restart would restore the limits too, and hide a failure of ExecStopPost.
mkdir /etc/systemd/system/pathmmd.service.d
unit pathmmd.service.d/test.conf '[Service]' Restart=no
unit cache.service '[Service]' "ExecStart=/usr/bin/pagetouch $WORKLOAD" MemoryHigh=100M

check "systemd boots" boot_systemd
check "systemd is process 1" equal "$(cat /proc/1/comm)" systemd
check "the unit starts and reports that it is ready" systemctl start cache pathmmd
knob "$SERVICE" memory.max 200M
check "it runs in its sandbox" is_hardened
check "it feeds the watchdog" \
	eventually feeds_watchdog "$(property pathmmd WatchdogTimestampMonotonic)"
check "a container starts" start_container
POLL=1
check "the service is limited through systemd" eventually systemd_knows "$SERVICE"
check "a limit that systemd does not know of stays" \
	eventually has_max "$SERVICE" $((200 * MIB))
check "the container is found and limited" eventually systemd_knows "$container"
check "the container gives its idle memory back" eventually usage_within "$container" 8 20

check "the service's pager runs in the sandbox" has_steady_pager

# Stopped, pathmmd cannot put back what the reload takes away.
main=$(property pathmmd MainPID)
kill -STOP "$main"
systemctl daemon-reload
check "the service's limit survives daemon-reload" limit_within "$SERVICE" 8 60
check "the container's limit survives daemon-reload" limit_within "$container" 8 60

kill -KILL "$main"
check "ExecStopPost restores after kill -9" eventually is_restored
check "it says why" eventually journalled 'left over from an earlier'
systemctl start pathmmd
check "it limits the service again" eventually systemd_knows "$SERVICE"

echo 'min = lots' >>$CONFIG
check "reloading a bad file fails" not systemctl reload pathmmd
check "the journal names file and line" eventually journalled "$CONFIG:8: min cannot be"
check "the running configuration stays" systemctl is-active pathmmd

check "the unit stops" systemctl stop pathmmd
check "the limits are restored" is_restored
systemctl daemon-reload
check "they stay so after daemon-reload" is_restored
check "no drop-in is left" equal "$(find /run/systemd -name 50-MemoryHigh.conf)" ""
[ "$_failures" = 0 ] || ktap_diag "$(journalctl --output cat --unit pathmmd)"
ktap_finish
