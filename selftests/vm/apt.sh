# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Unpacks packages of any Debian suite into the cache, without root, and without
# a change to the host's apt sources.

keyring=${DEBIAN_KEYRING:-/usr/share/keyrings/debian-archive-keyring.gpg}

# Held until the script ends, by whoever changes the cache.
lock_cache() {
	mkdir -p "$cache"
	exec 8>"$cache/lock"
	flock 8
}

# mirrors SUFFIX: where the host gets Debian's suites with that suffix from.
# Debian's keys sign no other archive, so apt will pass over a vendor's.
mirrors() {
	# shellcheck disable=SC2016 # apt expands it.
	apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' 'Component: main' |
		awk -v suite="^(bookworm|trixie|stable|oldstable)$1\$" '$2 ~ suite && !seen[$1]++ { print $1 }'
}

list_sources() {
	local release=${suite%-backports} main security uri

	main=${DEBIAN_MIRROR:-$(mirrors '')} security=$(mirrors -security)
	[ "$main" ] || die "apt's sources name no Debian 12 or 13; set DEBIAN_MIRROR to a mirror's URL"
	for uri in $main; do
		echo "deb [signed-by=$keyring] $uri $suite main"
	done
	[ "$suite" != "$release" ] || for uri in $security; do
		echo "deb [signed-by=$keyring] $uri $release-security main"
	done
}

# The host's proxies, but sources and lists of our own and none of its hooks.
private_apt() {
	"$1" -c "$apt_dir/apt.conf" "${@:2}"
}

# use_suite SUITE: the functions below take their packages from it.
use_suite() {
	suite=$1 apt_dir=$cache/apt/$1
	need apt-get apt
	need dpkg-deb dpkg
	[ -f "$keyring" ] || die "$keyring is missing; install the package debian-archive-keyring"
	[[ $(find "$apt_dir" -name updated -mmin -60 2>/dev/null) ]] && return
	mkdir -p "$apt_dir"/{lists/partial,archives/partial,none}
	list_sources >"$apt_dir/sources.list"
	cat >"$apt_dir/apt.conf" <<-END
		Dir::Etc::sourcelist "$apt_dir/sources.list";
		Dir::Etc::sourceparts "$apt_dir/none";
		Dir::Etc::preferences "$apt_dir/none/none";
		Dir::Etc::preferencesparts "$apt_dir/none";
		Dir::State "$apt_dir";
		Dir::State::status "/dev/null";
		Dir::Cache "$apt_dir";
		Dir::Cache::pkgcache "pkgcache.bin";
		Debug::NoLocking "true";
		APT::Default-Release "";
		APT::Sandbox::User "$(id -un)";
		Acquire::Languages "none";
		Acquire::Retries "3";
		#clear APT::Architectures;
		APT::Architectures { "amd64"; "arm64"; };
		#clear APT::Update;
	END
	# One source of several may be down; a package that we lack fails later.
	private_apt apt-get -qq update 2>"$apt_dir/errors" || true
	touch "$apt_dir/updated"
}

lacking() {
	rm -f "$apt_dir/updated"
	cat "$apt_dir/errors" >&2
	die "apt cannot get $* from Debian's $suite; check the network, or set DEBIAN_MIRROR"
}

# depends PACKAGE PATTERN
depends() {
	private_apt apt-cache show --no-all-versions "$1" |
		sed -n 's/^Depends: //p' | tr ',|' '\n' |
		awk -v want="$2" '$1 ~ want && !n++ { print $1 } END { exit !n }' ||
		lacking "$1"
}

# kernel_packages SERIES|newest ARCH: the release of the newest kernel that the
# suite holds whole, and then the packages of its image and modules.
# Not the metapackage's choice: while Debian signs an update, that still names
# the last one, whose headers may be gone already.
kernel_packages() {
	local series=${1/./\\.} packages release unsigned

	[ "$1" != newest ] || series='[0-9]+\.[0-9]+'
	packages=$(private_apt apt-cache pkgnames linux- | sort -rV)
	offers() {
		! printf '%s\n' "$@" | grep -qvxFf <(echo "$packages") && echo "$release" "$@"
	}
	while read -r release; do
		for unsigned in '' -unsigned; do
			offers linux-{"binary$unsigned",modules,base}-"$release" && return
		done
		# Where the kernel comes in parts, "image" holds no file.
		! offers "linux-base-$release" >/dev/null || continue
		offers "linux-image-$release" || offers "linux-image-$release-unsigned" && return
	done < <(sed -En "s/^linux-headers-($series([.+][^-]+)(-[0-9]+)?-$2)\$/\1/p" <<<"$packages")
	lacking "a $1 kernel with its headers for $2"
}

# download DIRECTORY PACKAGE...
download() {
	(cd "$1" && private_apt apt-get -qq download "${@:2}") || lacking "${@:2}"
}

# start_root DIRECTORY: empty, but for the links that every Debian has.
start_root() {
	rm -rf "$1"
	mkdir -p "$1"/usr/{bin,lib}
	ln -s usr/bin usr/lib "$1"
}

# unpack DIRECTORY PACKAGE...
unpack() {
	local deb

	download "$@"
	for deb in "$1"/*.deb; do
		dpkg-deb --fsys-tarfile "$deb" |
			tar -x -C "$1" --keep-directory-symlink --exclude=./usr/share/{doc,locale,man}
		rm "$deb"
	done
}

# run_from ROOT DIRECTORY...: the programs below each directory are to run with
# ROOT's loader and libraries, since the host's may be too old for them.
run_from() {
	local loader program

	loader=$(find "$1"/usr/lib/*/ -maxdepth 1 -name 'ld-linux-*.so.*' -type f -print -quit)
	find "${@:2}" -type f -perm -100 ! -name '*.so*' ! -name '*.elf' | while read -r program; do
		[ "$(head -c 4 "$program" | tr -d '\0')" = $'\177ELF' ] || continue
		mv "$program" "$program.elf"
		# shellcheck disable=SC2016
		printf '#!/bin/sh\nexec %s --library-path %s --argv0 "$0" %s "$@"\n' \
			"$(quote "$loader")" "$(quote "${loader%/*}")" "$(quote "$program.elf")" >"$program"
		chmod +x "$program"
	done
}

# unpack_programs ROOT PACKAGE...: with the libraries that they need, ready to run.
unpack_programs() {
	local packages

	[ ! -f "$1/whole" ] || return 0
	say "unpacking ${*:2} from Debian's $suite into $1"
	packages=$(private_apt apt-get -qq --simulate --no-install-recommends install "${@:2}" |
		awk '$1 == "Inst" { print $2 }') || lacking "${@:2}"
	start_root "$1"
	# shellcheck disable=SC2086
	unpack "$1" $packages
	run_from "$1" "$1/usr"
	touch "$1/whole"
}
