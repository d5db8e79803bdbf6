// SPDX-License-Identifier: GPL-2.0
// The functions that wait longest for real faults.
import { columns, total } from "./data.js";
import { element, fill, meter, table, themed } from "./dom.js";
import { baseName, duration, exact } from "./format.js";

/** @param {Side} side */
export function showFunctions({ subject, window }) {
	const found = subject.functions
		.map((entry) => {
			// By enum function_column.
			const [disk, minor, ...ns] = columns(window, entry.counts);
			return { ...entry, disk, minor, ns: total(ns) };
		})
		.filter(({ disk, minor }) => disk + minor)
		.sort((a, b) => b.ns - a.ns || b.disk - a.disk);
	if (!found.length) {
		const why = subject.functions.length
			? "No fault was recorded between these times."
			: "This trace holds no real faults. “pathmm record” and “pathmm run --report” add them where BPF is available.";
		fill("functions", element("p", "fine", why));
		return;
	}
	const rows = found.map(({ name, object, source, disk, minor, ns }) => [
		element("span", "name", name || (object ? "[no symbol]" : "[others]")),
		element("span", "name", [baseName(object), source].filter(Boolean).join(", ")),
		exact(disk),
		exact(minor),
		meter(duration(ns), ns / found[0].ns, themed("measured")),
	]);
	fill("functions", table(["Function", "In", ">From disk", ">Minor", ">Time waiting"], rows));
}
