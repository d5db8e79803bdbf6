#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What Documentation/kubernetes.rst tells an operator to do, and what is to follow.
# shellcheck disable=SC2317,SC2016 # Called through check; expanded by the node or jq.
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/cluster/lib.sh
. "$(dirname "$0")/lib.sh"
PATIENCE=600

start_kubelet() {
	on_node 'cp /out/kubelet /usr/bin && systemctl start containerd &&
		for image in workload pathmm with-module; do
			ctr -n k8s.io images import /out/$image.tar >/dev/null || exit
		done && systemctl start kubelet' &&
		wait_until "$PATIENCE" kubectl wait --for condition=Ready node/localhost
}

deploy_shop() {
	kubectl create namespace shop
	for name in cache peak; do
		sed "s/NAME/$name/" "$(dirname "$0")/shop.yaml" | kubectl apply -f - || return
	done
}

# of_pod NAME JQ_FILTER: of the one pod that the Deployment has.
of_pod() {
	kubectl get pods -n shop -l "app=$1" -o json | jq -er ".items | select(length == 1)[0] | $2"
}

is_serving() {
	kubectl rollout status -n shop "deployment/$1" --timeout "${PATIENCE}s" >/dev/null &&
		wait_until "$PATIENCE" exits 0 serving kubectl logs -n shop "deployment/$1" &&
		equal "$(of_pod "$1" '.status.containerStatuses[0].restartCount')" 0
}

cgroup_of() {
	on_node "find /sys/fs/cgroup -name '*$(of_pod "$1" '.status.containerStatuses[0].containerID[-64:]').scope'"
}

# chart OPTION...
chart() {
	helm upgrade --install pathmm deploy/pathmm -n pathmm --create-namespace --wait \
		--timeout "${PATIENCE}s" "$@" >/dev/null
}

remove_chart() {
	helm uninstall pathmm -n pathmm >/dev/null &&
		wait_until "$PATIENCE" exits 0 'No resources' kubectl get pods -n pathmm
}

restart_daemon() {
	kubectl rollout restart -n pathmm daemonset/pathmm &&
		kubectl rollout status -n pathmm daemonset/pathmm --timeout "${PATIENCE}s" >/dev/null
}

# logged CONTAINER PATTERN
logged() {
	wait_until 300 exits 0 "$2" kubectl logs -n pathmm daemonset/pathmm -c "$1"
}

# query PROMQL: prints the value, and fails unless there is just one.
query() {
	curl -sS "$PROMETHEUS/api/v1/query" --data-urlencode "query=$1" |
		jq -er '.data.result | select(length == 1)[0].value[1]'
}

scraped() {
	wait_until 300 query "$1" >/dev/null
}

privileges() {
	on_node 'cd /proc/$(pidof pathmmd) && grep -E "^(CapBnd|NoNewPrivs|Seccomp):" status &&
		for kind in cgroup net; do [ ns/$kind -ef /proc/1/ns/$kind ] || echo own $kind; done &&
		awk "\$5 ~ /^.(host|sys|run|var|\$)/ && \$6 ~ /^rw/ { print \$5 }" mountinfo | sort' | xargs
}

recommend() {
	pathmm recommend --prometheus "$PROMETHEUS" --min-watched 3m "$@"
}

# advised NAME FIELD
advised() {
	recommend --json "shop/deployment/$1" | jq -er ".services[0].$2"
}

have_sizes() {
	advised cache hard_bytes && advised peak hard_bytes
} >/dev/null

# working_set NAME: the most that cAdvisor has reported.
working_set() {
	query "max(max_over_time(container_memory_working_set_bytes{pod=~\"$1-.*\", container=\"app\"}[1h]))"
}

# apply OPTION NAME: runs the commands that "pathmm recommend" prints.
apply() {
	recommend "$@" | tee "$tmp/commands" && sh -e "$tmp/commands"
}

# patched NAME: the limit in the commands that were run last.
patched() {
	echo $(($(sed -n "s|.*/$1[ -].*\"limits\":{\"memory\":\"\([0-9]*\)Mi.*|\1|p" "$tmp/commands") * MIB))
}

has_limit() {
	equal "$(on_node "cat '$(cgroup_of "$1")/memory.max'")" "$2"
}

without_module() {
	check "the chart installs on a node that has no module" chart
	check "the pod's log says why" logged pathmmd 'there is no module for Linux'
	check "so does a metric" scraped 'pathmm_module_loaded{reason=~"there is no module.*"} == 0'
	check "on which an alert waits" scraped 'ALERTS{alertname="PathmmModuleNotLoaded", node="localhost"}'
}

