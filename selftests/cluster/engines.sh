#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The package and its service, with a container of Docker's and one of Podman's.
# shellcheck disable=SC2317 # Called through check.
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/cluster/lib.sh
. "$(dirname "$0")/lib.sh"
RECOMMEND="pathmm recommend --min-watched 2m"

# serve ENGINE NAME FLAGS
serve() {
	on_node "$1 run -d --name $2 --network none -v /data $3 localhost/workload:1 workload $2" >/dev/null &&
		wait_until 600 exits 0 serving on_node "$1 logs $2"
}

# cgroup_of ENGINE NAME
cgroup_of() {
	on_node "echo /sys/fs/cgroup\$(cut -d: -f3 /proc/\$($1 inspect -f '{{.State.Pid}}' $2)/cgroup)"
}

# resize ENGINE NAME LEAST MOST
resize() {
	local limit flags

	POLL=20 check "$1/$2 gets a size" wait_until 900 on_node "$RECOMMEND --docker $1/$2"
	flags=$(on_node "$RECOMMEND --docker $1/$2")
	[[ $flags =~ --memory=([0-9]+)m ]] || return
	limit=$((BASH_REMATCH[1] * MIB))
	check "of $3 to $4 MiB" within "$limit" $(($3 * MIB)) $(($4 * MIB))
	on_node "$1 rm -fv $2" >/dev/null
	check "it starts again with those flags" serve "$1" "$2" "$flags"
	check "and is healthy under its limit" is_healthy "$(cgroup_of "$1" "$2")" "$limit"
	on_node "$1 rm -fv $2" >/dev/null
}

install_module
check "the package installs" exits 0 'Setting up pathmm' on_node 'dpkg -i /out/pathmm.deb'
check "Docker takes an image" exits 0 Loaded on_node 'systemctl start docker && docker load -i /out/workload.tar'
check "so does Podman" exits 0 Loaded on_node 'podman load -qi /out/workload.tar'
# To watch the node's own services too would only take time.
check "the service starts" on_node 'sed -i /system.slice/d /etc/pathmm/pathmmd.conf && systemctl start pathmmd'
check "a container of Docker's fills its page cache" serve docker cache --memory=512m
check "one of Podman's passes its peak" serve podman peak --memory=512m
resize docker cache 16 72
resize podman peak 96 144
check "the table has both by name" equal \
	"$(on_node "$RECOMMEND --json" | jq -r '.services[].name' | sort | xargs)" "docker/cache podman/peak"
check "the service stops" on_node 'systemctl stop pathmmd docker docker.socket && rm -r /var/lib/pathmm'
check "which leaves nothing attached" equal "$(on_node 'ls /sys/kernel/debug/pathmm' 2>&1)" ""
check "and the module free to unload" remove_module
ktap_finish
