// SPDX-License-Identifier: GPL-2.0
// Numbers and names, as people read them.

const SIZE_UNITS = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
const exactFormat = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const roundFormat = new Intl.NumberFormat("en", {
	maximumSignificantDigits: 3,
});

/** @param {number} value */
export function exact(value) {
	return exactFormat.format(value);
}

/** @param {number} value */
export function rounded(value) {
	return roundFormat.format(value);
}

/**
 * @param {number} value
 * @param {number} base
 * @param {string[]} units
 */
function scaled(value, base, units) {
	let unit = 0;
	while (value / base ** unit >= 999.5 && unit + 1 < units.length) unit++;
	return rounded(value / base ** unit) + units[unit];
}

/** @param {number} value */
export function brief(value) {
	return scaled(value, 1000, ["", "k", "M", "G", "T"]);
}

/** @param {number} bytes */
export function size(bytes) {
	return scaled(
		bytes,
		1024,
		SIZE_UNITS.map((unit) => `\u00a0${unit}`),
	);
}

/** @param {number} ns */
export function duration(ns) {
	return scaled(ns, 1000, ["\u00a0ns", "\u00a0µs", "\u00a0ms", "\u00a0s"]);
}

/**
 * Never rounds to none or to all.
 * @param {number} share
 */
export function percent(share) {
	if (share > 0 && share < 0.001) return "<0.1%";
	if (share < 1 && share >= 0.995) return ">99%";
	return `${share < 0.1 ? Number((100 * share).toFixed(1)) : exact(100 * share)}%`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
	const plural = /(s|ch)$/.test(noun) ? "es" : "s";
	return `${exact(count)} ${noun}${count === 1 ? "" : plural}`;
}

/** @param {string} path */
export function baseName(path) {
	return path.slice(path.lastIndexOf("/") + 1) || path;
}

/**
 * @param {Subject} subject
 * @param {number} time
 */
export function moment(subject, time) {
	if (!subject.timeline.timed) return exact(time);
	return `${Number((time / 1e9).toPrecision(5))}\u00a0s`;
}

/** @param {Policy} policy */
export function policyName(policy) {
	return /^(lru|mru|opt|arc|lirs|lfu|fifo|eelru)$/i.test(policy.name)
		? policy.name.toUpperCase()
		: baseName(policy.name);
}

/**
 * Where a row begins, or where it has ended.
 * @param {Subject} subject
 * @param {Row} row
 * @param {"first" | "last"} edge
 */
export function address(subject, row, edge) {
	const page = BigInt(row[edge]) + (edge === "last" ? 1n : 0n);
	const bytes = page * BigInt(subject.pageBytes);
	return row.file ? `+${size(Number(bytes))}` : `0x${bytes.toString(16)}`;
}
