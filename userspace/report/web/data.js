// SPDX-License-Identifier: GPL-2.0
// The profile that the page carries, and sums over its series.
import { part } from "./dom.js";
import { address, baseName } from "./format.js";

/** @param {string} base64 */
async function unpack(base64) {
	const text = atob(base64);
	const packed = new Uint8Array(text.length);
	for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
	const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
	return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** @param {Uint8Array} bytes */
function decodeLeb128(bytes) {
	const numbers = new Float64Array(bytes.length);
	for (let i = 0, count = 0, weight = 1; i < bytes.length; i++) {
		numbers[count] += (bytes[i] & 0x7f) * weight;
		weight *= 128;
		if (bytes[i] < 0x80) {
			count++;
			weight = 1;
		}
	}
	return numbers;
}

/** @type {Profile} */
export const profile = JSON.parse(part("profile").textContent);
const cells = decodeLeb128(await unpack(part("counts").textContent));

/** @param {Iterable<number>} values */
export function total(values) {
	let sum = 0;
	for (const value of values) sum += value;
	return sum;
}

/**
 * Each column's sum over the window, of series that have one width.
 * @param {Span} window
 * @param {Series[]} layers
 */
export function columns(window, ...layers) {
	const sums = new Float64Array(layers[0].width);
	for (const { at, width, scale } of layers)
		for (let slice = window.begin; slice < window.end; slice++)
			for (let i = 0, row = at + slice * width; i < width; i++) sums[i] += cells[row + i] * scale;
	return sums;
}

/**
 * @param {Float64Array} values
 * @param {Span} span
 */
export function within(values, span) {
	return total(values.subarray(span.begin, span.end));
}

/** @param {Subject} subject */
export function allTime(subject) {
	return { begin: 0, end: subject.timeline.slices };
}

/**
 * When a slice begins.
 * @param {Subject} subject
 * @param {number} slice
 */
export function timeAt({ timeline }, slice) {
	return Math.min(slice * timeline.width, timeline.length);
}

/**
 * The limit that leaves so many frames.
 * @param {Subject} subject
 * @param {number} frames
 */
export function memoryFor(subject, frames) {
	return frames * subject.pageBytes + subject.uncoveredBytes;
}

/** @param {Subject} subject */
export function recordedLimit(subject) {
	return subject.usage.at(-1)?.limit ?? null;
}

/**
 * LRU's misses at each of the subject's sizes, and all references.
 * @param {Span} window
 * @param {Series[]} kinds
 */
export function lruCurve(window, ...kinds) {
	const counts = columns(window, ...kinds);
	const misses = Array.from(counts.subarray(0, -1));
	for (let i = misses.length - 1; i > 0; i--) misses[i - 1] += misses[i];
	return { misses, references: total(counts) };
}

/** @param {Subject} subject */
export function subjectName(subject) {
	const alone = profile.subjects.every(({ trace }) => trace === subject.trace);
	const shared = profile.subjects.some(
		(other) => other !== subject && other.trace === subject.trace,
	);
	const twin = profile.subjects.some(
		(other) => other.trace !== subject.trace && other.path === subject.path,
	);
	const path =
		(subject.path === "-" ? "standard input" : subject.path) +
		(twin ? ` (${subject.trace + 1})` : "");
	if (alone) return subject.command || subject.cgroup || path;
	return shared ? `${path}: ${subject.cgroup}` : path;
}

const CLUSTER_KIND = 0;
const FILE_KIND = 2;

/**
 * Each region with its rows. `label` is the shorter name, for charts.
 * @param {Subject} subject
 */
export function regionsOf(subject) {
	const { rows } = subject;
	let end = 0;
	return subject.regions.map((region, number) => {
		const begin = end;
		while (rows[end]?.region === number) end++;
		const name =
			region.kind === CLUSTER_KIND
				? `${address(subject, rows[begin], "first")}–${address(subject, rows[end - 1], "last")}`
				: region.name;
		const label = region.kind === FILE_KIND ? baseName(name) : name;
		const named = region.kind !== CLUSTER_KIND;
		return { ...region, name, label, named, begin, end };
	});
}

/**
 * Cuts rows into at most `count` groups of one size, but for the last.
 * @param {Span} rows
 * @param {number} count
 * @returns {Span[]}
 */
export function groupsOf(rows, count) {
	const step = Math.ceil((rows.end - rows.begin) / count);
	const groups = [];
	for (let begin = rows.begin; begin < rows.end; begin += step)
		groups.push({ begin, end: Math.min(begin + step, rows.end) });
	return groups;
}

/**
 * @param {Subject} subject
 * @param {Span} rows
 */
export function pagesIn(subject, rows) {
	return total(subject.rows.slice(rows.begin, rows.end).map((row) => row.pages));
}

/** A policy must save this share of LRU's faults to be worth a change. */
export const WORTHWHILE = 0.1;

/**
 * Of the policies that can be run, the first that is about as good as any.
 * @param {Subject} subject
 * @param {(policy: Policy) => number} faultsOf
 * @param {number} share of the greatest saving. The default order begins with
 *	adaptive policies, which are worth a little since they hold up live.
 */
export function bestPolicy({ policies }, faultsOf, share = 0.9) {
	const lru = faultsOf(policies[0]);
	const savings = policies
		.filter((policy) => !policy.clairvoyant)
		.map((policy) => ({ policy, saved: lru ? 1 - faultsOf(policy) / lru : 0 }));
	const most = Math.max(...savings.map(({ saved }) => saved));
	const enough = most < WORTHWHILE ? 0 : Math.max(share * most, WORTHWHILE);
	return savings.find(({ saved }) => saved >= enough) ?? savings[0];
}

/**
 * @param {Subject} subject
 * @param {Policy} policy
 */
export function allFaults(subject, policy) {
	return total(columns(allTime(subject), policy.faults));
}
