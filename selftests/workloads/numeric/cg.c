// SPDX-License-Identifier: GPL-2.0
/*
 * Conjugate gradients on a scattered sparse matrix; a round is one iteration.
 * The residual that the iterations carry must equal the true one.
 */
#include "numeric.h"

/* Row i has entries at i * f and i / f, modulo a prime, for so many f. */
#define FACTORS 8
#define PER_ROW (2 * FACTORS)
#define DIAGONAL (PER_ROW + 1.0)
/* The solution is exact by then, so it begins anew. */
#define ROUNDS_PER_SOLVE 24

static size_t rows;
static u32 *columns;
static double *values, *x, *residual, *direction, *product;
static double squared_residual;
static u64 rounds;
static bool failed;

static bool is_prime(size_t number)
{
	for (size_t divisor = 2; divisor * divisor <= number; divisor++)
		if (number % divisor == 0)
			return false;
	return true;
}

/* By Fermat's little theorem. */
static u64 inverse_of(u64 factor)
{
	u64 inverse = 1;

	for (u64 power = rows - 2; power; power /= 2) {
		if (power & 1)
			inverse = inverse * factor % rows;
		factor = factor * factor % rows;
	}
	return inverse;
}

static void begin_solve(void)
{
	squared_residual = 0;
	for (size_t i = 0; i < rows; i++) {
		AT(x[i]) = 0;
		AT(residual[i]) = noise(i);
		AT(direction[i]) = noise(i);
		squared_residual += noise(i) * noise(i);
	}
}

static void cg_start(size_t bytes)
{
	u64 factors[PER_ROW];

	rows = bytes / (PER_ROW * (sizeof(*columns) + sizeof(*values)) +
			4 * sizeof(*x));
	while (!is_prime(rows))
		rows--;
	columns = new_array(rows * PER_ROW, sizeof(*columns));
	values = new_array(rows * PER_ROW, sizeof(*values));
	x = new_array(rows, sizeof(*x));
	residual = new_array(rows, sizeof(*x));
	direction = new_array(rows, sizeof(*x));
	product = new_array(rows, sizeof(*x));
	for (int f = 0; f < FACTORS; f++) {
		factors[f] = 1 + pmm_mix(f + 1) % (rows - 1);
		factors[FACTORS + f] = inverse_of(factors[f]);
	}
	for (size_t i = 0; i < rows * PER_ROW; i++) {
		u64 column = i / PER_ROW * factors[i % PER_ROW] % rows;

		AT(columns[i]) = column;
		AT(values[i]) = -noise(i / PER_ROW + column);
	}
	begin_solve();
}

static inline double row_times(size_t row, const double *vector)
{
	double sum = DIAGONAL * AT(vector[row]);

	for (size_t i = row * PER_ROW; i < (row + 1) * PER_ROW; i++) {
		u32 column = AT(columns[i]);

		sum += AT(values[i]) * AT(vector[column]);
	}
	return sum;
}

static bool cg_is_right(void)
{
	for (size_t i = 0; i < rows; i++)
		failed |= !(fabs(noise(i) - row_times(i, x) - residual[i]) <
			    1e-9);
	return !failed;
}

static void cg_iterate(void)
{
	double curvature = 0, squares = 0, step;

	if (rounds && rounds % ROUNDS_PER_SOLVE == 0) {
		failed |= !cg_is_right() || !(squared_residual < 1e-9 * rows);
		begin_solve();
	}
	rounds++;
	for (size_t i = 0; i < rows; i++) {
		double sum = row_times(i, direction);

		AT(product[i]) = sum;
		curvature += sum * AT(direction[i]);
	}
	step = squared_residual / curvature;
	for (size_t i = 0; i < rows; i++) {
		AT(x[i]) += step * AT(direction[i]);
		AT(residual[i]) -= step * AT(product[i]);
		squares += residual[i] * residual[i];
	}
	for (size_t i = 0; i < rows; i++)
		AT(direction[i]) = AT(residual[i]) +
				   squares / squared_residual * direction[i];
	squared_residual = squares;
}

const struct kernel cg = { "cg", cg_start, cg_iterate, cg_is_right };
