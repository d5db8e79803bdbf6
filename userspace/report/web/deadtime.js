// SPDX-License-Identifier: GPL-2.0
// How much of its time in memory an evicted page spent after its last use.
import { columns, total } from "./data.js";
import { fill, part } from "./dom.js";
import { counted, percent, rounded } from "./format.js";
import { draw, steps } from "./plot.js";

/** @param {Side[]} sides */
export function showDeadTime(sides) {
	const found = sides.flatMap((side) => {
		const bins = side.policy ? Array.from(columns(side.window, side.policy.dead)) : [];
		return total(bins) ? [{ side, bins, evictions: total(bins) }] : [];
	});
	const sentences = found.map(({ side, bins, evictions }) => {
		const mostly = total(bins.slice(bins.length / 2)) / evictions;
		return `${side.name}: ${counted(evictions, "eviction")}, ${percent(mostly)} of them dead for half their stay or more.`;
	});
	fill(
		"dead-counts",
		sentences.join(" ") || "No simulated policy that is shown evicts a page between these times.",
	);
	part("dead-panel").hidden = !found.length;
	if (!found.length) return;
	/** @param {number} value */
	const format = (value) => `${rounded(value)}%`;
	draw("dead", {
		x: { title: "D/(L+D): share of the stay spent dead", min: 0, max: 100, step: 10, format },
		y: { title: "Share of evictions", min: 0, maxTicks: 6, format },
		datasets: found.map(({ side, bins, evictions }) =>
			steps(
				side,
				[0, ...bins.map((_, i) => (100 * (i + 1)) / bins.length)],
				bins.map((count) => (100 * count) / evictions),
			),
		),
		legend: true,
	});
}
