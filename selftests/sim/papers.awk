# SPDX-License-Identifier: GPL-2.0
# Usage: awk -f papers.awk RESULTS TEMPLATE
# Replaces each line "@NAME" of the template with a table of the results.

# Tables. A row is its cells with "|" between them.

function row(table, cells) {
	rows[table, ++height[table]] = cells
}

function print_table(table,    width, cell, count, r, c, rule, line) {
	for (r = 1; r <= height[table]; r++)
		for (c = count = split(rows[table, r], cell, "|"); c; c--)
			width[c] = max(width[c], length(cell[c]))
	for (c = 1; c <= count; c++)
		rule = rule sprintf(" %" width[c] "s", "")
	gsub(/ /, "=", rule)
	for (c = line = 1; c <= count; line += width[c++] + 1)
		rule = substr(rule, 1, line - 1) " " substr(rule, line + 1)
	print rule = substr(rule, 2)
	for (r = 1; r <= height[table]; r++) {
		split(rows[table, r], cell, "|")
		line = ""
		for (c = 1; c < count; c++)
			line = line sprintf("%-" width[c] "s ", cell[c])
		print line cell[count]
		if (r == 1)
			print rule
	}
	print rule
}

function max(a, b) { return a > b ? a : b }
function min(a, b) { return a < b ? a : b }
function share(x) { return x == "-" ? "|n/a" : sprintf("|%.2f", x) }
function percent(x) { return sprintf("%.0f%%", 100 * x) }

function verdict(claim, ours, holds) {
	row("verdicts", claim "|" ours "|" (holds ? "holds" : "**does not hold**"))
}

# Results. Sizes are numbered from 1 to 3.

function misses(t, policy, size, observer) {
	return result[t, policy, frames[t, size], observer ? observer : "exact", "none", "capacity"]
}

function against_lru(t, policy,    s, sum) {
	for (s = 1; s <= 3; s++)
		sum += misses(t, policy, s) / misses(t, "lru", s)
	return sum / 3
}

function speed_up(t, policy, s,    ours) {
	ours = misses(t, policy, s, t in is_kernel ? "path:pab=2048" : "exact")
	return (cycles[t] + FAULT * misses(t, "lru", s)) / (cycles[t] + FAULT * ours) - 1
}

function adaptive(    i, t, s, p, cells, gain, sum, best, where, helped, most) {
	row("traces", "trace|accesses|pages|frames")
	row("adaptive", "trace|OPT|LIRS|region|ARC|EELRU|LIRS, faster|region, faster")
	split("opt lirs region arc eelru", policies, " ")
	for (i = 1; t = traces[i]; i++) {
		row("traces", sprintf("%s|%.1f million|%d|%d, %d, %d", t, cycles[t] / 1e6,
			pages[t], frames[t, 1], frames[t, 2], frames[t, 3]))
		cells = t
		for (p = 1; p <= 5; p++)
			cells = cells share(against_lru(t, policies[p]))
		most = 0
		for (p = 2; p <= 3; p++) {
			sum = 0
			for (s = 1; s <= 3; s++) {
				sum += gain = speed_up(t, policies[p], s)
				if (gain > best)
					where = t ", " policies[p]
				best = max(best, gain)
			}
			cells = cells "|" percent(sum / 3)
			most = max(most, sum / 3)
		}
		helped += most >= 0.1
		row("adaptive", cells)
	}
	verdict("Adaptive replacement is up to 500% faster than LRU",
		percent(best) " (" where ")", best >= 0.9 * 5)
	verdict("It helps the great majority of programs",
		helped " of " count " gain 10% or more", helped >= 0.75 * count)
}

function against_small_pab(t, policy, entries, column,    s, f, sum) {
	for (s = 1; f = frames[t, s]; s++)
		sum += result[t, policy, f, "path:pab=" entries, "none", column] / \
			max(result[t, policy, f, "path:pab=128", "none", column], 1)
	return sum / 3
}

function pab(    i, t, p, cells, loss, sum, cases, worst, where) {
	row("pab", "trace|LIRS, 2K|LIRS, 8K|region, 2K|region, 8K|logged, 2K")
	for (i = 1; (t = traces[i]) in is_kernel; i++) {
		cells = t
		for (p = 2; p <= 3; p++) {
			loss = against_small_pab(t, policies[p], 2048, "capacity") - 1
			cells = cells share(1 + loss) \
				share(against_small_pab(t, policies[p], 8192, "capacity"))
			sum += loss
			cases++
			if (loss > worst)
				where = t ", " policies[p]
			worst = max(worst, loss)
		}
		row("pab", cells share(against_small_pab(t, "lirs", 2048, "observed")))
	}
	verdict("A 2K PAB loses little", sprintf("%.1f%% more misses; at worst %s (%s)",
		100 * sum / cases, percent(worst), where), sum / cases < 0.05)
}

function fewest(t, family, s,    policy, least) {
	least = 1e300
	for (policy in seen)
		if (index(policy, family) == 1)
			least = min(least, misses(t, policy, s))
	return least
}

