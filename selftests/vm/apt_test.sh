#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The guests' kernel is one that the archive holds whole, in each of its states.
# shellcheck disable=SC2317 # Functions are called through check.
. selftests/lib.sh

mkdir "$tmp/archive" "$tmp/none"
cat >"$tmp/sources.list" <<END
deb file:/debian trixie main
deb file:/debian trixie-updates main
deb file:/security trixie-security main
deb file:/vendor nodistro main
END
cat >"$tmp/apt.conf" <<END
Dir::Etc::sourcelist "$tmp/sources.list";
Dir::Etc::sourceparts "$tmp/none";
END

with_apt() {
	APT_CONFIG=$tmp/apt.conf XDG_CACHE_HOME=$tmp bash -euo pipefail -c \
		". selftests/vm/common.sh; . selftests/vm/apt.sh; $1" test
}

# sources_of SUITE
sources_of() {
	with_apt "suite=$1 list_sources" | cut -d ' ' -f 3,4 | xargs
}

# choose SERIES ARCH PACKAGE...: from an archive of those, less their "linux-".
choose() {
	series=$1 arch=$2
	shift 2
	for package; do
		case $package in
		*arm64*) built_for=arm64 ;;
		*) built_for=amd64 ;;
		esac
		printf 'Package: linux-%s\nArchitecture: %s\nVersion: 1\nDescription: test\n\n' \
			"$package" "$built_for"
	done >"$tmp/archive/Packages"
	rm -rf "$tmp/pathmm"
	with_apt "list_sources() { echo 'deb [trusted=yes] file:$tmp/archive ./'; }
		use_suite test; kernel_packages $series $arch"
}

check "any suite comes from the host's mirrors" \
	equal "$(sources_of bookworm)" "file:/debian/ bookworm file:/security/ bookworm-security"
check "backports have no security suite" \
	equal "$(sources_of trixie-backports)" "file:/debian/ trixie-backports"
check "the newest is taken, signed" exits 0 ' linux-image-6.1.0-10-amd64$' \
	choose 6.1 amd64 image-6.1.0-9-amd64 headers-6.1.0-9-amd64 \
	image-6.1.0-10-amd64-unsigned image-6.1.0-10-amd64 headers-6.1.0-10-amd64
check "an update that awaits its signature is taken" exits 0 ' linux-image-6.12.2[+]deb12-amd64-unsigned$' \
	choose 6.12 amd64 image-6.12-amd64 headers-6.12-amd64 image-6.12.1+deb12-amd64 \
	image-6.12.2+deb12-amd64-unsigned headers-6.12.2+deb12-amd64
check "half an update is passed over" exits 0 ' linux-image-6.1.0-1-amd64$' \
	choose 6.1 amd64 image-6.1.0-1-amd64 headers-6.1.0-1-amd64 \
	image-6.1.0-2-amd64 image-6.1.0-3-amd64-dbg headers-6.1.0-3-amd64
check "so are other series, flavours and architectures" exits 0 ' linux-image-6.1.0-1-arm64$' \
	choose 6.1 arm64 image-6.1.0-1-arm64 headers-6.1.0-1-arm64 \
	image-6.12.1+deb12-arm64 headers-6.12.1+deb12-arm64 \
	image-6.1.0-2-rt-arm64 headers-6.1.0-2-rt-arm64 \
	image-6.1.0-2-amd64 headers-6.1.0-2-amd64
check "a kernel that comes in parts is taken whole, from the newest series" \
	exits 0 '^7.10.1-amd64 linux-binary-unsigned-7.10.1-amd64 linux-modules-7.10.1-amd64 linux-base-' \
	choose newest amd64 image-7.9.1-amd64 headers-7.9.1-amd64 \
	headers-7.10.1-amd64 base-7.10.1-amd64 modules-7.10.1-amd64 binary-unsigned-7.10.1-amd64 \
	headers-7.10.2-amd64 base-7.10.2-amd64 image-7.10.2-amd64
check "with no whole kernel, the cure is named" exits 125 'headers for amd64 from .* set DEBIAN_MIRROR' \
	choose 6.12 amd64 image-6.12-amd64 headers-6.12-amd64 image-6.12.1+deb12-amd64
: >"$tmp/sources.list"
check "so it is on a host without Debian's sources" exits 125 'set DEBIAN_MIRROR' \
	with_apt "suite=trixie list_sources"
ktap_finish
