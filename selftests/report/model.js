// SPDX-License-Identifier: GPL-2.0
// Traces, and what they must give, by brute force and without pathmm.

export function randomNumbers(seed) {
	let state = seed;
	return () => {
		state = (state * 48271) % 2147483647;
		return state / 2147483647;
	};
}

export function sequence(length, element) {
	return Array.from({ length }, (_, i) => element(i));
}

/** Each reference's LRU stack distance; 0 for a first touch. */
export function distances(pages) {
	const stack = [];
	return pages.map((page) => {
		const at = stack.indexOf(page);
		if (at >= 0) stack.splice(at, 1);
		stack.unshift(page);
		return at + 1;
	});
}

/**
 * For each reference, whether it faults on a page that was seen before, and
 * D/(L+D) of the page that it evicts.
 */
export function replay(pages, frames, policy) {
	const next = new Map();
	const nextUse = [];
	for (let i = pages.length; i--; next.set(pages[i], i))
		nextUse[i] = next.get(pages[i]) ?? Infinity;
	const urgency = {
		lru: ({ used }) => -used,
		fifo: ({ born }) => -born,
		opt: ({ used }) => nextUse[used],
	}[policy];
	const resident = new Map();
	const seen = new Set();
	return pages.map((page, now) => {
		const outcome = { fault: seen.has(page) && !resident.has(page), first: !seen.has(page) };
		if (!resident.has(page) && resident.size === frames) {
			const victim = [...resident.values()].reduce((a, b) => (urgency(b) > urgency(a) ? b : a));
			resident.delete(victim.page);
			outcome.dead = (now - victim.used) / (now - victim.born);
		}
		seen.add(page);
		resident.set(page, { page, born: resident.get(page)?.born ?? now, used: now });
		return outcome;
	});
}

/** How many of the references from `begin` up to `end` pass the test. */
export function count(begin, end, test) {
	return sequence(end - begin, (i) => begin + i).filter(test).length;
}
