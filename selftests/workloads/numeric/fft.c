// SPDX-License-Identifier: GPL-2.0
/*
 * A two-dimensional Fourier transform by rows and a blocked transposition. A
 * round takes a plane wave to its one peak, and back.
 */
#include <complex.h>

#include "numeric.h"

#define BLOCK 8
#define WAVES_DOWN 3
#define WAVES_ACROSS 5

static double complex *image, *spectrum, *roots;
/* Powers of two; @width is the greater. */
static size_t height, width;
static bool failed;

static double complex wave_at(size_t i)
{
	size_t turn = i / width * WAVES_DOWN * (width / height) +
		      i % width * WAVES_ACROSS;

	return conj(roots[turn % width]);
}

static void fft_start(size_t bytes)
{
	u32 bits = pmm_log2(bytes / 2 / sizeof(*image));

	height = 1UL << bits / 2;
	width = 1UL << (bits - bits / 2);
	image = new_array(height * width, sizeof(*image));
	spectrum = new_array(height * width, sizeof(*image));
	roots = new_array(width, sizeof(*roots));
	for (size_t i = 0; i < width; i++)
		AT(roots[i]) = cexp(-2 * M_PI * I * i / width);
	for (size_t i = 0; i < height * width; i++)
		AT(image[i]) = wave_at(i);
}

/* Scaled so that it is unitary. */
static void transform_row(double complex *row, size_t length, bool inverse)
{
	double scale = 1 / sqrt(length);

	for (size_t i = 0, mirror = 0; i < length; i++) {
		size_t bit = length / 2;

		if (i <= mirror) {
			double complex early = AT(row[i]);
			double complex late = AT(row[mirror]);

			row[i] = scale * late;
			row[mirror] = scale * early;
		}
		for (; mirror & bit; bit /= 2)
			mirror ^= bit;
		mirror |= bit;
	}
	for (size_t half = 1; half < length; half *= 2) {
		size_t stride = width / 2 / half;

		for (size_t i = 0; i < length; i = (i + 1 + half) & ~half) {
			double complex root =
				AT(roots[(i & (half - 1)) * stride]);
			double complex odd = AT(row[i + half]) *
					     (inverse ? conj(root) : root);

			row[i + half] = AT(row[i]) - odd;
			row[i] += odd;
		}
	}
}

static void transform(double complex *from, double complex *to, size_t rows,
		      size_t columns, bool inverse)
{
	for (size_t r = 0; r < rows; r++)
		transform_row(from + r * columns, columns, inverse);
	for (size_t top = 0; top < rows; top += BLOCK)
		for (size_t c = 0; c < columns; c++)
			for (size_t r = top; r < top + BLOCK; r++)
				AT(to[c * rows + r]) =
					AT(from[r * columns + c]);
	for (size_t c = 0; c < columns; c++)
		transform_row(to + c * rows, rows, inverse);
}

static void fft_round(void)
{
	const double complex *peak =
		&spectrum[WAVES_ACROSS * height + WAVES_DOWN];

	transform(image, spectrum, height, width, false);
	failed |= !(cabs(*peak / sqrt(height * width) - 1) < 1e-7);
	transform(spectrum, image, width, height, true);
}

static bool fft_is_right(void)
{
	for (size_t i = 0; i < height * width; i++)
		failed |= !(cabs(image[i] - wave_at(i)) < 1e-7);
	return !failed;
}

const struct kernel fft = { "fft", fft_start, fft_round, fft_is_right };
