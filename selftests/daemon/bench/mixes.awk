# SPDX-License-Identifier: GPL-2.0
# Reads "side rate_a rate_b refaults" lines. A line's score is the sum of the two
# rates, each as a share of the tenant's rate without a limit.

function median(values, side,	i, j, n, sorted) {
	n = count[side]
	for (i = 1; i <= n; i++) {
		for (j = i; j > 1 && sorted[j - 1] > values[side, i]; j--)
			sorted[j] = sorted[j - 1]
		sorted[j] = values[side, i]
	}
	lowest = sorted[1]
	highest = sorted[n]
	return (sorted[int((n + 1) / 2)] + sorted[int(n / 2) + 1]) / 2
}

function row(side,	middle) {
	printf "%-8s %9.0f %9.0f %10.0f", side, median(a, side), median(b, side),
		median(refaults, side)
	middle = median(score, side)
	printf "   %.2f (%.2f to %.2f)\n", middle, lowest, highest
	return middle
}

{
	n = ++count[$1]
	a[$1, n] = $2
	b[$1, n] = $3
	refaults[$1, n] = $4
	score[$1, n] = $2 / median(a, "alone") + $3 / median(b, "alone")
}

END {
	best = 1
	for (i = 2; i <= 7; i++)
		if (median(score, "split" i) > median(score, "split" best))
			best = i
	if (want == "best") {
		print best
		exit
	}
	printf "%s in %d MiB; the best split gives a %d MiB\n", mix, budget,
		budget * best / 8
	printf "%-8s %9s %9s %10s   %s\n", "", "a/s", "b/s", "refaults/s",
		"score: median (range)"
	kernel = row("kernel")
	fixed = row("fixed")
	ours = row("pathmmd")
	printf "pathmmd: %.2f of the best split, %.2f of the kernel;", ours / fixed,
		ours / kernel
	time_a = median(a, "kernel") / median(a, "pathmmd")
	time_b = median(b, "kernel") / median(b, "pathmmd")
	printf " the same work takes %.2f of the time\n", (time_a + time_b) / 2
}
