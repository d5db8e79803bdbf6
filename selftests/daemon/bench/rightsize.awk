# SPDX-License-Identifier: GPL-2.0
# Reads lines of: seconds, seconds lost, the last job's seconds, bytes, refaults.
NR == 1 { began = $1; lost0 = $2; bytes0 = $4; refaults0 = $5 }
{
	time[NR] = $1 - began
	lost[NR] = $2 - lost0
	if (time[NR] > 0 && lost[NR] / time[NR] > worst)
		worst = lost[NR] / time[NR]
	while (time[NR] - time[from + 1] >= 15)
		from++
	if (from && (share = (lost[NR] - lost[from]) / (time[NR] - time[from])) > worst15)
		worst15 = share
	if ($3 != job)
		jobs = jobs " " (job = $3)
}
END {
	printf "%-10s %-13s %5.0f %6.0f %8d %6.2f %6.2f %7.2f %s\n", load, name, time[NR],
		int((bytes0 - $4) / 1048576 + 0.5), $5 - refaults0, 100 * lost[NR] / time[NR], 100 * worst,
		100 * worst15, jobs
}
