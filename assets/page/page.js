// Shows the runs that tsld recorded. It computes nothing about Prolog, and sets only text, never HTML.

/**
 * The data, as `src/export/page/data.rs` writes it. A `TextId` is an index into `texts`.
 * @typedef {number} TextId
 * @typedef {[first: number, last: number]} TokenRange
 * @typedef {{number: number, clause?: number, tokens: [kind: string, text: string][]}} SourceLine
 * @typedef {{parent: number, state: string, label: TextId, clause?: number, row: TextId, says: TextId,
 *   goal: TextId, head?: TextId, goalAt?: TokenRange, headAt?: TokenRange, terms?: TextId[],
 *   types?: TextId[], after?: number, call?: number, more?: boolean}} Step
 * @typedef {{parent?: number, goal: TextId, first: number, last: number,
 *   results: [step: number, text: TextId][], ending: string}} Call
 * @typedef {{query: string, mode: string, listing: number, steps: Step[], calls: Call[],
 *   answers: [step: number, text: TextId][], output: [step: number, text: string][], blamed: number[],
 *   ending: string | null, verdict: string, cut: string | null}} Run
 * @typedef {{run: number, step: number, selected: number | null, caption: string, calls: boolean}} TourStop
 * @typedef {{texts: string[], listings: SourceLine[][], runs: Run[], tour: TourStop[],
 *   opensWithCalls: boolean}} Page
 *
 * One of the two trees. `appears` is the step from which a node shows.
 * @typedef {{roots: number[], children: number[][], parents: (number | undefined)[],
 *   appears: number[], folded: Set<number>}} Tree
 * @typedef {{id: number, indent: number, level: number, isParent: boolean}} Row
 */

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(tag: string, className?: string, text?: string) => HTMLElement} */
const element = (tag, className = "", text = "") =>
  Object.assign(document.createElement(tag), { className, textContent: text });

/** @type {Page} */
const page = JSON.parse(byId("data").textContent ?? "");
const { texts, tour } = page;
const slider = /** @type {HTMLInputElement} */ (byId("time"));
const runMenu = /** @type {HTMLSelectElement} */ (byId("runs"));

/** @type {Record<string, string>} */
const STATE_WORDS = { success: "□ success", pruned: "cut" };
/** @type {Record<string, string>} */
const ENDING_WORDS = { false: "false", wrong: "wrong", error: "error", cut: "cut", more: "more results" };
const SPARE_ROWS = 8;

let run = page.runs[0];
/** The steps that Prolog takes, in order. @type {number[]} */
let timeline = [];
/** @type {Tree} */
let stepTree;
/** @type {Tree} */
let callTree;
/** The spans of the listing's tokens. @type {HTMLElement[]} */
let tokens = [];
/** @type {Row[]} */
let rows = [];
let showsCalls = page.opensWithCalls;
// `now` is a step of the timeline, and `selected` is that step or one that Prolog does not take.
// The steps after `now`, up to `furthest`, stay on screen, dimmed.
let now = 0;
let selected = 0;
let furthest = 0;
/** The selected call, if it is not the one that the selected step belongs to. @type {number | undefined} */
let pickedCall;
let tourStop = 0;

/** @type {(parents: (number | undefined)[], appears: number[]) => Tree} */
function makeTree(parents, appears) {
  /** @type {Tree} */
  const tree = { roots: [], children: parents.map(() => []), parents, appears, folded: new Set() };
  parents.forEach((parent, id) => (parent === undefined ? tree.roots : tree.children[parent]).push(id));
  return tree;
}

/** @param {number} index */
function openRun(index) {
  run = page.runs[index];
  const { steps, calls } = run;
  timeline = [...steps.keys()].filter((id) => steps[id].after === undefined);
  stepTree = makeTree(steps.map((step, id) => (id ? step.parent : undefined)), steps.map((step, id) => step.after ?? id));
  callTree = makeTree(calls.map((call) => call.parent), calls.map((call) => call.first));
  // A doomed branch starts folded.
  stepTree.folded = new Set(timeline.filter((id) => steps[id].state === "false"));
  now = selected = furthest = 0;
  pickedCall = undefined;
  slider.max = String(timeline.length - 1);
  runMenu.selectedIndex = index;
  byId("query").textContent = byId("query").title = `${run.query}.`;
  byId("mode").textContent = `types: ${run.mode}`;
  drawListing();
}

function drawListing() {
  tokens = [];
  let previous = 0;
  const lines = page.listings[run.listing].map((line) => {
    const row = element("div", line.number === 0 ? "line file" : line.number > previous + 1 ? "line gap" : "line");
    const [gutter, code] = [element("span", "gutter"), element("span", "code")];
    previous = line.number;
    if (line.clause !== undefined) {
      row.dataset.clause = String(line.clause);
      gutter.append(element("span", "clause", row.dataset.clause));
    }
    for (const [kind, text] of line.tokens) tokens.push(code.appendChild(element("span", kind, text)));
    row.append(gutter, code);
    return row;
  });
  const listing = document.createDocumentFragment();
  for (const line of lines) listing.append(line);
  byId("source").replaceChildren(listing);
}

