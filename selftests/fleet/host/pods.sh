#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# pathmmd on a node of a cluster: names, owners, kills, and a missing module.
# shellcheck source=selftests/fleet/host/lib.sh disable=SC2317
. "$(dirname "$0")/lib.sh"

SYSTEMD=kubepods.slice/kubepods-burstable.slice/kubepods-burstable-pod%s.slice
long=$(printf '%0180d' 0)

# belongs POD KIND WORKLOAD
belongs() {
	eventually exports "usage_bytes.*,namespace=\"shop\",pod=\"$1\",container=\"app\",workload_kind=\"$2\",workload=\"$3\"}"
}

# has_mib PATTERN LOW HIGH
has_mib() {
	scrape && within "$(grep -E "^pathmm_$1" "$tmp/metrics" | awk '{ print $NF / 2^20 }')" "$2" "$3"
}

passes_promtool() {
	scrape && promtool check metrics <"$tmp/metrics"
}

is_protected() {
	equal "$(knob "$1" memory.low)" $((16 * MIB))
}

remove() {
	mv "$CGROUP_ROOT/$1" "$(mktemp -d -p "$tmp")"
}

lay_out() {
	object apis/apps/v1 replicasets web-1 'apps/v1 Deployment web'
	object apis/apps/v1 replicasets web-2 'apps/v1 Deployment web'
	object apis/apps/v1 replicasets web-3 ''
	object apis/apps/v1 statefulsets db 'example.org/v1 Database main'
	object apis/apps/v1 daemonsets agent ''
	object apis/batch/v1 jobs backup-1 'batch/v1 CronJob backup'
	object apis/batch/v1 jobs backup-2 ''
	pod web-1-a 'apps/v1 ReplicaSet web-1' \
		'.spec.initContainers = [{name: "proxy", restartPolicy: "Always"}]'
	container web-1-a proxy "$SYSTEMD/cri-containerd-%s.scope"
	container web-1-a app "$SYSTEMD/cri-containerd-%s.scope" 200
	web=$cgroup
	mock "${web%/*}/cri-containerd-$(id_of pause).scope"
	pod web-1-b 'apps/v1 ReplicaSet web-1'
	container web-1-b app
	twin=$cgroup
	pod web-3-a 'apps/v1 ReplicaSet web-3'
	container web-3-a app "$SYSTEMD/crio-%s.scope"
	mock "${cgroup%/*}/crio-conmon-${cgroup##*crio-}"
	pod db-0 'apps/v1 StatefulSet db' '.status.containerStatuses = [{name: "app",
		lastState: {terminated: {reason: "OOMKilled", finishedAt: "2026-01-01T00:00:00Z"}}}]'
	container db-0 app kubepods/pod%s/crio-%s
	pod agent-a 'apps/v1 DaemonSet agent'
	container agent-a app "kubelet.slice/kubelet-kubepods.slice/pod%s/docker-%s.scope"
	pod backup-1-a 'batch/v1 Job backup-1'
	pod backup-2-a 'batch/v1 Job backup-2'
	pod kruise-0 'apps.kruise.io/v1beta1 StatefulSet kruise'
	pod etcd 'v1 Node one' '.metadata += {uid: "x", annotations: {"kubernetes.io/config.mirror": "uid-etcd"}}'
	pod reborn-0 'apps/v1 StatefulSet db' '.metadata.uid = "another"'
	pod "$long" ''
	pod secret ''
	echo 403 >"$served/api/v1/namespaces/shop/pods/secret.status"
	for name in backup-1-a backup-2-a kruise-0 etcd reborn-0 "$long" secret 'o"dd'; do
		container "$name" app
	done
	mock plain.scope
	mock named
}

