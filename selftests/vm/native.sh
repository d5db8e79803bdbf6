# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# For "run", when MACHINE=real: the guest's file system, but on the running
# kernel. Mounts, processes and the network are the command's own. Memory,
# cgroups, swap and the module are the machine's.

check_native() {
	[ "$(id -u)" = 0 ] || die "MACHINE=real loads the module; run it as root"
	[ "$(uname -m)" = "${arch/arm64/aarch64}" ] || die "this machine is no $arch"
	[ ! -d /sys/module/pathmm ] ||
		die "pathmm is loaded, and would be unloaded; stop its users and run \"rmmod pathmm\""
	[[ $swap = none || $(wc -l </proc/swaps) -gt 1 ]] ||
		die "this needs swap; add a swap file or zram"
	[[ $swap != none || $(wc -l </proc/swaps) = 1 ]] ||
		die "this needs a machine without swap; run \"swapoff -a\""
	[[ ${#append[@]} = 0 && ${#extra_qemu[@]} = 0 && -z $host_root ]] ||
		die "--append, --qemu and --host-root need a guest"
	need unshare util-linux
	need busybox busybox-static
	say "running on this machine's Linux $(uname -r), whichever kernel was asked for"
}

# Stands in for an unpacked kernel, and has no modules to copy.
native_kernel() {
	mkdir -p "$build/native/bin"
	ln -sf "$(command -v busybox)" "$build/native/bin/busybox"
	uname -r >"$build/native/release"
	echo "$build/native"
}

# Prints the module's path: $PATHMM_KO, which may be signed, or a fresh build.
native_module() {
	local headers

	[ -z "${PATHMM_KO-}" ] || { echo "$PATHMM_KO" && return; }
	headers=/lib/modules/$(uname -r)/build
	[ -d "$headers" ] ||
		die "this kernel's headers are missing; run \"apt-get install linux-headers-$(uname -r)\""
	cp -pr "$top/Kbuild" "$top/kmod" "$kernel"
	(unset O && submake -j"${JOBS:-$(nproc)}" -C "$headers" M="$kernel" modules >&2) ||
		die "the module does not build"
	echo "$kernel/pathmm.ko"
}

# In the new namespaces, so that nothing stays mounted or running.
enter_root() {
	local dir

	mount --bind "$root" "$root"
	mount -t proc proc "$root/proc"
	for dir in dev sys; do
		mount --rbind "/$dir" "$root/$dir"
	done
	mount -t tmpfs tmpfs "$root/tmp"
	[ -z "$out" ] || { mkdir "$root/out" && mount --bind "$out" "$root/out"; }
	mountpoint -q "$root/sys/kernel/debug" || mount -t debugfs debugfs "$root/sys/kernel/debug"
	# shellcheck disable=SC2016
	exec env -i "$(command -v chroot)" "$root" /bin/busybox sh -ec '
		/bin/busybox --install -s /bin
		export PATH=/usr/bin:/bin HOME=/root
		. /etc/vm/settings
		ip link set lo up
		[ -z "$load" ] || insmod "$PATHMM_KO"
		sh /etc/vm/command'
}

# /mnt is a plain directory below $TMPDIR, on the disk that is to be measured.
run_native() {
	local status=0

	add_program busybox
	[ ${#wanted_modules[@]} = 0 ] || modprobe -a "${wanted_modules[@]}"
	[ -z "$out" ] || mkdir -p "$out"
	echo +memory +cpu +io >/sys/fs/cgroup/cgroup.subtree_control ||
		die "cannot enable the memory, cpu and io controllers of cgroup v2"
	chmod -R go+rX "$root"
	root=$root out=$out timeout --foreground -k 5 "$timeout" \
		unshare --mount --pid --net --kill-child \
		bash -ec "$(declare -f enter_root); enter_root" || status=$?
	[ ! -d /sys/module/pathmm ] || rmmod pathmm
	return $status
}