const shownTree = () => (showsCalls ? callTree : stepTree);
const selectedNode = () => (showsCalls ? (pickedCall ?? run.steps[selected].call) : selected);
const isAtEnd = () => now === timeline.at(-1);

/** Lists the rows that are not folded away. In the tree of steps, an only child is not indented. */
function layOutRows() {
  const tree = shownTree();
  /** @type {(ids: number[]) => number[]} */
  const present = (ids) => ids.filter((id) => tree.appears[id] <= furthest).reverse();
  const todo = present(tree.roots).map((id) => ({ id, indent: 0, level: 1 }));
  rows = [];
  for (let next = todo.pop(); next; next = todo.pop()) {
    const { id, indent, level } = next;
    const children = present(tree.children[id]);
    rows.push({ id, indent, level, isParent: children.length > 0 });
    if (tree.folded.has(id)) continue;
    const parent = tree.parents[id];
    const isBranch = parent === undefined || tree.children[parent].length > 1;
    const deeper = showsCalls || isBranch || tree.children[id].length > 1;
    for (const child of children) todo.push({ id: child, indent: indent + Number(deeper), level: level + 1 });
  }
  byId("rows").style.height = `calc(${rows.length} * var(--row))`;
}

const rowHeight = () => byId("rows").getBoundingClientRect().height / Math.max(rows.length, 1) || 1;

/** Draws only the rows in view. Their indentation is relative, so that depth hides nothing. */
function drawRows() {
  const [{ scrollTop, clientHeight, clientWidth }, height] = [byId("tree"), rowHeight()];
  const [top, bottom] = [Math.floor(scrollTop / height), Math.ceil((scrollTop + clientHeight) / height)];
  const indents = rows.slice(top, bottom).map((row) => row.indent);
  const room = Math.max(3, Math.floor(clientWidth / height / 1.6));
  const [least, most] = [Math.min(...indents), Math.max(...indents)];
  const shift = most > room ? least : 0;
  const scale = Math.min(1, room / Math.max(most - shift, 1));
  const first = Math.max(0, top - SPARE_ROWS);
  const drawn = rows.slice(first, bottom + SPARE_ROWS).map((row, at) => {
    const line = element("div", "row");
    line.id = `row-${row.id}`;
    line.dataset.id = String(row.id);
    line.style.top = `calc(${first + at} * var(--row))`;
    line.style.setProperty("--indent", String(Math.min(room, Math.max(0, row.indent - shift) * scale)));
    line.setAttribute("role", "treeitem");
    line.setAttribute("aria-level", String(row.level));
    line.setAttribute("aria-selected", String(row.id === selectedNode()));
    if (row.isParent) line.setAttribute("aria-expanded", String(!shownTree().folded.has(row.id)));
    line.classList.toggle("later", shownTree().appears[row.id] > now);
    line.append(element("span", "fold"));
    (showsCalls ? fillCallRow : fillStepRow)(line, row.id);
    return line;
  });
  const hint = showsCalls && !rows.length ? [element("div", "line comment", "No call yet. Take a step.")] : [];
  byId("rows").replaceChildren(...drawn, ...hint);
  byId("tree").setAttribute("aria-activedescendant", `row-${selectedNode()}`);
}

/** @type {(line: HTMLElement, id: number) => void} */
function fillStepRow(line, id) {
  const step = run.steps[id];
  const isBlamed = isAtEnd() && run.blamed.includes(step.clause ?? 0);
  line.classList.toggle("doomed", step.after !== undefined);
  line.append(element("span", isBlamed ? "label blamed" : "label", id ? texts[step.label] : "?-"));
  if (step.state !== "true") line.append(element("span", `badge ${step.state}`, STATE_WORDS[step.state] ?? step.state));
  const answer = step.state === "success" ? run.answers.find(([at]) => at === id) : undefined;
  if (answer) line.append(element("span", "text result", texts[answer[1]]));
  else line.append(element("span", step.state === "true" ? "text" : "reason", texts[step.row]));
  if (step.more) line.append(element("span", "badge", "goes on"));
}

/** @type {(line: HTMLElement, id: number) => void} */
function fillCallRow(line, id) {
  const call = run.calls[id];
  const results = call.results.filter(([step]) => step <= now).map(([, text]) => texts[text]);
  line.append(element("span", "text", texts[call.goal]));
  if (results.length) line.append(element("span", "text result", `→ ${results.join(" ; ")}`));
  const word = call.last <= now ? ENDING_WORDS[call.ending] : undefined;
  if (word) line.append(element("span", `badge ${call.ending}`, word));
}

