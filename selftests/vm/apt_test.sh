#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The guests' kernel is one that the archive holds whole, in each of its states.
# shellcheck disable=SC2317 # Functions are called through check.
. selftests/lib.sh

mkdir "$tmp/archive" "$tmp/none"
echo "deb [trusted=yes] file:$tmp/archive ./" >"$tmp/sources.list"
cat >"$tmp/apt.conf" <<END
Dir::Etc::sourcelist "$tmp/sources.list";
Dir::Etc::sourceparts "$tmp/none";
END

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
	APT_CONFIG=$tmp/apt.conf XDG_CACHE_HOME=$tmp bash -euo pipefail -c '
		. selftests/vm/common.sh
		. selftests/vm/apt.sh
		update_lists
		kernel_image "$@"' kernel "$series" "$arch"
}

check "the newest is taken, signed" exits 0 '^linux-image-6.1.0-10-amd64$' \
	choose 6.1 amd64 image-6.1.0-9-amd64 headers-6.1.0-9-amd64 \
	image-6.1.0-10-amd64-unsigned image-6.1.0-10-amd64 headers-6.1.0-10-amd64
check "an update that awaits its signature is taken" exits 0 '^linux-image-6.12.2[+]deb12-amd64-unsigned$' \
	choose 6.12 amd64 image-6.12-amd64 headers-6.12-amd64 image-6.12.1+deb12-amd64 \
	image-6.12.2+deb12-amd64-unsigned headers-6.12.2+deb12-amd64
check "half an update is passed over" exits 0 '^linux-image-6.1.0-1-amd64$' \
	choose 6.1 amd64 image-6.1.0-1-amd64 headers-6.1.0-1-amd64 \
	image-6.1.0-2-amd64 image-6.1.0-3-amd64-dbg headers-6.1.0-3-amd64
check "so are other series, flavours and architectures" exits 0 '^linux-image-6.1.0-1-arm64$' \
	choose 6.1 arm64 image-6.1.0-1-arm64 headers-6.1.0-1-arm64 \
	image-6.12.1+deb12-arm64 headers-6.12.1+deb12-arm64 \
	image-6.1.0-2-rt-arm64 headers-6.1.0-2-rt-arm64 \
	image-6.1.0-2-amd64 headers-6.1.0-2-amd64
check "with no whole kernel, the cure is named" exits 125 'headers for amd64; the sources must' \
	choose 6.12 amd64 image-6.12-amd64 headers-6.12-amd64 image-6.12.1+deb12-amd64
ktap_finish
