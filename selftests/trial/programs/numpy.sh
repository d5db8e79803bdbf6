# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# packages: python3-numpy
# Fills an array of 128 MiB sparsely, and works on a dense one of 16 MiB.
LD_LIBRARY_PATH=$(echo /usr/lib/*/blas):$(echo /usr/lib/*/lapack)
export LD_LIBRARY_PATH

prepare() {
	cat >work.py <<-'END'
		import numpy, sys
		random = numpy.random.default_rng(int(sys.argv[1]))
		sparse = numpy.zeros(16 << 20)
		sparse[::32768] = 1
		dense = numpy.arange(2 << 20)
		for step in range(20):
		    sparse[::32768] += dense[random.integers(0, dense.size, 100000)].sum()
		    dense += step
	END
	python3 work.py 1
}

job() {
	python3 work.py "$SEED"
}