/** Scrolls one pane. `scrollIntoView` would also scroll the page around an iframe. */
function reveal(/** @type {HTMLElement} */ pane, /** @type {number} */ top, /** @type {number} */ height) {
  const margin = Math.min(2 * height, pane.clientHeight / 4);
  pane.scrollTop = Math.min(top - margin, Math.max(pane.scrollTop, top + height + margin - pane.clientHeight));
}

function drawStep() {
  const step = run.steps[selected];
  const badge = byId("state");
  badge.hidden = selected === 0;
  badge.className = `badge ${step.state}`;
  badge.textContent = STATE_WORDS[step.state] ?? step.state;
  byId("says").textContent = texts[step.says];
  /** @type {[string, string, TextId[] | undefined][]} */
  const parts = [
    ["Goal", "goal-mark", [step.goal]],
    ["Head", "head-mark", step.head === undefined ? undefined : [step.head]],
    ["Bindings", "pair", step.terms],
    ["Types", "pair", step.types],
  ];
  byId("detail").replaceChildren();
  for (const [name, kind, items] of parts) {
    if (!items) continue;
    const value = element("dd");
    value.append(...items.map((item) => element("span", kind, texts[item])));
    byId("detail").append(element("dt", "", name), value);
  }
}

function markSource() {
  const [source, { goalAt, headAt }] = [byId("source"), run.steps[selected]];
  for (const old of source.querySelectorAll(".goal-mark, .head-mark, .blamed")) {
    old.classList.remove("goal-mark", "head-mark", "blamed");
  }
  for (const clause of isAtEnd() ? run.blamed : []) source.querySelector(`[data-clause="${clause}"]`)?.classList.add("blamed");
  /** @type {[TokenRange | undefined, string][]} */
  const marks = [[goalAt, "goal-mark"], [headAt, "head-mark"]];
  for (const [range, kind] of marks) {
    if (!range) continue;
    for (const token of tokens.slice(range[0], range[1] + 1)) token.classList.add(kind);
    reveal(source, tokens[range[0]].offsetTop, tokens[range[0]].offsetHeight);
  }
}

function drawResults() {
  const answers = run.answers.filter(([step]) => step <= now);
  const list = byId("answers");
  list.replaceChildren();
  for (const [step, text] of answers) list.appendChild(element("li", "", texts[text])).dataset.step = String(step);
  byId("ending").className = isAtEnd() ? run.verdict : "";
  byId("ending").textContent = isAtEnd() ? (run.ending ?? run.cut) : answers.length ? "" : "None yet.";
  const blamed = isAtEnd() ? run.blamed : [];
  const [clauses, them] = blamed.length === 1 ? ["clause", "it"] : ["clauses", "one of them"];
  byId("blame").textContent = blamed.length ? `Blamed: ${clauses} ${blamed.join(", ")}. Every branch that uses ${them} is wrong.` : "";
  byId("output").textContent = run.output.filter(([step]) => step <= now).map(([, text]) => text).join("");
  byId("printed").hidden = !byId("output").textContent;
  byId("results").scrollTop = byId("results").scrollHeight;
}

function drawControls() {
  const time = timeline.indexOf(now);
  slider.value = String(time);
  byId("count").textContent = `step ${time} of ${timeline.length - 1}${run.cut ? ", cut short" : ""}`;
  const disabled = { first: furthest === 0, back: now === 0, next: isAtEnd(), answer: isAtEnd(), last: isAtEnd(), "mark-back": tourStop === 0, "mark-next": tourStop === tour.length - 1 };
  for (const [id, is] of Object.entries(disabled)) byId(id).setAttribute("aria-disabled", String(is));
  byId("view-steps").setAttribute("aria-pressed", String(!showsCalls));
  byId("view-calls").setAttribute("aria-pressed", String(showsCalls));
  for (const tab of document.querySelectorAll(".panes button")) {
    tab.setAttribute("aria-pressed", String(tab.getAttribute("data-pane") === byId("player").dataset.pane));
  }
}

function draw() {
  layOutRows();
  const at = rows.findIndex((row) => row.id === selectedNode());
  if (at >= 0) reveal(byId("tree"), at * rowHeight(), rowHeight());
  drawRows();
  drawStep();
  markSource();
  drawResults();
  drawControls();
}

/** Selects a step, and unfolds the way to it. @type {(id: number, call?: number) => void} */
function select(id, call) {
  [selected, pickedCall] = [id, call];
  now = run.steps[id].after ?? id;
  furthest = Math.max(furthest, now);
  const [tree, node] = [shownTree(), selectedNode()];
  for (let above = node === undefined ? node : tree.parents[node]; above !== undefined; above = tree.parents[above]) {
    tree.folded.delete(above);
  }
  draw();
}

