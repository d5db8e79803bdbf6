# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Writes container images without an engine, as archives in both OCI's layout
# and Docker's.

# add_blob LAYOUT TYPE: stores its input, and prints the descriptor.
add_blob() {
	local digest

	digest=$(tee "$1/blob" | sha256sum) digest=${digest%% *}
	jq -nc --arg type "application/vnd.oci.image.$2" --arg digest "sha256:$digest" \
		--argjson size "$(stat -c %s "$1/blob")" '{mediaType: $type, $digest, $size}'
	mv "$1/blob" "$1/blobs/sha256/$digest"
}

# The same files give the same bytes, so that nodes keep a layer that they have.
pack_directory() {
	tar -c --sort=name --mtime=@0 --owner=0 --group=0 --numeric-owner -C "$1" "${@:2}"
}

# write_image FILE NAME:TAG COMMAND DIRECTORY...: each directory is a layer.
write_image() {
	local layout=$1.layout layers config dir

	rm -rf "$layout"
	mkdir -p "$layout/blobs/sha256"
	layers=$(for dir in "${@:4}"; do
		pack_directory "$dir" . | add_blob "$layout" layer.v1.tar || exit
	done | jq -sc .)
	config=$(jq -c --arg architecture "$(dpkg --print-architecture)" --arg command "$3" '{
		$architecture, os: "linux", rootfs: {type: "layers", diff_ids: map(.digest)},
		config: {Env: ["PATH=/usr/sbin:/usr/bin"], Cmd: ($command | split(" "))}}' <<<"$layers" |
		add_blob "$layout" config.v1+json)
	jq -c --argjson config "$config" '{schemaVersion: 2, $config, layers: .,
		mediaType: "application/vnd.oci.image.manifest.v1+json"}' <<<"$layers" |
		add_blob "$layout" manifest.v1+json |
		jq -c --arg name "$2" '{schemaVersion: 2, manifests: [.annotations = {
			"io.containerd.image.name": $name, "org.opencontainers.image.ref.name": $name}]}' \
			>"$layout/index.json"
	jq -c --argjson config "$config" --arg name "$2" 'def file: "blobs/" + (.digest | sub(":"; "/"));
		[{Config: ($config | file), RepoTags: [$name], Layers: map(file)}]' \
		<<<"$layers" >"$layout/manifest.json"
	echo '{"imageLayoutVersion": "1.0.0"}' >"$layout/oci-layout"
	pack_directory "$layout" oci-layout index.json manifest.json blobs >"$1"
	rm -rf "$layout"
}

# link_applets ROOT: each command of ROOT's busybox that ROOT has no other way.
link_applets() {
	local applet

	for applet in $("$1/usr/bin/busybox" --list); do
		[[ -e $1/usr/bin/$applet || -L $1/usr/sbin/$applet || -e $1/usr/sbin/$applet ]] ||
			ln -s busybox "$1/usr/bin/$applet"
	done
}
