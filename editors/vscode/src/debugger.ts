import * as path from "node:path";
import * as vscode from "vscode";
import { Anchor } from "./anchor";
import { cursor } from "./commands";
import type { Place } from "./protocol";
import { isServed, type Server } from "./server";
import { findServer } from "./serverPath";
import { serverSettings } from "./settings";

/** The directives that were launched from a document, so that a restart finds them after an edit. */
const launched = new WeakMap<vscode.TextDocument, Anchor[]>();

interface Launch {
  program?: string;
  line?: number;
  /** Which of the document's launched directives this is. */
  mark?: number;
  source?: string;
  sources?: Record<string, string>;
  folder?: string;
}

/** Starts `lh dap` from the Debug lens, from the command, from F5 or from a launch file. */
export function registerDebugger(server: Server, extensionPath: string): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.commands.registerCommand("lh.debug", async (lens?: Place) => {
      const place = await findRun(server, lens);
      const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.parse(place.uri));
      return vscode.debug.startDebugging(folder, launchAt(place), { suppressSaveBeforeStart: true });
    }),
    vscode.debug.registerDebugConfigurationProvider("lh", {
      // Without a launch file, F5 passes an empty configuration.
      resolveDebugConfiguration: async (_folder, launch) =>
        launch.request ? launch : { ...launch, ...launchAt(await findRun(server)) },
      resolveDebugConfigurationWithSubstitutedVariables: withDefaults,
    }),
    vscode.debug.registerDebugAdapterTrackerFactory("lh", {
      createDebugAdapterTracker: () => ({ onWillReceiveMessage: sendCurrentText }),
    }),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      for (const directive of launched.get(document) ?? []) directive.follow(contentChanges);
    }),
    vscode.debug.onDidStartDebugSession(showVariables),
    vscode.debug.registerDebugAdapterDescriptorFactory("lh", {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterExecutable(findServer(extensionPath), ["dap"]),
    }),
  );
}

/** By default VS Code opens its debug view at a breakpoint, but not at the stop before the first step. */
async function showVariables({ type, configuration }: vscode.DebugSession): Promise<void> {
  const isWanted = vscode.workspace.getConfiguration("debug").get("openDebug") === "openOnDebugBreak";
  if (type === "lh" && !configuration.noDebug && isWanted) {
    await vscode.commands.executeCommand("workbench.debug.action.focusVariablesView", { preserveFocus: true });
  }
}

/** Where the `#run` of a lens is by now, or else the one nearest the cursor. */
function findRun(server: Server, lens?: Place): Promise<Place> {
  return server.execute<Place>("lh.findRun", lens ?? cursor());
}

function launchAt({ uri, line }: Place): vscode.DebugConfiguration {
  const program = programOf(vscode.Uri.parse(uri));
  const name = `${path.basename(program)}:${line + 1}`;
  const document = documentOf(program);
  if (!document) return { type: "lh", request: "launch", name, program, line: line + 1 };
  // After the `#`, so that lines which are put before the directive move the anchor.
  const start = document.offsetAt(new vscode.Position(line, document.lineAt(line).firstNonWhitespaceCharacterIndex));
  const earlier = launched.get(document) ?? [];
  launched.set(document, [...earlier, new Anchor(start + 1)]);
  return { type: "lh", request: "launch", name, program, line: line + 1, mark: earlier.length };
}

/** VS Code restarts with the configuration of the first launch, so the text is added as each request goes out. */
function sendCurrentText(message: { command?: string; arguments?: Launch & { arguments?: Launch } }): void {
  const isLaunch = message.command === "launch";
  const launch = isLaunch ? message.arguments : message.command === "restart" && message.arguments?.arguments;
  if (!launch) return;
  const files = vscode.workspace.textDocuments.filter((document) => isServed(document) && !document.isUntitled);
  launch.sources = Object.fromEntries(files.map((file) => [programOf(file.uri), file.getText()]));
  // The language server finds an untitled buffer's imports there too.
  launch.folder ??= vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
  const document = documentOf(launch.program);
  if (!document) return;
  launch.source = document.getText();
  const directive = launched.get(document)?.[launch.mark ?? -1];
  if (directive && !directive.isLost) launch.line = document.positionAt(directive.offset).line + 1;
}

function documentOf(program?: string): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find(({ uri }) => programOf(uri) === program);
}

function withDefaults(
  folder: vscode.WorkspaceFolder | undefined,
  launch: vscode.DebugConfiguration,
): vscode.DebugConfiguration {
  if (typeof launch.program !== "string") throw new Error('An lh launch configuration needs a "program".');
  const isUntitled = launch.program.startsWith("untitled:");
  const program = isUntitled || !folder ? launch.program : path.resolve(folder.uri.fsPath, launch.program);
  const hasBreakpoints = vscode.debug.breakpoints.some(
    (point) => point.enabled && point instanceof vscode.SourceBreakpoint && programOf(point.location.uri) === program,
  );
  const { maxSteps, maxMemory } = serverSettings();
  return { maxSteps, maxMemory, stopOnEntry: !hasBreakpoints, ...launch, program };
}

/** The spelling that VS Code itself uses for a source when it sets breakpoints. */
function programOf(uri: vscode.Uri): string {
  return uri.scheme === "file" ? uri.fsPath : uri.toString();
}
