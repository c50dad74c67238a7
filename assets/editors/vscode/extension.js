// Starts `tsld lsp` and `tsld dap`. All that they do is in the binary.
"use strict";

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/**
 * @param {"lsp" | "dap"} server
 * @returns {{ command: string, args: string[] }}
 */
function commandLine(server) {
  const settings = vscode.workspace.getConfiguration("tsld");
  return { command: settings.get("path") || "tsld", args: [server, ...settings.get("arguments", [])] };
}

/** @returns {Promise<void>} */
async function stopServer() {
  const running = client;
  client = undefined;
  if (running?.isRunning()) {
    await running.dispose();
  }
}

/** @returns {Promise<void>} */
async function startServer() {
  await stopServer();
  const server = commandLine("lsp");
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "prolog" }));
  client = new LanguageClient("tsld", "tsld", server, { documentSelector });
  try {
    await client.start();
  } catch {
    const message = `Cannot start "${server.command}". Install tsld, or set tsld.path to its binary.`;
    if (await vscode.window.showErrorMessage(message, "Open Settings")) {
      await vscode.commands.executeCommand("workbench.action.openSettings", "tsld.path");
    }
  }
}

/**
 * Asks for a goal. It offers the `?-` line at the cursor, or else the last goal, or the first `?-` line.
 *
 * @param {vscode.Memento} memory
 * @param {string} program
 * @returns {Promise<string | undefined>}
 */
async function askForQuery(memory, program) {
  const editor = vscode.window.activeTextEditor;
  const queryLine = /^\?-\s*(.*)\.\s*$/m;
  const atCursor = editor?.document.lineAt(editor.selection.active).text.match(queryLine)?.[1];
  const first = editor?.document.getText().match(queryLine)?.[1];
  const value = atCursor ?? memory.get(program, first);
  const query = await vscode.window.showInputBox({ prompt: "The goal to debug", placeHolder: "member(X, [1, 2])", value });
  if (query) {
    await memory.update(program, query);
  }
  return query;
}

/**
 * @param {vscode.Memento} memory
 * @returns {vscode.DebugConfigurationProvider}
 */
function configurationProvider(memory) {
  return {
    resolveDebugConfiguration(_folder, configuration) {
      if (configuration.type) {
        return configuration;
      }
      // F5 without a launch.json. With no breakpoint, a run would end before it showed anything.
      const stopOnEntry = !vscode.debug.breakpoints.some((breakpoint) => breakpoint.enabled);
      return { ...configuration, type: "tsld", request: "launch", name: "Debug this file", program: "${file}", stopOnEntry };
    },
    async resolveDebugConfigurationWithSubstitutedVariables(folder, configuration) {
      const query = configuration.query || (await askForQuery(memory, String(configuration.program)));
      return query ? { cwd: folder?.uri.fsPath, ...configuration, query } : undefined;
    },
  };
}

/**
 * @param {vscode.ExtensionContext} context
 * @returns {void}
 */
function activate(context) {
  context.subscriptions.push(
    vscode.debug.registerDebugConfigurationProvider("tsld", configurationProvider(context.workspaceState)),
    vscode.debug.registerDebugAdapterDescriptorFactory("tsld", {
      createDebugAdapterDescriptor() {
        const { command, args } = commandLine("dap");
        return new vscode.DebugAdapterExecutable(command, args);
      },
    }),
    vscode.commands.registerCommand("tsld.restart", startServer),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("tsld") && startServer()),
  );
  void startServer();
}

module.exports = { activate, deactivate: stopServer };
