# SPDX-License-Identifier: GPL-2.0
#
# Compares a curve with the closed form for what pagetouch is doing.
#
#	awk -v pattern=NAME -v mib=N [-v column=N] -f compare.awk LOG MRC
#
# Prints the mean absolute error, from the floor to 1.25 times the footprint and
# as a share of the touches that pagetouch itself counted in the window; then
# the floor as a share of the footprint; then the error just above the floor.

# Linear interpolation in ascending x[1..n].
function at(x, y, n, where,    low, high, middle) {
	if (where <= x[1])
		return y[1]
	if (where >= x[n])
		return y[n]
	for (low = 1; (high = high ? high : n) - low > 1; ) {
		middle = int((low + high) / 2)
		if (x[middle] <= where)
			low = middle
		else
			high = middle
	}
	return y[low] + (y[high] - y[low]) * (where - x[low]) / (x[high] - x[low])
}

# Che's approximation, exact in the limit: LRU keeps what was touched within
# some time. The hot pages' chance of being out is a power of the cold ones'.
function hot_cold(size,    speed, low, high, cold, hot, i, n) {
	speed = HOT_SHARE / HOT / ((1 - HOT_SHARE) / (1 - HOT))
	high = 1
	for (i = 0; i < 20; i++) {
		cold = (low + high) / 2
		# A whole power, since busybox may have no mathematics.
		for (hot = n = 1; n < speed + 0.5; n++)
			hot *= cold
		if (HOT * (1 - hot) + (1 - HOT) * (1 - cold) > size)
			low = cold
		else
			high = cold
	}
	return HOT_SHARE * hot + (1 - HOT_SHARE) * cold
}

function truth(size) {
	if (size >= 1)
		return 0
	if (pattern == "uniform")
		return 1 - size
	return pattern == "hotcold" ? hot_cold(size) : 1
}

BEGIN { HOT = 0.125; HOT_SHARE = 0.8; POINTS = 100 }
NR == FNR { if (NF == 2) { times[++logged] = $1; counts[logged] = $2 }; next }
$1 == "#" { key[$2] = $3; next }
{ sizes[++rows] = $1 / (mib * 1048576); misses[rows] = $(column ? column : 2) }

END {
	end = key["end_ns"] / 1e9
	touches = at(times, counts, logged, end)
	touches -= at(times, counts, logged, end - key["window_ns"] / 1e9)
	floor = key["floor_bytes"] / (mib * 1048576)
	if (!touches || !rows) {
		print "1 1 1"
		exit
	}
	for (i = 0; i < POINTS; i++) {
		size = floor + (1.25 - floor) * (i + 0.5) / POINTS
		error = at(sizes, misses, rows, size) / touches - truth(size)
		if (!i)
			first = error
		sum += error < 0 ? -error : error
	}
	printf "%.4f %.3f %.4f\n", sum / POINTS, floor, first
}
