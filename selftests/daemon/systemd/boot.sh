# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# The least that systemd needs to run services, with a journal and a system bus.

# unit NAME LINE...
unit() {
	_unit=/etc/systemd/system/$1
	shift
	printf '%s\n' "$@" >"$_unit"
}

# early_unit NAME LINE...
early_unit() {
	_early=$1
	shift
	unit "$_early" '[Unit]' DefaultDependencies=no "$@"
}

boot_systemd() {
	mkdir -p /etc/systemd/system /var/tmp /var/log
	# From version 255 on, it starts every service through this.
	mkdir -p /usr/lib/systemd && ln -s /usr/bin/systemd-executor /usr/lib/systemd
	echo ID=pathmm-test >/etc/os-release
	echo 0123456789abcdef0123456789abcdef >/etc/machine-id
	cat >/etc/dbus.conf <<-END
		<busconfig>
		<type>system</type>
		<listen>systemd:</listen>
		<policy context="default">
		<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>
		</policy>
		</busconfig>
	END
	early_unit sysinit.target
	early_unit basic.target
	early_unit default.target 'Wants=systemd-journald.service dbus.service'
	early_unit systemd-journald.socket '[Socket]' PassCredentials=yes \
		ListenStream=/run/systemd/journal/stdout \
		ListenDatagram=/run/systemd/journal/socket
	early_unit systemd-journald.service Requires=systemd-journald.socket '[Service]' \
		Type=notify ExecStart=/usr/bin/systemd-journald StandardOutput=null
	early_unit dbus.socket '[Socket]' ListenStream=/run/dbus/system_bus_socket
	early_unit dbus.service Requires=dbus.socket '[Service]' Type=notify \
		'ExecStart=/usr/bin/dbus-daemon --config-file=/etc/dbus.conf --nofork'
	echo >/boot-systemd
	wait_until 120 systemctl --quiet is-active dbus.service
}
