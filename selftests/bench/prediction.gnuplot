# SPDX-License-Identifier: GPL-2.0
set terminal svg size 900,520 font "sans,12" background "white"
set multiplot layout 2,3
set xlabel "memory.max, MiB"
set ylabel "pages read back, thousands"
set yrange [0:*]
set xtics 4
set key off
data(kernel, program) = directory."/".kernel."/".program
do for [program in "redis sqlite sort xz cc"] {
	set title program
	if (program eq "cc") {
		set key at screen 0.95,0.35
	}
	plot data("6.1", program) using ($1/1024):($2/1000) with lines lc 1 title "predicted, 6.1", \
		"" using ($1/1024):($3/1000) with points lc 1 pt 7 title "measured, 6.1", \
		data("6.12", program) using ($1/1024):($2/1000) with lines lc 2 title "predicted, 6.12", \
		"" using ($1/1024):($3/1000) with points lc 2 pt 5 title "measured, 6.12"
}
