// SPDX-License-Identifier: GPL-2.0
// Makes pages with pathmm, and opens them in headless Chromium.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const top = fileURLToPath(new URL("../..", import.meta.url));
export const build = resolve(top, process.env.O ?? "build");

function findChromium() {
	const found = process.env.PATH.split(delimiter)
		.map((dir) => join(dir, "chromium"))
		.find((path) => existsSync(path));
	const path = process.env.CHROMIUM ?? found;
	assert(path, "install chromium, or set CHROMIUM");
	return path;
}

export function launch() {
	return chromium.launch({
		executablePath: findChromium(),
		args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"],
	});
}

export function run(program, args, options = {}) {
	return execFileSync(program, args.map(String), { encoding: "utf8", ...options });
}

/** A tab that notes whatever a page must not do. */
export class Tab {
	static async create(browser) {
		const tab = new Tab();
		tab.complaints = [];
		tab.page = await browser.newPage({ viewport: { width: 1280, height: 900 }, offline: true });
		tab.page.setDefaultTimeout(120_000);
		tab.page.on("console", (message) => tab.complaints.push(`console: ${message.text()}`));
		tab.page.on("pageerror", (error) => {
			tab.complaints.push(error.stack);
			tab.page.evaluate(() => document.body.setAttribute("aria-busy", "false"));
		});
		tab.page.on("dialog", (dialog) => {
			tab.complaints.push(`dialog: ${dialog.message()}`);
			dialog.dismiss();
		});
		tab.page.on("request", (request) => {
			if (request.url() !== tab.url) tab.complaints.push(`request: ${request.url()}`);
		});
		return tab;
	}

	async open(path) {
		this.url = pathToFileURL(path).href;
		await this.page.goto(this.url);
		await this.settle();
	}

	/** Waits until every view is drawn. */
	async settle() {
		await this.page.waitForFunction(() => document.body.ariaBusy === "false");
		assert.deepEqual(this.complaints.splice(0), []);
	}

	/** Sets sliders, and selects by their options' text, as input would. */
	async set(values) {
		await this.page.evaluate((entries) => {
			for (const [id, value] of entries) {
				const control = document.getElementById(id);
				if (control.type === "checkbox") control.checked = value;
				else if (control.options)
					control.value = [...control.options].find(({ text }) => text.startsWith(value)).value;
				else control.value = value;
				control.dispatchEvent(new Event("input", { bubbles: true }));
			}
		}, Object.entries(values));
		await this.settle();
	}

	text(selector) {
		return this.page.innerText(selector).then((text) => text.replaceAll("\u00a0", " "));
	}

	async numbers(selector) {
		return (await this.text(selector)).match(/0x[\da-f]+|\d[\d,]*(\.\d+)?/g).map(number);
	}

	/** The rows of a table, each as its cells' text. */
	rows(id) {
		return this.page.evaluate(
			(i) =>
				[...document.querySelectorAll(`#${i} tbody tr`)].map((row) =>
					[...row.cells].map((cell) => cell.textContent.replaceAll("\u00a0", " ")),
				),
			id,
		);
	}

	/** The same by the first cell. */
	async table(id) {
		return new Map((await this.rows(id)).map(([key, ...cells]) => [key, cells]));
	}

	/** A chart's lines by their labels. */
	lines(id) {
		return this.page.evaluate(
			(i) =>
				Object.fromEntries(Chart.getChart(i).data.datasets.map(({ label, data }) => [label, data])),
			id,
		);
	}

	/** Where a chart's values are in the window, once it is scrolled to. */
	pixel(id, x, y) {
		return this.page.evaluate(
			([i, atX, atY]) => {
				const { canvas, scales, ctx } = Chart.getChart(i);
				canvas.scrollIntoView({ block: "center" });
				const box = canvas.getBoundingClientRect();
				const [left, top] = [scales.x.getPixelForValue(atX), scales.y.getPixelForValue(atY)];
				const copy = new OffscreenCanvas(1, 1).getContext("2d");
				copy.drawImage(ctx.canvas, -Math.floor(left), -Math.floor(top));
				return {
					x: box.x + left,
					y: box.y + top,
					painted: copy.getImageData(0, 0, 1, 1).data[3] > 0,
				};
			},
			[id, x, y],
		);
	}
}

export function number(text) {
	return Number(text.replaceAll(",", ""));
}
