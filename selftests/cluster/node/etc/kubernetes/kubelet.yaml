apiVersion: kubelet.config.k8s.io/v1beta1
kind: KubeletConfiguration
cgroupDriver: systemd
address: 127.0.0.1
tlsCertFile: /out/cert.pem
tlsPrivateKeyFile: /out/key.pem
authentication:
  webhook: {enabled: false}
  x509: {clientCAFile: /out/cert.pem}
authorization: {mode: AlwaysAllow}
resolvConf: ""
clusterDNS: [10.96.0.10]
makeIPTablesUtilChains: false
# The rest only spares an emulated CPU.
volumeStatsAggPeriod: 10m
nodeStatusUpdateFrequency: 1m
nodeLeaseDurationSeconds: 240
syncFrequency: 5m
fileCheckFrequency: 5m
containerLogMonitorInterval: 5m
cpuManagerReconcilePeriod: 5m