with_module() {
	install_module
	check "the pod restarts" restart_daemon
	check "and loads the node's module" logged module 'loaded the module from the node'
	check "the metric agrees" scraped 'pathmm_module_loaded == 1'
	check "pathmmd has no capability, and can write to little" equal "$(privileges)" \
		"CapBnd: 0000000000000000 NoNewPrivs: 1 Seccomp: 2 own cgroup own net /host/sysfs /run/pathmm /var/lib/pathmm"
	check "a container has cAdvisor's names, and its owner's" scraped '
		pathmm_container_used_bytes{workload_kind="Deployment", workload="cache"}
			and on (namespace, pod, container) container_memory_working_set_bytes'
	check "the three containers are attached, and no sandbox" equal "$(attached | wc -l)" 3
	check "the alerts have their inputs" scraped '
		pathmm_container_pinned_bytes{workload="peak"} / pathmm_container_limit_bytes
			and on (pod) pathmm_measured_slowdown_ratio'
}

sizes() {
	local cache peak

	check "too little time gives no size" exits 0 'cache/app .*not enough data' recommend --min-watched 1h
	POLL=10 check "three minutes do" wait_until "$PATIENCE" have_sizes
	check "the table has them" recommend
	cache=$(advised cache hard_bytes) peak=$(advised peak hard_bytes)
	ktap_diag "limit and peak working set in MiB: cache $((cache / MIB)) $(($(working_set cache) / MIB))," \
		"peak $((peak / MIB)) $(($(working_set peak) / MIB))"
	ktap_diag "pathmmd's working set: $(query 'max(max_over_time(
		container_memory_working_set_bytes{container="pathmmd"}[1h])) / 2^20') MiB"
	check "the cache gets at most half of its peak working set" \
		within "$cache" $((16 * MIB)) $(($(working_set cache) / 2))
	check "the peak from before the chart is covered" within "$peak" $((96 * MIB)) $((144 * MIB))
	check "pathmmd has set no limit" equal \
		"$(on_node 'find /sys/fs/cgroup/kubepods.slice -name memory.high | xargs sort -u')" max
}

new_limits() {
	local before name

	before=$(cgroup_of peak)
	check "kubectl takes an in-place resize" apply --resize shop
	check "which leaves out the one that is full of cache" exits 0 '^# .*cache.*below the use' cat "$tmp/commands"
	check "the kubelet carries it out" wait_until 300 has_limit peak "$(patched peak)"
	check "in the same container" equal "$(cgroup_of peak)" "$before"

	before=$(of_pod cache .metadata.name)
	check "kubectl takes the patches" apply --kubectl shop
	for name in cache peak; do
		check "$name starts again" is_serving "$name"
		check "and is healthy under its limit" is_healthy "$(cgroup_of "$name")" "$(patched "$name")"
	done
	check "the new pod and the old report on one workload" scraped "
		pathmm_container_info{workload=\"cache\", pod!=\"$before\"} and on (workload)
			last_over_time(pathmm_container_info{pod=\"$before\", state=\"ended\"}[1h])"
	check "the table has the new limit, and still has sizes" equal \
		"$(advised peak max_bytes) $(advised peak 'hard_bytes > 0')" "$(patched peak) true"
	check "no container's alert fires" equal \
		"$(query 'count(ALERTS{namespace="shop", alertstate="firing"}) or vector(0)')" 0
}

# The test could not fail if any limit would do.
too_small() {
	kubectl set resources -n shop deployment/peak --requests memory=48Mi --limits memory=48Mi >/dev/null
	check "with 48 MiB, the peak is killed" wait_until "$PATIENCE" of_pod peak \
		'.status.containerStatuses[0] | .state, .lastState | select(.terminated.reason == "OOMKilled") | "killed"'
	kubectl delete -n shop deployment/peak >/dev/null
}

removal() {
	on_node 'kill -9 $(pidof pathmmd)'
	check "a killed pathmmd comes back" wait_until "$PATIENCE" exits 0 '1/1 +Running +1 ' kubectl get pods -n pathmm
	check "and watches the cache again" wait_until 300 exits 0 "$(cgroup_of cache | sed 's|.*/||')" attached
	check "the chart is removed" remove_chart
	check "which leaves nothing attached" equal "$(on_node 'ls /sys/kernel/debug/pathmm' 2>&1)" ""
	check "and the module free to unload" remove_module
}

module_from_image() {
	check "the chart installs with a module in its image" chart --set image.tag=with-module
	check "and loads that" logged module 'loaded the module from the image'
	check "and watches" wait_until 300 exits 0 kubepods attached
	check "the chart is removed again" remove_chart
	# As Secure Boot does. There is no way back, so this comes last.
	install_module
	on_node 'rmmod pathmm && echo 1 >/sys/module/module/parameters/sig_enforce && mkdir -p /run/note'
	check "where signatures are demanded, the loader gives the kernel's reason" \
		exits 0 'refuses the module from the node: Key was rejected by service' \
		on_node "set -- load; $(<deploy/load-module)"
}

start() {
	check "the kubelet joins" start_kubelet
	check "two services are deployed" deploy_shop
	check "one has filled its page cache" is_serving cache
	check "the other is past its peak" is_serving peak
}

# With the test "shell", single steps can be given as arguments.
[ $# != 0 ] || set -- start without_module with_module sizes new_limits too_small removal module_from_image
for step; do
	"$step"
	# Later steps would only time out.
	[ "$_failures" = 0 ] || break
done
ktap_finish
