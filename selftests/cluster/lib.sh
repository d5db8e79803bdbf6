# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154
# How to reach the cluster in the directory $CLUSTER, which "run" has started.

# The node sees this as /out.
shared=${CLUSTER:?run make check-cluster}/out
# shellcheck source=/dev/null
. "$shared/ports"

PATH=$CLUSTER/bin:$PATH
export KUBECONFIG=$shared/kubeconfig KUBECACHEDIR=$CLUSTER/kubectl KUBERC=off
export HELM_{CACHE,CONFIG,DATA}_HOME="$CLUSTER/helm" no_proxy=127.0.0.1,localhost
PROMETHEUS=http://127.0.0.1:$prometheus_port
MIB=1048576
# Each question costs an emulated node some time.
POLL=5

SSH=(ssh -F /dev/null -i "$shared/key" -p "$ssh_port" -S "$CLUSTER/ssh" -o BatchMode=yes
	-o IdentitiesOnly=yes -o IdentityAgent=none -o UserKnownHostsFile="$CLUSTER/known_hosts"
	root@127.0.0.1)

# on_node SHELL_TEXT
on_node() {
	"${SSH[@]}" -n "$@"
}

# The cgroups that the module tracks, by their paths.
attached() {
	on_node "cat /sys/kernel/debug/pathmm/*/stat 2>/dev/null | sed -n 's/^path //p'"
}

# As the package pathmm-dkms leaves it. "make check-install" runs DKMS itself.
install_module() {
	# shellcheck disable=SC2016 # The node expands it.
	on_node 'install -D /root/pathmm.ko /lib/modules/$(uname -r)/updates/dkms/pathmm.ko && depmod 2>/dev/null'
}

remove_module() {
	on_node 'rmmod pathmm && rm -r /lib/modules/*/updates && depmod 2>/dev/null'
}

# is_healthy CGROUP_DIRECTORY LIMIT: under that memory.max nothing was killed, and in half
# a minute of work it reads back less than 1% of its CPU time allows, at 100 µs a page.
is_healthy() {
	on_node "cd '$1' && cat memory.stat cpu.stat && sleep 30 &&
		cat memory.stat cpu.stat memory.events && echo limit \$(cat memory.max)" |
		awk -v limit="$2" '
			{ change[$1] = $2 - last[$1]; last[$1] = $2 }
			END {
				printf "%d pages read back in %.1f s of CPU time, %d kills, memory.max %s\n",
					change["workingset_refault_file"], change["usage_usec"] / 1e6,
					last["oom_kill"], last["limit"]
				exit last["limit"] != limit || last["oom_kill"] != "0" ||
					change["workingset_refault_file"] * 100 >= change["usage_usec"] / 100
			}'
}
