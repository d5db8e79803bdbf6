// SPDX-License-Identifier: GPL-2.0
/*
 * Successive over-relaxation of Laplace's equation; a round is one sweep.
 * Each update lowers the grid's energy by a known amount, so a cell that
 * changes in any other way shows in the balance.
 */
#include "numeric.h"

#define OMEGA 1.5

static double *grid;
static size_t side;
static double first_energy, released;

/* The sum of the squared differences between neighbours. */
static double energy_at(size_t i)
{
	double left = i % side ? grid[i] - grid[i - 1] : 0;
	double up = i >= side ? grid[i] - grid[i - side] : 0;

	return left * left + up * up;
}

static void sor_start(size_t bytes)
{
	side = sqrt(bytes / sizeof(*grid));
	grid = new_array(side * side, sizeof(*grid));
	for (size_t i = 0; i < side * side; i++) {
		AT(grid[i]) = noise(i);
		first_energy += energy_at(i);
	}
}

static void sor_sweep(void)
{
	for (size_t row = 1; row < side - 1; row++) {
		double *above = grid + (row - 1) * side;
		double *here = above + side, *below = here + side;
		double squares = 0;

		for (size_t c = 1; c < side - 1; c++) {
			double around = AT(above[c]) + AT(here[c - 1]) +
					AT(here[c + 1]) + AT(below[c]);
			double gap = around / 4 - AT(here[c]);

			AT(here[c]) += OMEGA * gap;
			squares += gap * gap;
		}
		released += 4 * OMEGA * (2 - OMEGA) * squares;
	}
}

static bool sor_is_right(void)
{
	double energy = 0;

	for (size_t i = 0; i < side * side; i++)
		energy += energy_at(i);
	return fabs(first_energy - released - energy) < 1e-9 * first_energy;
}

const struct kernel sor = { "sor", sor_start, sor_sweep, sor_is_right };
