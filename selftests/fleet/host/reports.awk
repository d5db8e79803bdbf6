# SPDX-License-Identifier: GPL-2.0
# Writes made-up reports as OpenMetrics. A line is KIND WORKLOAD POD KEY=VALUE...,
# with sizes in MiB and times in hours, and "-" for a value that is missing:
#
#   ago      since it was last read; it is then "ended", unless "state" says otherwise
#   samples  of each series, a minute apart; the earlier ones are four times as large
#
# A line that begins with "=" is another exporter's series and its value.

function add(name, labels, value, scale,    i, text) {
	if (value == "-" || value == "")
		return
	for (i = v["samples"] - 1; i >= 0; i--) {
		text = value == "+Inf" ? value : sprintf("%.0f", value * scale * (i ? 4 : 1))
		printf "pathmm_container_%s{%s%s} %s %.0f\n", name, own, labels, text, end - 60 * i
	}
}

function set(text,    words, n, i, at) {
	n = split(text, words, " ")
	for (i = 1; i <= n; i++)
		if ((at = index(words[i], "=")))
			v[substr(words[i], 1, at - 1)] = substr(words[i], at + 1)
}

/^#/ || !NF { next }

$1 == "=" {
	printf "%s %s %.0f\n%s %s %.0f\n", $2, $3, now - 400, $2, $3, now
	next
}

{
	split("", v)
	set("namespace=shop container=app role=container qos=Burstable templated=true")
	set("ago=0 watched=48 need=100 hard=80 peak=70 used=400 request=512 limit=1024")
	set("kills=0 samples=2 cluster=one")
	set($0)
	if (!("proven" in v))
		v["proven"] = v["need"]
	if (!("state" in v))
		v["state"] = v["ago"] + 0 ? "ended" : "running"
	end = now - 3600 * v["ago"]
	own = sprintf("report=\"%08x%08x\",state=\"%s\",cluster=\"%s\",namespace=\"%s\"," \
		      "pod=\"%s\",container=\"%s\",workload_kind=\"%s\",workload=\"%s\"",
		      NR * 40503 % 65536, "id" in v ? 0 : NR, v["state"], v["cluster"],
		      v["namespace"], $3, v["container"], $1, $2)
	if ("id" in v)
		sub(/"[0-9a-f]*"/, "\"" v["id"] "\"", own)
	add("info", sprintf(",role=\"%s\",qos=\"%s\",templated=\"%s\"", v["role"], v["qos"],
			    v["templated"]), 1, 1)
	add("need_bytes", ",slowdown=\"0.01\"", v["need"], 2 ^ 20)
	add("proven_bytes", ",slowdown=\"0.01\"", v["proven"], 2 ^ 20)
	add("need_bytes", ",slowdown=\"0.02\"", v["need2"], 2 ^ 20)
	add("proven_bytes", ",slowdown=\"0.02\"", v["need2"], 2 ^ 20)
	n = split("hard peak used request limit oom_limit", sizes, " ")
	for (j = 1; j <= n; j++)
		add(sizes[j] "_bytes", "", v[sizes[j]], 2 ^ 20)
	add("oom_kills_total", "", v["kills"], 1)
	add("oom_timestamp_seconds", "", v["oom_limit"] ? end : "-", 1)
	add("watched_seconds", "", v["watched"], 3600)
	add("read_timestamp_seconds", "", end, 1)
}

END { print "# EOF" }
