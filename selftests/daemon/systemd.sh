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
container=apps.slice/apps-web.slice/crun-one.scope

start_container() {
	mkdir -p "$tmp/bundle/rootfs"
	cp "$(command -v pagetouch)" "$tmp/bundle/rootfs"
	cat >"$tmp/bundle/config.json" <<-END
		{"ociVersion": "1.0.0", "root": {"path": "rootfs"},
		"process": {"user": {"uid": 65534, "gid": 65534}, "cwd": "/",
			"args": ["/pagetouch", "$(echo "$WORKLOAD" | sed 's/ /", "/g')"]},
		"mounts": [{"destination": "/proc", "type": "proc", "source": "proc"},
			{"destination": "/dev", "type": "tmpfs", "source": "tmpfs"}],
		"linux": {"cgroupsPath": "apps-web.slice:crun:one",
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

is_limited() {
	limit_within "$1" 8 20
}

# As a container runtime or an administrator writes them, past systemd.
others_settings() {
	for file in memory.max cpu.max cpuset.cpus pids.max; do
		knob "$SERVICE" $file
	done | xargs
}

may_open_device() {
	cgroup_run "$SERVICE" sh -c ': </dev/granted' 2>/dev/null
}

is_recommended() {
	pathmm recommend | grep '^cache.service '
}

# Release 0.1.0 told systemd of its limit, and was then killed.
leave_as_first_release() {
	systemctl set-property --runtime cache MemoryHigh=50M
	printf '%s\n' 'pathmmd-journal 1' "boot $(cat /proc/sys/kernel/random/boot_id)" \
		"id=$(stat -c %i "$CGROUP_ROOT/$SERVICE") attached=0 high=$((100 * MIB)) high_drop_in=0 /$SERVICE" \
		>/run/pathmm/journal
}

is_untouched() {
	equal "$(property cache MemoryHigh) $(property cache NeedDaemonReload)" "$((100 * MIB)) no" &&
		equal "$(find /run/systemd -name 50-MemoryHigh.conf)" ""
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
	journalled 'started its pager' && not grep -E 'next try|BPF|unheard' "$log" && pidof pathmm
}

feeds_watchdog() {
	[ "$(property pathmmd WatchdogTimestampMonotonic)" -gt "$1" ]
}

mkdir -p /etc/pathmm /etc/systemd/system
cat >"$tmp/config" <<-END
	[pathmmd]
	goal = rightsize
	slowdown = 25%
	interval = 250ms
	horizon = 1s
	[cgroup $SERVICE]
	pager = auto
	[cgroup apps.slice/**/crun-*.scope]
END
sed 's|@SBINDIR@|/usr/bin|' /pathmmd.service.in >/etc/systemd/system/pathmmd.service
# A restart would restore the limits too, and hide a failure of ExecStopPost.
mkdir /etc/systemd/system/pathmmd.service.d
unit pathmmd.service.d/test.conf '[Service]' Restart=no
unit cache.service '[Service]' "ExecStart=/usr/bin/pagetouch $WORKLOAD" MemoryHigh=100M \
	CPUWeight=100 AllowedCPUs=0-1 TasksMax=100 DevicePolicy=closed 'DeviceAllow=/dev/listed r'
mknod /dev/listed c 1 11

check "systemd boots" boot_systemd
check "systemd is process 1" equal "$(cat /proc/1/comm)" systemd
POLL=1
check "the unit starts and reports that it is ready" systemctl start cache pathmmd
check "with no configuration, it makes pathmm recommend work" eventually is_recommended
check "and changes nothing" limit_is "$SERVICE" $((100 * MIB))
check "its memory is protected from the root down" \
	equal "$(knob pathmmd.service memory.min)" $((16 * MIB))
knob "$SERVICE" memory.max 200M
knob "$SERVICE" cpu.max '90000 100000'
knob "$SERVICE" cpuset.cpus 0
knob "$SERVICE" pids.max 77
settings=$(others_settings)
# Like one that a runtime has added, systemd would not grant this device again.
mv /dev/listed /dev/granted
cp "$tmp/config" $CONFIG
check "it reloads" systemctl reload pathmmd
check "it runs in its sandbox" is_hardened
check "it feeds the watchdog" \
	eventually feeds_watchdog "$(property pathmmd WatchdogTimestampMonotonic)"
check "a container starts" start_container
check "the service is limited" eventually is_limited "$SERVICE"
check "nothing else of it changes" equal "$(others_settings)" "$settings"
check "nor does its device policy" may_open_device
check "systemd sees no change" is_untouched
check "the container is found and limited" eventually is_limited "$container"
check "the container gives its idle memory back" eventually usage_within "$container" 8 20

check "the service's pager runs in the sandbox" has_steady_pager

main=$(property pathmmd MainPID)
echo f >/proc/sysrq-trigger
check "the OOM killer takes the pager" eventually journalled 'its pager .*next try'
check "and the kernel counts that against the unit" equal "$(counter pathmmd.service memory.events oom_kill)" 1
systemctl daemon-reload
check "a limit that daemon-reload resets is set again" eventually is_limited "$SERVICE"
check "pathmmd has outlived its pager" equal "$(property pathmmd MainPID)" "$main"

kill -KILL "$main"
check "ExecStopPost restores after kill -9" eventually is_restored
check "it says why" eventually journalled 'left over from an earlier'
systemctl start pathmmd
check "it limits the service again" eventually is_limited "$SERVICE"

echo 'min = lots' >>$CONFIG
check "reloading a bad file fails" not systemctl reload pathmmd
check "the journal names file and line" eventually journalled "$CONFIG:9: min cannot be"
check "the running configuration stays" systemctl is-active pathmmd

check "the unit stops" systemctl stop pathmmd
check "the limits are restored" is_restored
check "no unit is left changed" is_untouched

knob "$SERVICE" pids.max 77
leave_as_first_release
check "telling systemd would have lost a setting" equal "$(knob "$SERVICE" pids.max)" 100
check "and the device" not may_open_device
check "what release 0.1.0 told systemd is undone" pathmmd --restore
check "and leaves no trace" is_untouched
[ "$_failures" = 0 ] || ktap_diag "$(journalctl --output cat --unit pathmmd)"
ktap_finish
