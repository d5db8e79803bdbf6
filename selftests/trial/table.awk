# SPDX-License-Identifier: GPL-2.0
# Makes the trial's table of lines such as "sort swap soft5 56617307 done 22": a program, its
# swap, a rule, its size, the outcome, and the slowdown in thousandths. Fails if pathmm harms
# a program, or if it has results for fewer than so many programs.
BEGIN {
	count = split("soft5 soft1 hard peak vpa krr", rules)
	split("5% 1% Hard Peak VPA KRR", titles)
	# The slowdown that was asked for, and 3 points. The other rules promise none.
	allowed["soft1"] = allowed["hard"] = 40
	allowed["soft5"] = allowed["peak"] = allowed["vpa"] = allowed["krr"] = 80
}

!(($1, $2) in cases) {
	cases[$1, $2]
	names[++rows] = $1
	swaps[rows] = $2
}

{
	mib[$1, $2, $3] = $4 / 2 ^ 20
	harm[$1, $2, $3] = $5 != "done" ? $5 : $6 > allowed[$3] ? sprintf("%.0f%%", $6 / 10) : ""
	if ($3 == "soft5")
		sized[$1]
}

function cell(key) {
	return sprintf("%.0f%s", mib[key], harm[key] ? " (" harm[key] ")" : "")
}

END {
	printf "%-11s %-5s %6s", "Program", "Swap", "Least"
	for (i = 1; i <= count; i++)
		printf " %14s", titles[i]
	for (row = 1; row <= rows; row++) {
		key = names[row] SUBSEP swaps[row] SUBSEP
		printf "\n%-11s %-5s %6.0f", names[row], swaps[row] == "swap" ? "yes" : "no", mib[key "least"]
		total["least"] += mib[key "least"]
		for (i = 1; i <= count; i++) {
			printf " %14s", cell(key rules[i])
			total[rules[i]] += mib[key rules[i]]
			harmed[rules[i]] += harm[key rules[i]] != ""
			if (mib[key rules[i]]) {
				logs[rules[i]] += log(mib[key rules[i]] / mib[key "least"])
				answers[rules[i]]++
			}
		}
	}
	printf "\n%-17s %6.0f", "Total", total["least"]
	for (i = 1; i <= count; i++)
		printf " %14.0f", total[rules[i]]
	printf "\n%-24s", "Mean over the least"
	for (i = 1; i <= count; i++)
		printf " %14.2f", exp(logs[rules[i]] / (answers[rules[i]] + !answers[rules[i]]))
	printf "\n%-24s", "Harmed, of " rows
	for (i = 1; i <= count; i++)
		printf " %14d", harmed[rules[i]]
	print ""
	for (name in sized)
		programs--
	exit programs > 0 || harmed["soft5"] + harmed["soft1"] + harmed["hard"] > 0
}
