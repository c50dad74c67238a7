import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, afterEach, beforeEach, test } from "node:test";

import { DebugClient } from "@vscode/debugadapter-testsupport";

assert.ok(process.env.TSLD_BINARY, "set TSLD_BINARY to the tsld under test");
const binary = resolve(process.env.TSLD_BINARY);
const folder = mkdtempSync(join(tmpdir(), "tsld-dap-"));
const program = join(folder, "total.pl");
writeFileSync(program, "total([], 0).\ntotal([X|Xs], T) :-\n    total(Xs, S),\n    T is S + X.\n");

const threadId = 1;
let client;

beforeEach(async () => {
  client = new DebugClient(binary, "dap", "tsld");
  client.defaultTimeout = 60_000;
  await client.start();
});
afterEach(() => client.stop());
after(() => rmSync(folder, { recursive: true }));

/** Sends a request, checks where the run stops, and returns the value of X there. */
async function stopAfter(request, reason, line) {
  const [stack] = await Promise.all([client.assertStoppedLocation(reason, { path: program, line }), request()]);
  const scopes = await client.scopesRequest({ frameId: stack.body.stackFrames[0].id });
  const { body } = await client.variablesRequest({ variablesReference: scopes.body.scopes[0].variablesReference });
  return body.variables.find(({ name }) => name === "X").value;
}

test("a query runs to its answer", async () => {
  await Promise.all([
    client.configurationSequence(),
    client.launch({ program, query: "total([5,7], T)" }),
    client.assertOutput("stdout", "T = 12\n"),
    client.waitForEvent("terminated"),
  ]);
});

test("it steps forward and back from a breakpoint", async () => {
  await client.hitBreakpoint({ program, query: "total([5,7], T)" }, { path: program, line: 4 });
  assert.equal(await stopAfter(() => client.stepBackRequest({ threadId }), "step", 3), "7");
  assert.equal(await stopAfter(() => client.stepBackRequest({ threadId }), "step", 3), "5");
  assert.equal(await stopAfter(() => client.stepInRequest({ threadId }), "step", 3), "7");
  assert.equal(await stopAfter(() => client.continueRequest({ threadId }), "breakpoint", 4), "7");
  assert.equal(await stopAfter(() => client.continueRequest({ threadId }), "breakpoint", 4), "5");
  assert.equal(await stopAfter(() => client.reverseContinueRequest({ threadId }), "breakpoint", 4), "7");
});

test("a query without an answer stops at its diagnosis", async () => {
  const launch = () => Promise.all([client.configurationSequence(), client.launch({ program, query: "total([a], T)" })]);
  assert.equal(await stopAfter(launch, "exception", 4), "a");
});

test("a launch that cannot load fails with the reason", async () => {
  await assert.rejects(client.launch({ program: join(folder, "absent.pl"), query: "true" }), /absent\.pl/);
});