function prediction(    i, t, s, lru, fixed, varied, best, saved, most, beyond, worse) {
	row("prediction", "trace|static|dynamic|``dead``|DP-Approx|EELRU")
	for (i = 1; t = traces[i]; i++) {
		fixed = varied = 0
		for (s = 1; s <= 3; s++) {
			lru = misses(t, "lru", s)
			fixed += fewest(t, "dead-static", s) / lru / 3
			varied += fewest(t, "dead-dynamic", s) / lru / 3
			best = fewest(t, "dead-", s)
			saved += (1 - best / lru) / 3 / count
			most = max(most, 1 - best / lru)
			beyond += (1 - best / misses(t, "eelru", s)) / 3 / count
		}
		worse += varied >= 1
		row("prediction", t share(fixed) share(varied) share(against_lru(t, "dead")) \
			share(against_lru(t, "dp-approx")) share(against_lru(t, "eelru")))
	}
	verdict("Prediction saves 48% of LRU's faults on average", percent(saved),
		saved >= 0.9 * 0.48)
	verdict("It saves up to 78%", percent(most), most >= 0.9 * 0.78)
	verdict("It takes 15% fewer faults than EELRU", beyond < 0 ? \
		percent(-beyond) " more" : percent(beyond) " fewer", beyond >= 0.9 * 0.15)
	verdict("The dynamic predictor always beats LRU",
		"on " (count - worse) " of " count " traces", !worse)
}

function saving(t, policy, s) {
	return 1 - (policy == "dead-" ? fewest(t, policy, s) : misses(t, policy, s)) / misses(t, "lru", s)
}

# Over the traces whose names match, at one size or else at all.
function mean_saving(policy, names, size,    i, s, sum, cases) {
	for (i = 1; i <= count; i++)
		for (s = 1; s <= 3; s++)
			if (traces[i] ~ names && (!size || s == size)) {
				sum += saving(traces[i], policy, s)
				cases++
			}
	return "|" percent(sum / cases)
}

function savings(label, names, size) {
	row("savings", label mean_saving("dead-", names, size) mean_saving("dead", names, size) \
		mean_saving("opt", names, size))
}

function gap() {
	row("savings", "traces|the paper's predictors|``dead``|OPT")
	savings("all", "")
	savings("all, at 50%", "", 1)
	savings("all, at 70%", "", 2)
	savings("all, at 90%", "", 3)
	savings("cg, fft, lu and sor", "^(cg|fft|lu|sor)$")
	savings("the other six", "sort|search|gzip|mawk|sqlite")
}

function against_one_bit(t, policy, bits) {
	return misses(t, policy, 2, "counter:bits=" bits) / misses(t, policy, 2, "counter:bits=1")
}

function counters(    i, t, recent, total, best) {
	row("counters", "trace|recent, 4|recent, 16|total, 4|total, 16|tau, 1|tau, 4|tau, 16")
	for (i = 1; t = traces[i]; i++) {
		recent += (against_one_bit(t, "lru", 16) - 1) / count
		total += (against_one_bit(t, "lfu", 16) - 1) / count
		best = max(best, 1 - min(against_one_bit(t, "lru", 16), against_one_bit(t, "lfu", 16)))
		row("counters", t share(against_one_bit(t, "lru", 4)) \
			share(against_one_bit(t, "lru", 16)) share(against_one_bit(t, "lfu", 4)) \
			share(against_one_bit(t, "lfu", 16)) \
			share(tau[t, 1]) share(tau[t, 4]) share(tau[t, 16]))
	}
	verdict("Wider counters barely help LFU",
		sprintf("%.1f%% or %.1f%% fewer misses; at best %s", -100 * recent,
			-100 * total, percent(best)),
		min(recent, total) > -0.05)
}

function prefetched(t, kind,    with, without) {
	with = t SUBSEP "lru" SUBSEP frames[t, 2] SUBSEP "exact" SUBSEP
	without = with "none"
	with = with kind
	return share(result[with, "capacity"] / result[without, "capacity"]) \
		share(result[with, "precision"]) \
		share(result[with, "io_pages"] / result[without, "io_pages"])
}

function prefetch(    i, t) {
	row("prefetch", "trace|spatial: faults|precision|I/O|proximity: faults|precision|I/O")
	for (i = 1; t = traces[i]; i++)
		row("prefetch", t prefetched(t, "spatial") prefetched(t, "proximity"))
}

function take_result(    c, key) {
	key = $2 SUBSEP $3 SUBSEP $4 SUBSEP $at["observer"] SUBSEP $at["prefetcher"]
	for (c in at)
		result[key, c] = $at[c]
	seen[$3]
	if ($1 != "exact" || $3 != "lru")
		return
	if (!sizes[$2]++)
		traces[++count] = $2
	frames[$2, sizes[$2]] = $4
	cycles[$2] = $at["references"]
	pages[$2] = $at["cold"]
}

BEGIN { FS = "\t"; FAULT = 1e6 * 512 / 4096 }

NR == FNR {
	if ($1 == "accesses")
		is_kernel[$2] = cycles[$2] = $3
	else if ($1 == "kendall")
		tau[$2, $3] = $7
	else if ($3 != "policy")
		take_result()
	else
		for (field = 3; field <= NF; field++)
			at[$field] = field
	next
}

FNR == 1 {
	row("verdicts", "claim|here|verdict")
	adaptive()
	pab()
	prediction()
	gap()
	counters()
	prefetch()
}

/^@/ { print_table(substr($0, 2)); next }
{ print }