/** @type {(time: number) => void} */
const goToTime = (time) => select(timeline[Math.max(0, Math.min(time, timeline.length - 1))]);

/** A call is shown at its first result, or else at its end, if the run has come that far. @type {(id: number) => void} */
function selectNode(id) {
  if (!showsCalls) return select(id);
  const { first, last, results } = run.calls[id];
  const outcome = results[0]?.[0] ?? last;
  select(outcome <= furthest ? outcome : first, id);
}

/** @type {(by: number) => void} */
function moveSelection(by) {
  const row = rows[rows.findIndex((it) => it.id === selectedNode()) + by];
  if (row) selectNode(row.id);
}

/** @type {(id: number | undefined) => void} */
function toggleFold(id) {
  if (id === undefined) return;
  const { folded } = shownTree();
  if (!folded.delete(id)) folded.add(id);
  selectNode(id);
}

/** @type {(index: number) => void} */
function goToStop(index) {
  const stop = tour[index];
  if (!stop) return;
  tourStop = index;
  if (page.runs[stop.run] !== run) openRun(stop.run);
  showsCalls = stop.calls;
  furthest = stop.step;
  byId("caption").textContent = stop.caption;
  byId("mark-count").textContent = `${index + 1} of ${tour.length}`;
  if (stop.calls) select(stop.step, stop.selected ?? undefined);
  else select(stop.selected ?? stop.step);
}

/** @type {(calls: boolean) => void} */
function showView(calls) {
  showsCalls = calls;
  select(selected);
}

function switchTheme() {
  const root = document.documentElement.dataset;
  const isDark = root.theme ? root.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.theme = isDark ? "light" : "dark";
}

/** The actions of the buttons with these ids. @type {Record<string, () => void>} */
const BUTTONS = {
  first() {
    furthest = 0;
    select(0);
  },
  back: () => goToTime(timeline.indexOf(now) - 1),
  next: () => goToTime(timeline.indexOf(now) + 1),
  answer: () => select(run.answers.find(([step]) => step > now)?.[0] ?? timeline[timeline.length - 1]),
  last: () => goToTime(Infinity),
  "view-steps": () => showView(false),
  "view-calls": () => showView(true),
  "mark-back": () => goToStop(tourStop - 1),
  "mark-next": () => goToStop(tourStop + 1),
  theme: switchTheme,
};

/** A presenter's remote control sends the page keys. @type {Record<string, () => void>} */
const KEYS = {
  arrowright: BUTTONS.next,
  arrowleft: BUTTONS.back,
  arrowdown: () => moveSelection(1),
  arrowup: () => moveSelection(-1),
  pagedown: BUTTONS[tour.length ? "mark-next" : "next"],
  pageup: BUTTONS[tour.length ? "mark-back" : "back"],
  home: BUTTONS.first,
  end: BUTTONS.last,
  enter: () => toggleFold(selectedNode()),
  a: BUTTONS.answer,
  v: () => showView(!showsCalls),
  "]": BUTTONS["mark-next"],
  "[": BUTTONS["mark-back"],
};

/** @type {(event: Event, selector: string) => HTMLElement | null} */
const closest = (event, selector) => (event.target instanceof Element ? event.target.closest(selector) : null);

document.addEventListener("keydown", (event) => {
  const action = KEYS[event.key.toLowerCase()];
  const hasOwnKey = closest(event, event.key === "Enter" ? "button, a, select" : "select");
  const scrolls = /^(Arrow(Up|Down)|Page|Home|End)/.test(event.key) && (closest(event, "#source") || (!closest(event, "#player") && document.querySelector(".report")));
  if (!action || hasOwnKey || scrolls || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
});
for (const [id, action] of Object.entries(BUTTONS)) byId(id).addEventListener("click", action);
byId("player").addEventListener("click", (event) => {
  const [row, answer, tab] = [".row", "#answers li", ".panes button"].map((selector) => closest(event, selector));
  if (row) (closest(event, ".fold") ? toggleFold : selectNode)(Number(row.dataset.id));
  if (answer) select(Number(answer.dataset.step));
  if (tab) {
    byId("player").dataset.pane = tab.dataset.pane;
    draw();
  }
});
slider.addEventListener("input", () => goToTime(Number(slider.value)));
runMenu.addEventListener("change", () => {
  openRun(runMenu.selectedIndex);
  draw();
});
byId("tree").addEventListener("scroll", drawRows);
addEventListener("resize", draw);

runMenu.append(...page.runs.map((it) => element("option", "", it.query)));
runMenu.hidden = page.runs.length < 2;
byId("tour").hidden = !tour.length;
openRun(0);
if (tour.length) goToStop(0);
else draw();
