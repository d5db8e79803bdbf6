# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Downloads Debian packages without root, and without installing them.

# Held until the script ends, by whoever changes the cache.
lock_cache() {
	mkdir -p "$cache"
	exec 8>"$cache/lock"
	flock 8
}

# The host's sources and keys, but lists of our own and none of its hooks.
private_apt() {
	"$1" -c "$cache/apt/apt.conf" "${@:2}"
}

update_lists() {
	mkdir -p "$cache/apt/lists/partial"
	cat >"$cache/apt/apt.conf" <<-END
		Dir::State::lists "$cache/apt/lists";
		Dir::State::status "/dev/null";
		Dir::Cache "$cache/apt";
		Dir::Cache::pkgcache "pkgcache.bin";
		APT::Sandbox::User "$(id -un)";
		Acquire::Languages "none";
		Acquire::Retries "3";
		#clear APT::Architectures;
		APT::Architectures { "amd64"; "arm64"; };
		#clear APT::Update;
	END
	[[ $(find "$cache/apt" -name updated -mmin -60) ]] && return
	# An unrelated source may be down; a package that we lack fails later.
	private_apt apt-get -qq update 2>"$cache/apt/errors" || true
	touch "$cache/apt/updated"
}

# depends PACKAGE PATTERN
depends() {
	private_apt apt-cache show --no-all-versions "$1" |
		sed -n 's/^Depends: //p' | tr ',|' '\n' |
		awk -v want="$2" '$1 ~ want && !n++ { print $1 } END { exit !n }' ||
		lacking "$1"
}

# kernel_image SERIES ARCH: the package of the newest kernel that has headers.
# Not the metapackage's choice: while Debian signs an update, that still names
# the last one, whose headers may be gone already.
kernel_image() {
	local packages release image

	packages=$(private_apt apt-cache search --names-only '^linux-(headers|image)-' |
		cut -d ' ' -f 1 | sort -rV)
	while read -r release; do
		for image in "linux-image-$release"{,-unsigned}; do
			grep -xF "$image" <<<"$packages" && return
		done
	done < <(sed -En "s/^linux-headers-(${1/./\\.}\.[^-]+(-[0-9]+)?-$2)\$/\1/p" <<<"$packages")
	lacking "a $1 kernel with its headers for $2"
}

lacking() {
	rm -f "$cache/apt/updated"
	cat "$cache/apt/errors" >&2
	die "apt cannot get $*; the sources must include Debian 12 with its security updates"
}

# download DIRECTORY PACKAGE...
download() {
	(cd "$1" && private_apt apt-get -qq download "${@:2}") || lacking "${@:2}"
}