test_names() {
	check "containerd under systemd: a Deployment" belongs web-1-a Deployment web
	check "containerd under cgroupfs: its other replica" belongs web-1-b Deployment web
	check "CRI-O under systemd: a ReplicaSet that only looks like its own" \
		belongs web-3-a ReplicaSet web-3
	check "CRI-O under cgroupfs: a StatefulSet" belongs db-0 StatefulSet db
	check "another cgroup root: a DaemonSet" belongs agent-a DaemonSet agent
	check "a CronJob" belongs backup-1-a CronJob backup
	check "a Job" belongs backup-2-a Job backup-2
	check "another group's kind" belongs kruise-0 StatefulSet.apps.kruise.io kruise
	check "a static pod" belongs etcd StaticPod etcd
	check "a bare pod, whose link is cut short" belongs "$long" Pod "$long"
	check "a pod is not its successor of the same name" belongs reborn-0 unknown reborn-0
	check "a name stays text" belongs 'o\\"dd' unknown 'o\\"dd'
	check "a refusal is explained" logged 'secret: its owner is not known: .* 403 .*service account'
	rm "$served/api/v1/namespaces/shop/pods/secret.status"
	check "and is tried again" belongs secret Pod secret
	check "an injected sidecar is known as one" \
		exports 'container_info.*"proxy".*role="sidecar",qos="Burstable",templated="false"'
	check "Docker's containers have a name" exports 'usage_bytes.cgroup="/named",name="web"}'
	check "pause containers and monitors are left out" not exports ".*($(id_of pause)|conmon)"
	check "promtool accepts the metrics" passes_promtool
	check "a container has at most 39 series" within "$(grep -c 'pod="db-0"' "$tmp/metrics")" 30 39
}

test_sizes() {
	check "a need is the heap and the cache in use" \
		eventually has_mib 'container_need_bytes.*"web-1-a",container="app".*"0.01"' 300 303
	check "each replica has its own" has_mib 'container_need_bytes.*"web-1-b".*"0.01"' 120 122
	check "the request is the pod's" has_mib 'container_request_bytes.*"web-1-b"' 512 512
	check "a kill before this run is known" exports 'container_oom_timestamp.*"db-0".* 1767225600$'
	check "other cgroups are managed" eventually is_protected plain.scope
	check "the kubelet's are not" not is_protected "$web"

	remove "$twin"
	kill -STOP "$daemon"
	remove "$web"
	knob "${web%/*}" memory.events 'oom_kill 1'
	kill -CONT "$daemon"
	check "a kill that took the cgroup is reported" \
		eventually has_mib 'container_oom_limit_bytes.*"ended".*"web-1-a",container="app"' 1024 1024
	check "and is not its neighbour's" not exports 'container_oom_limit_bytes.*"proxy"'
	check "sizes outlive their container" \
		has_mib 'container_need_bytes.*"ended".*"web-1-b".*"0.01"' 120 122
	pod web-2-a 'apps/v1 ReplicaSet web-2'
	container web-2-a app
	check "after a deploy, the history has the greatest replica" \
		eventually has_mib 'working_set_bytes.*"web-2-a"' 200 303
	check "under the workload's name" logged 'k8s/shop/deployment/web/app: starting from its history'
}

test_no_module() {
	mv "$PATHMM_SYSFS" "$tmp/unloaded"
	mv "$PATHMM_DEBUGFS" "$tmp/unloaded-debugfs"
	echo 'Key was "rejected"' >"$tmp/note"
	check "it starts without the module" serve --observe --wait-for-module --module-note "$tmp/note"
	check "the log says why" logged 'the module cannot be used: Key was "rejected"$'
	check "so does a metric" exports 'module_loaded.reason="Key was ."rejected."". 0'
	check "it is healthy" get healthz
	check "but not ready" exits 22 rejected get readyz
	check "containers are listed" eventually exports 'container_info.*"db-0"'
	check "without sizes" not exports container_need
	mv "$tmp/unloaded-debugfs" "$PATHMM_DEBUGFS"
	mv "$tmp/unloaded" "$PATHMM_SYSFS"
	check "once it is loaded, the daemon is ready" eventually get readyz
	check "and has sizes" eventually exports container_need
	check "it stops cleanly" daemon_stop
}

check "the API server starts" start_server
lay_out
export KUBERNETES_SERVICE_HOST=127.0.0.1 KUBERNETES_SERVICE_PORT="$server"
check "pathmmd starts" serve --kubernetes in-cluster --curve-metrics no \
	--goal fair --budget 96M --name docker/web named --name off --min 16M
test_names
test_sizes
check "the token is in no message" not grep s3cret "$log"
check "it stops cleanly" daemon_stop
test_no_module
ktap_finish
