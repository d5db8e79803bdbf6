// SPDX-License-Identifier: GPL-2.0
// What the tests of the page share: one tab, and a directory to work in.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { build, launch, run, Tab } from "./browser.js";

const pathmm = process.env.PATHMM ?? join(build, "san/pathmm");
export const dir = mkdtempSync(join(tmpdir(), "pathmm-report-"));
const browser = await launch();
export const tab = await Tab.create(browser);

after(async () => {
	await browser.close();
	rmSync(dir, { recursive: true });
});

export function save(name, lines) {
	writeFileSync(join(dir, name), lines.map((line) => `${line}\n`).join(""));
	return name;
}

/** Each event is the words of a line for mkrecording. */
export function record(name, events) {
	const input = events.map((words) => words.join(" ")).join("\n");
	run(join(build, "report/mkrecording"), [name], { cwd: dir, input });
	return name;
}

export async function show(...args) {
	run(pathmm, ["report", "-o", "page.html", ...args], { cwd: dir });
	await tab.open(join(dir, "page.html"));
}
