// Drives the pages that tsld writes in Chromium. TSLD_BINARY names the binary, and CHROMIUM the browser.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const binary = resolve(process.env.TSLD_BINARY ?? join(import.meta.dirname, "../../target/debug/tsld"));
const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-background-networking"] });
const folder = mkdtempSync(join(tmpdir(), "tsld-page-"));
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

const HOSTILE = "</script><img src=x onerror=\"window.ran=1\"><!--<script>@@script@@&amp;";

const tsld = (...args) => execFileSync(binary, args, { cwd: folder, maxBuffer: 1 << 26, stdio: "pipe" });

function exported(name, ...args) {
  writeFileSync(join(folder, name), tsld("tree", ...args, "--format", "html"));
  return name;
}

/** Opens a file, and fails the test on a script error, or on a request for anything but a page. */
async function open(t, name, options = {}) {
  const context = await browser.newContext(options);
  const [page, problems] = [await context.newPage(), []];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("request", (request) => /^file:.*\.html$/.test(request.url()) || problems.push(request.url()));
  t.after(async () => {
    await context.close();
    assert.deepEqual(problems, []);
  });
  await page.goto(pathToFileURL(join(folder, name)).href);
  return page;
}

const texts = (page, selector) => page.locator(selector).allTextContents();
const text = async (page, selector) => (await texts(page, selector)).join("");

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

test("the keys step forward and back, with the goal, the head and the substitution pair", async (t) => {
  const page = await open(t, exported("paper1.html", "paper1", "-q", "r(X)"));
  await press(page, "ArrowRight", "ArrowRight");
  assert.deepEqual(await texts(page, "#detail dd"), ["p(X)", "p(1)", "X = 1", "X : int"]);
  assert.deepEqual([await text(page, "#source .goal-mark"), await text(page, "#source .head-mark")], ["p(X)", "p(1)"]);
  await press(page, "a");
  assert.deepEqual(await texts(page, "#answers li"), ["X = 1"]);
  await press(page, "ArrowLeft");
  assert.deepEqual(await texts(page, "#answers li"), []);
  await press(page, "End");
  assert.equal(await text(page, "#ending"), "The search is over: 1 answer.");
  assert.equal(await text(page, "#source .blamed .code"), "q(a).");
});

test("the mouse folds a branch, opens a doomed one, and shows calls", async (t) => {
  const page = await open(t, exported("doomed.html", "paper1", "-q", "p(7), p(a)"));
  await page.click("#last");
  assert.equal(await text(page, "#ending"), "No answer: every branch is wrong.");
  assert.equal(await page.locator(".row").count(), 3);
  await page.click("#row-1 .fold");
  assert.deepEqual(await texts(page, ".row.doomed .badge"), ["wrong", "wrong"]);
  await page.click("#row-0 .fold");
  assert.equal(await page.locator(".row").count(), 1);
  await page.click("#last");
  await page.click("#view-calls");
  assert.deepEqual(await texts(page, ".row"), ["p(7)false"]);
});

test("a phone steps by touch, and nothing is wider than its screen", async (t) => {
  writeFileSync(join(folder, "say.pl"), "say :- member(X, [one, two]), writeln(X), X == two.\n");
  const phone = { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true, colorScheme: "dark" };
  const page = await open(t, exported("say.html", "say.pl", "-q", "say"), phone);
  for (let step = 0; step < 3; step++) await page.tap("#next");
  await page.tap('.panes [data-pane="results"]');
  assert.equal(await page.locator("#output").innerText(), "one\n");
  await page.tap("#answer");
  assert.equal(await page.locator("#output").innerText(), "one\ntwo\n");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const dark = await background();
  await page.tap("#theme");
  assert.notEqual(await background(), dark);
});

test("it works in a sandboxed iframe, and does not scroll the page around it", async (t) => {
  const inner = exported("inner.html", "queens", "-q", "queens(4, Qs)");
  const frame = `<iframe sandbox="allow-scripts" src="${inner}" width="900" height="520"></iframe>`;
  writeFileSync(join(folder, "outer.html"), `<link rel="icon" href="data:,">${frame}<div style="height: 300vh"></div>`);
  const page = await open(t, "outer.html");
  await page.frameLocator("iframe").locator("#answer").click();
  await press(page, "ArrowUp", "End");
  assert.equal(await page.frameLocator("iframe").locator("#answers li").count(), 2);
  assert.equal(await page.evaluate(() => scrollY), 0);
});

test("hostile text in a program stays text", async (t) => {
  writeFileSync(join(folder, "<b>.pl"), `% ${HOSTILE}\u202e\u001b\nodd(X) :- X = '${HOSTILE}', write(X).\n`);
  const page = await open(t, exported("hostile.html", "<b>.pl", "-q", `odd(X), X = '${HOSTILE}'`));
  await press(page, "End");
  for (const selector of ["title", "#query", "#source", "#answers", "#output", "#rows"]) {
    assert.ok((await text(page, selector)).includes(HOSTILE), selector);
  }
  assert.ok((await text(page, "#source")).includes("\\x202E\\\\x1B\\"));
  assert.deepEqual(await page.evaluate(() => [window.ran, document.querySelectorAll("img, b").length]), [undefined, 0]);
});

test("a long run is cut at 5,000 steps and 3 MB, and says where", async (t) => {
  writeFileSync(join(folder, "long.pl"), "grow(N, L) :- M is N + 1, grow(M, [item(N, M, 'a long name')|L]).\n");
  const page = await open(t, exported("long.html", "long.pl", "-q", "grow(0, [])"));
  assert.ok(statSync(join(folder, "long.html")).size < 3_000_000);
  await press(page, "End");
  assert.equal(await text(page, "#count"), "step 5000 of 5000, cut short");
  assert.match(await text(page, "#ending"), /^The page ends after 5000 steps, at the goal /);
  assert.ok((await page.locator(".row").count()) < 100);
  assert.ok(await page.locator("#row-5000").isVisible());
});

test("a lesson's page follows its marks, from query to query", async (t) => {
  const page = await open(t, exported("lesson.html", "lesson_wrong"));
  const [captions, queries] = [new Set(), new Set()];
  const stops = Number((await text(page, "#mark-count")).split(" ").at(-1));
  for (let stop = 0; stop < stops; stop++) {
    captions.add(await text(page, "#caption"));
    queries.add(await text(page, "#query"));
    await page.click("#mark-next", { force: true });
  }
  assert.ok(stops > 3 && captions.size === stops && queries.size > 1);
});

test("the overview of a class links to each student's failing run", async (t) => {
  mkdirSync(join(folder, "class"));
  writeFileSync(join(folder, "model.pl"), "twice(X, Y) :- Y is 2 * X.\n");
  writeFileSync(join(folder, "class/<img src=x>#1.pl"), `twice(X, Y) :- Y is X + 2. % ${HOSTILE}\n`);
  tsld("grade", "class", "--against", "model.pl", "-q", "twice(3, Y)", "--out", "marks");
  const page = await open(t, "marks/index.html");
  await page.click("table a");
  assert.equal(await text(page, ".report h1"), "<img src=x>#1");
  await page.click("#answer");
  assert.deepEqual(await texts(page, "#answers li"), ["Y = 2"]);
  assert.ok(!(await page.content()).includes("2 * X"));
});
