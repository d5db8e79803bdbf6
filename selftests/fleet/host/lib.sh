# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154,SC2034
# A node of a cluster, on the mock kernel: the kubelet's files and an API server.

# shellcheck source=selftests/daemon/host/mock.sh
. selftests/daemon/host/mock.sh
require_program curl jq node openssl promtool
export no_proxy='*'
links=$tmp/links account=$tmp/account served=$tmp/served
mkdir "$links" "$account" "$served"

# start_server [PORT]: sets $server to the port of server.js.
start_server() {
	echo s3cret >"$account/token"
	: >"$tmp/server"
	[ -e "$account/key" ] ||
		openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test \
			-addext subjectAltName=IP:127.0.0.1 -keyout "$account/key" \
			-out "$account/ca.crt" 2>/dev/null || return
	node selftests/fleet/host/server.js "$account" "$served" "$@" >"$tmp/server" &
	at_exit "kill $!; wait $! 2>/dev/null"
	eventually test -s "$tmp/server" && read -r server <"$tmp/server"
}

# object API RESOURCE NAME OWNER [FILTER]: OWNER is "VERSION KIND NAME", or empty.
object() {
	mkdir -p "$served/$1/namespaces/shop/$2"
	jq -n --arg name "$3" --arg owner "$4" '{metadata: {uid: "uid-\($name)",
		ownerReferences: [{kind: "ConfigMap", name: "no controller"}, ($owner / " " |
			select(length > 0) | {apiVersion: .[0], kind: .[1], name: .[2],
				uid: "uid-\(.[2])", controller: true})]},
		spec: {containers: [{name: "app", resources: {requests: {memory: "0.5Gi"}}}],
			template: {spec: {containers: [{name: "app"}]}}},
		status: {qosClass: "Burstable"}} | '"${5:-.}" >"$tmp/object"
	mv "$tmp/object" "$served/$1/namespaces/shop/$2/$3.json"
}

pod() {
	object api/v1 pods "$@"
}

id_of() {
	echo "$*" | sha256sum | cut -c -64
}

# loops_over MIB: of page cache, in the cgroup that was mocked last.
loops_over() {
	printf '%s\n' '# version 1' '# window_ns 1000000000' '# cpu_ns 1000000000' '# bounded 1' \
		"# stack_bytes $(($1 * MIB))" '0 9000 0 9000 0 9000 9000 9000' \
		"$(($1 * MIB)) 0 0 0 0 0 0 0" >"$tmp/curve"
	cp "$tmp/curve" "$tmp/day"
	mv "$tmp/curve" "$data/mrc"
	mv "$tmp/day" "$data/mrc_day"
}

# container POD NAME [FORMAT [MIB]]: sets $cgroup, by FORMAT from POD and an id.
# It has 100 MiB of heap, loops over MIB of page cache, and is limited to 1 GiB.
container() {
	_id=$(id_of "$1" "$2")
	# shellcheck disable=SC2059
	cgroup=$(printf "${3:-kubepods/burstable/pod%s/%s}" "$1" "$_id")
	mock "$cgroup"
	loops_over "${4:-20}"
	knob "$cgroup" memory.events 'oom_kill 0'
	knob "$cgroup" memory.max $((1024 * MIB))
	printf '%s\n' "anon $((100 * MIB))" "active_anon $((100 * MIB))" \
		"inactive_file $((800 * MIB))" >"$CGROUP_ROOT/$cgroup/memory.stat"
	ln -s "/var/log/pods/shop_$1_uid-$1/$2/0.log" \
		"$links/$(printf %.251s "$1_shop_$2-$_id").log"
}

# serve OPTION...: sets $port to one that pathmmd itself has got.
serve() {
	for port in $(seq $((20000 + $$ % 10000)) $((20009 + $$ % 10000))); do
		daemon_start --interval 100ms --goal rightsize --metrics "$port" --pod-links "$links" \
			--service-account "$account" "$@" '**/*.scope' 'kubepods/**/pod*/*'
		logged ': observing|cannot serve' || return
		grep -q 'cannot serve' "$log" || return 0
	done
	return 1
}

get() {
	curl --silent --fail-with-body --max-time 30 "http://127.0.0.1:$port/$1"
}

scrape() {
	get metrics >"$tmp/metrics"
}

# exports PATTERN
exports() {
	scrape && grep -Eq -- "^pathmm_$1" "$tmp/metrics"
}
