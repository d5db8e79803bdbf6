# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# The control plane and Prometheus, for "run". They are ordinary processes of
# the host, listen on its loopback only, and keep everything in $CLUSTER.

# start NAME COMMAND...: in the background, until "run" ends.
start() {
	"${@:2}" >"$logs/$1.log" 2>&1 </dev/null &
	started+=($!)
}

# Below the range that the kernel hands out by itself.
choose_ports() {
	local name port=$((20000 + RANDOM % 10000))

	for name in etcd peer api kubelet prometheus ssh socks; do
		while grep -qs ":$(printf %04X $port) " /proc/net/tcp{,6}; do
			port=$((port + 1))
		done
		echo "${name}_port=$((port++))"
	done >"$shared/ports"
}

# One certificate, made for this run, is the authority, each server and each client.
make_keys() {
	ssh-keygen -q -t ed25519 -N '' -C '' -f "$shared/key"
	echo "* $(<"$shared/key.pub")" >"$CLUSTER/known_hosts"
	openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 \
		-subj /O=system:masters/CN=test -keyout "$shared/key.pem" -out "$shared/cert.pem" \
		-addext subjectAltName=DNS:localhost,IP:127.0.0.1,IP:10.96.0.1 2>/dev/null
	cat >"$shared/kubeconfig" <<-END
		apiVersion: v1
		kind: Config
		current-context: test
		contexts: [{name: test, context: {cluster: test, user: test}}]
		clusters: [{name: test, cluster: {server: "https://127.0.0.1:$api_port", certificate-authority: cert.pem}}]
		users: [{name: test, user: {client-certificate: cert.pem, client-key: key.pem}}]
	END
}

start_api_server() {
	local client=http://127.0.0.1:$etcd_port peer=http://127.0.0.1:$peer_port
	local cert=$shared/cert.pem key=$shared/key.pem

	start etcd etcd --data-dir "$CLUSTER/etcd" --initial-cluster "default=$peer" \
		--{listen,advertise}-client-urls="$client" --{listen,initial-advertise}-peer-urls="$peer"
	start apiserver kube-apiserver --etcd-servers "$client" --secure-port "$api_port" \
		--{bind,advertise}-address=127.0.0.1 --endpoint-reconciler-type none \
		--{tls-cert-file,client-ca-file,service-account-key-file}="$cert" \
		--kubelet-{client-certificate,certificate-authority}="$cert" \
		--{tls-private-key-file,service-account-signing-key-file,kubelet-client-key}="$key" \
		--service-account-issuer pathmm-test --service-cluster-ip-range 10.96.0.0/24 \
		--authorization-mode RBAC --kubelet-preferred-address-types Hostname \
		--disable-admission-plugins TaintNodesByCondition --allow-privileged=false \
		--cert-dir "$CLUSTER/certificates"
}

start_controllers() {
	local options=(--kubeconfig "$KUBECONFIG" --secure-port 0 --leader-elect=false)

	start controllers kube-controller-manager "${options[@]}" --root-ca-file "$shared/cert.pem" \
		--controllers deployment,replicaset,daemonset,garbagecollector,serviceaccount,root-ca-cert-publisher
	start scheduler kube-scheduler "${options[@]}"
}

# It finds the pods as the manual says, and reaches their addresses through the node.
start_prometheus() {
	cat >"$CLUSTER/prometheus.yml" <<-END
		global: {scrape_interval: 15s, scrape_timeout: 15s, evaluation_interval: 15s}
		rule_files: ["$top/deploy/pathmm/rules.yaml"]
		scrape_configs:
		  - job_name: pathmm
		    honor_labels: true
		    proxy_url: socks5://127.0.0.1:$socks_port
		    kubernetes_sd_configs: [{role: pod, kubeconfig_file: "$KUBECONFIG"}]
		    relabel_configs:
		      - source_labels: [__meta_kubernetes_pod_label_app_kubernetes_io_name,
		                        __meta_kubernetes_pod_container_port_name]
		        regex: pathmm;metrics
		        action: keep
		      - {source_labels: [__meta_kubernetes_pod_node_name], target_label: node}
		  - job_name: cadvisor
		    scrape_interval: 30s
		    scrape_timeout: 30s
		    honor_timestamps: false
		    scheme: https
		    metrics_path: /metrics/cadvisor
		    tls_config: {ca_file: out/cert.pem, cert_file: out/cert.pem, key_file: out/key.pem}
		    static_configs: [{targets: ["127.0.0.1:$kubelet_port"]}]
	END
	start prometheus prometheus --config.file "$CLUSTER/prometheus.yml" \
		--storage.tsdb.path "$CLUSTER/prometheus" --web.listen-address "127.0.0.1:$prometheus_port"
}
