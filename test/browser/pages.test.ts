import { existsSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { fixture } from "../harness/analyze.js";
import { cli, project } from "../harness/cli.js";
import { HOSTILE, HOSTILE_PROGRAM } from "../harness/hostile.js";

let browser: Browser;

beforeAll(async () => {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const executablePath = folders
    .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => path.join(folder, name)))
    .find(existsSync);
  if (!executablePath) throw new Error("these tests need chromium on PATH");
  browser = await chromium.launch({ executablePath });
});

afterAll(() => browser?.close());

/** Opens the page that the command writes, offline. It must ask for nothing and raise nothing. */
async function open(files: Record<string, string>, args: string[], options = {}) {
  const folder = project(files);
  expect(cli(folder, [...args, "--format", "html", "--output", "page.html"]).status).toBeLessThan(2);
  const page = await browser.newPage({ offline: true, viewport: { width: 1200, height: 900 }, ...options });
  const url = pathToFileURL(path.join(folder, "page.html")).href;
  const trouble: string[] = [];
  page.on("request", (request) => request.url() === url || trouble.push(request.url()));
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("console", (message) => trouble.push(message.text()));
  await page.goto(url);
  onTestFinished(async ({ task }) => {
    // SCREENSHOTS=folder keeps a picture of each page as its test left it.
    const { SCREENSHOTS } = process.env;
    if (SCREENSHOTS)
      await page.screenshot({ path: path.join(SCREENSHOTS, `${task.name.replace(/\W+/g, "-")}.png`), fullPage: true });
    await page.close();
    expect(trouble).toEqual([]);
  });
  return page;
}

const mailboxes = (page) =>
  page.locator(".mailboxes > div").evaluateAll((rows) =>
    rows.map((row) =>
      [...row.children]
        .map((part) => part.textContent)
        .join(" ")
        .trim(),
    ),
  );

test("a trace can be stepped through, with the mailboxes and the source line", async () => {
  const page = await open({ "ledger.scm": fixture("send-between-sends") }, ["ledger.scm"]);
  expect(await mailboxes(page)).toEqual(["clerk empty", "ledger failed"]);
  await page.getByRole("button", { name: "Start" }).click();
  expect(await page.getByRole("button", { name: "Back" }).isDisabled()).toBe(true);
  await page.getByRole("button", { name: "Next" }).click();
  expect(await mailboxes(page)).toEqual(["clerk transfer", "ledger empty"]);
  await page.locator(".step").nth(4).click();
  expect(await mailboxes(page)).toEqual(["clerk empty", "ledger audit"]);
  await page.locator(".diagram").press("ArrowLeft");
  expect(await mailboxes(page)).toEqual(["clerk empty", "ledger debit audit"]);
  expect(await page.locator(".here").textContent()).toBe("(send ledger audit)");
  expect(await page.locator(".step.future").count()).toBe(2);
  expect(await page.locator("table.bounds tr").allInnerTexts()).toEqual([
    "actor\tbound\tpeak in a run",
    "ledger\t3\t3",
    "clerk\t1\t1",
  ]);
  expect(await page.locator(".system svg .node").count()).toBe(3);
});

test("a lost message never reaches the mailbox", async () => {
  const page = await open({ "undo.scm": fixture("undo-history") }, ["undo.scm", "--delivery", "fifo,lossy"], {
    colorScheme: "dark",
  });
  await page.locator(".step.lost").first().click();
  expect(await page.locator(".step.current").textContent()).toContain("and it is lost");
  expect((await mailboxes(page))[0]).not.toContain(await page.locator(".step.current").getAttribute("data-message"));
});

test("a message that overtakes leaves the earlier ones waiting", async () => {
  const page = await open({ "undo.scm": fixture("undo-history") }, ["undo.scm", "--delivery", "unordered"]);
  expect(await mailboxes(page)).toEqual(['buffer type("a") type("b") failed']);
});

test("a link leads to its line in the source", async () => {
  const files = {
    "a.scm": fixture("replies-before-stop"),
    "b.scm": fixture("alternating-forever"),
    "c.scm": "(define x",
  };
  const page = await open(files, ["."]);
  await page.getByRole("link", { name: "b.scm:11:8" }).click();
  expect(await page.locator(":target").textContent()).toBe("(cycle (create closed))");
  expect(await page.getByText("this `(` is never closed").count()).toBe(1);
});

test("a page fits a phone, and reads without its script", async () => {
  const page = await open({ "a.scm": fixture("query-before-login") }, ["a.scm"], {
    viewport: { width: 390, height: 800 },
    javaScriptEnabled: false,
  });
  expect(await page.locator(".controls").isVisible()).toBe(false);
  expect(await page.locator(".step").count()).toBe(3);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
});

test("a long trace and many actors are summarized", async () => {
  const relays = Array.from({ length: 60 }, (_, index) => `(define r${index + 1} (create relay r${index}))`);
  const text = `(define relay (actor (next) (go (n) (if (= n 300) (error "far")) (send (or next r60) go (+ n 1)))))
    (define r0 (create relay #f))\n${relays.join("\n")}\n(send r60 go 0)`;
  const page = await open({ "ring.scm": text }, ["ring.scm"]);
  expect(await page.getByText("Not drawn: the first 202 steps.").count()).toBe(1);
  expect(await page.getByText("Summarized: 18 of 61 actors").count()).toBe(1);
  expect(await page.locator(".system svg .node").count()).toBe(20);
  expect(await mailboxes(page)).toEqual(["r4 failed", ""]);
  expect(await page.locator(".mailboxes").textContent()).toContain("60 empty");
});

test("a flow graph shows its states", async () => {
  const page = await open({ "a.scm": fixture("query-before-login") }, ["graph", "a.scm"]);
  expect(await page.locator("svg .node").count()).toBe(11);
});

test("a comparison has a bar for each cell, longer for more states", async () => {
  const files = { "valve.scm": fixture("alternating-forever"), "gate.scm": fixture("one-job-at-a-time") };
  const page = await open(files, [
    "compare",
    ".",
    "--mailbox",
    "set,multiset:1..2,graph,exact",
    "--max-states",
    "2000",
  ]);
  const bars = await page
    .locator("figure", { hasText: "States" })
    .locator(".bar")
    .evaluateAll((all) =>
      all.map((bar) => ({
        states: Number.parseInt(bar.textContent.replace(",", ""), 10),
        width: bar.firstChild.getBoundingClientRect().width,
      })),
    );
  expect(bars).toHaveLength(8);
  const widths = bars.sort((a, b) => a.states - b.states).map(({ width }) => width);
  expect(widths).toEqual(widths.toSorted((a, b) => a - b));
  expect(widths[7]).toBeGreaterThan(2 * widths[0]);
  expect(await page.locator("table").count()).toBe(3);
});

test.each([
  ["a report", ["a.scm"]],
  ["an actor graph", ["graph", "a.scm", "--view", "actors"]],
  ["a flow graph", ["graph", "a.scm"]],
  ["a comparison", ["compare", "a.scm", "--mailbox", "graph"]],
])("markup in a program stays text in %s", async (_, args) => {
  const page = await open({ "a.scm": HOSTILE_PROGRAM }, args);
  expect(await page.locator("img").count()).toBe(0);
  expect(await page.locator("script").count()).toBe(args.length === 1 ? 1 : 0);
  expect(await page.locator("main").textContent()).toContain(HOSTILE);
});
