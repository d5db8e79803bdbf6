// SPDX-License-Identifier: GPL-2.0
// Text from a trace enters the page only through these, and only as text.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function byId(id, type) {
	const found = document.getElementById(id);
	if (!(found instanceof type)) throw new Error(`the page lacks #${id}`);
	return found;
}

/** @param {string} id */
export function part(id) {
	return byId(id, HTMLElement);
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function element(tag, className, ...children) {
	const made = document.createElement(tag);
	if (className) made.className = className;
	made.append(...children);
	return made;
}

/**
 * A heading that begins with ">" is that of a column of numbers.
 * @param {string[]} headings
 * @param {(Node | string)[][]} rows
 */
export function table(headings, rows) {
	const classes = headings.map((text) => (text[0] === ">" ? "number" : ""));
	/**
	 * @param {"th" | "td"} tag
	 * @param {(Node | string)[]} cells
	 */
	const line = (tag, cells) =>
		element("tr", "", ...cells.map((cell, i) => element(tag, classes[i], cell)));
	const head = headings.map((text) => text.replace(/^>/, ""));
	return element(
		"table",
		"",
		element("thead", "", line("th", head)),
		element("tbody", "", ...rows.map((cells) => line("td", cells))),
	);
}

/**
 * Keeps the keyboard's focus on a control with the same id.
 * @param {string} id
 * @param {(Node | string)[]} children
 */
export function fill(id, ...children) {
	const focused = document.activeElement?.id;
	part(id).replaceChildren(...children);
	if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

/** @param {string} colour */
export function swatch(colour) {
	const mark = element("span", "swatch");
	mark.style.background = colour;
	return mark;
}

/**
 * A number with a bar behind it.
 * @param {string} text
 * @param {number} share
 * @param {string} colour
 */
export function meter(text, share, colour) {
	const bar = element("span", "meter", text);
	bar.style.setProperty("--share", `${100 * (share || 0)}%`);
	bar.style.setProperty("--bar", `${colour}40`);
	return bar;
}

/**
 * One of style.css's colours, as #rrggbb.
 * @param {string} name
 */
export function themed(name) {
	return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}
