# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Lays out the guest's file system in $root, for "run".

# setting NAME VALUE: for init.
setting() {
	echo "$1=$(quote "$2")" >>"$root/etc/vm/settings"
}

# copy SOURCE DESTINATION
copy() {
	[ -e "$1" ] || die "cannot copy $1 into the guest: there is no such file"
	[[ /$2/ != */../* ]] || die "the guest's path $2 must not hold \"..\""
	mkdir -p "$(dirname "$root/$2.")"
	if [ -d "$1" ]; then
		cp -RH --preserve=mode -T "$1" "$root/$2"
	else
		cp --remove-destination "$1" "$root/$2"
	fi
}

add_program() {
	local path library

	path=$(type -P "$1") || die "cannot add $1: there is no such program"
	copy "$path" "/usr/bin/${1##*/}"
	for library in $(ldd "$path" 2>/dev/null | grep -o '/[^ ]*' || true); do
		[ -e "$root$library" ] || copy "$library" "$library"
	done
}

# Prints the modules' files, each after those that it needs.
resolve_modules() {
	local release

	release=$(<"$kernel/release")
	# A tree without modules must have built in what the guest uses.
	[ -f "$kernel/lib/modules/$release/modules.dep" ] || return 0
	modprobe -C /dev/null -d "$kernel" -S "$release" --show-depends -a "$@" |
		awk '$1 == "insmod" && !seen[$2]++ { print $2 }'
}

# Checking the signatures would take a quarter of an emulated boot.
drop_signature() {
	local mark='~Module signature appended~'

	! tail -c $((${#mark} + 1)) "$1" | grep -aqF "$mark" || truncate -s -${#mark} "$1"
}

add_modules() {
	local files file name names=()

	files=$(resolve_modules "$@") || die "the guest's kernel lacks a module"
	for file in $files; do
		name=${file##*/}
		name=${name%.xz}
		# Loads only on some CPUs; ext4 has the generic one too.
		[ "$name" != crc32c-intel.ko ] || continue
		xz -dcf "$file" >"$root/lib/modules/$name"
		drop_signature "$root/lib/modules/$name"
		names+=("$name")
	done
	setting modules "${names[*]}"
}

add_base() {
	local dir

	mkdir -p "$root"/{bin,dev,etc/vm,lib/modules,mnt,proc,root,run,sys,usr/bin}
	mkdir -m 1777 "$root/tmp"
	printf '%s\n' root:x:0:0::/root:/bin/sh nobody:x:65534:65534::/:/bin/sh \
		>"$root/etc/passwd"
	printf '%s\n' root:x:0: nogroup:x:65534: >"$root/etc/group"
	echo 127.0.0.1 localhost >"$root/etc/hosts"
	copy "$kernel/bin/busybox" /bin/busybox
	copy "$top/selftests/vm/init" /init
	copy "$top/selftests/vm/on_host" /usr/bin/on_host
	tar -c -C "$top" --exclude=node_modules selftests | tar -x -C "$root"
	for dir in /lib/terminfo /usr/lib/locale/C.utf8; do
		[ ! -d "$dir" ] || copy "$dir" "$dir"
	done
}

# One word is shell text; several are a program and its arguments.
add_command() {
	local word

	if [ $# = 1 ]; then
		printf '%s' "$1"
	else
		for word; do
			printf '%s ' "$(quote "$word")"
		done
	fi >"$root/etc/vm/command"
}

pack_initramfs() {
	chmod -R go+rX "$root"
	(cd "$root" && find . -print0 | cpio -0 -o -H newc -R 0:0 --quiet) >"$1"
	rm -rf "$root"
}
