// SPDX-License-Identifier: GPL-2.0
/*
 * LU factorisation of a matrix stored in contiguous blocks, without pivoting.
 * A round fills the matrix and factors it.
 */
#include "numeric.h"

#define BLOCK 16

struct block {
	double at[BLOCK][BLOCK];
};

static struct block *matrix;
static size_t blocks, order;

static struct block *block_at(size_t row, size_t column)
{
	return &matrix[row * blocks + column];
}

static double original(size_t row, size_t column)
{
	return noise(row * order + column) + (row == column ? order : 0);
}

static void lu_start(size_t bytes)
{
	blocks = sqrt(bytes / sizeof(*matrix));
	order = blocks * BLOCK;
	matrix = new_array(blocks * blocks, sizeof(*matrix));
}

static void fill_block(size_t row, size_t column)
{
	for (int i = 0; i < BLOCK; i++)
		for (int j = 0; j < BLOCK; j++)
			AT(block_at(row, column)->at[i][j]) =
				original(row * BLOCK + i, column * BLOCK + j);
}

/* Divides @block by the upper half of @pivot; they may be one block. */
static void solve_lower(struct block *block, const struct block *pivot)
{
	for (int k = 0; k < BLOCK; k++) {
		for (int i = block == pivot ? k + 1 : 0; i < BLOCK; i++) {
			AT(block->at[i][k]) /= AT(pivot->at[k][k]);
			for (int j = k + 1; j < BLOCK; j++)
				block->at[i][j] -=
					block->at[i][k] * pivot->at[k][j];
		}
	}
}

/* Takes @factor times a row of one block from a row of another. */
static inline void subtract_row(double *row, double factor, const double *other)
{
	for (int j = 0; j < BLOCK; j++)
		AT(row[j]) -= factor * AT(other[j]);
}

/* If @block is @upper, this divides it by the lower half of @lower. */
static void subtract_product(struct block *block, const struct block *lower,
			     const struct block *upper)
{
	for (int i = 0; i < BLOCK; i++)
		for (int k = 0; k < (block == upper ? i : BLOCK); k++)
			subtract_row(block->at[i], AT(lower->at[i][k]),
				     upper->at[k]);
}

static void lu_round(void)
{
	for (size_t i = 0; i < blocks * blocks; i++)
		fill_block(i / blocks, i % blocks);
	for (size_t k = 0; k < blocks; k++) {
		for (size_t i = k; i < blocks; i++) {
			solve_lower(block_at(i, k), block_at(k, k));
			for (size_t j = k + 1; j < blocks; j++)
				subtract_product(block_at(i, j), block_at(i, k),
						 block_at(k, j));
		}
	}
}

static double factor_at(size_t row, size_t column)
{
	return block_at(row / BLOCK, column / BLOCK)
		->at[row % BLOCK][column % BLOCK];
}

/* The factors and the original must give the same sums of rows. */
static bool lu_is_right(void)
{
	double *upper_sums = new_array(order, sizeof(*upper_sums));

	for (size_t i = 0; i < order; i++) {
		double gap;

		for (size_t j = i; j < order; j++)
			upper_sums[i] += factor_at(i, j);
		gap = upper_sums[i];
		for (size_t j = 0; j < order; j++)
			gap += (j < i ? factor_at(i, j) * upper_sums[j] : 0) -
			       original(i, j);
		if (!(fabs(gap) < 1e-9 * order))
			return false;
	}
	return true;
}

const struct kernel lu = { "lu", lu_start, lu_round, lu_is_right };
