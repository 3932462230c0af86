import * as path from "node:path";
import * as vscode from "vscode";
import { cursor } from "./commands";
import type { Place } from "./protocol";
import type { Server } from "./server";
import { findServer } from "./serverPath";
import { serverSettings } from "./settings";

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
  return { type: "lh", request: "launch", name: `${path.basename(program)}:${line + 1}`, program, line: line + 1 };
}

function withDefaults(
  folder: vscode.WorkspaceFolder | undefined,
  launch: vscode.DebugConfiguration,
): vscode.DebugConfiguration {
  if (typeof launch.program !== "string") throw new Error('An lh launch configuration needs a "program".');
  const isUntitled = launch.program.startsWith("untitled:");
  const program = isUntitled || !folder ? launch.program : path.resolve(folder.uri.fsPath, launch.program);
  const document = vscode.workspace.textDocuments.find(({ uri }) => programOf(uri) === program);
  const hasBreakpoints = vscode.debug.breakpoints.some(
    (point) => point.enabled && point instanceof vscode.SourceBreakpoint && programOf(point.location.uri) === program,
  );
  const { maxSteps, maxMemory } = serverSettings();
  return { maxSteps, maxMemory, stopOnEntry: !hasBreakpoints, ...launch, program, source: document?.getText() };
}

/** The spelling that VS Code itself uses for a source when it sets breakpoints. */
function programOf(uri: vscode.Uri): string {
  return uri.scheme === "file" ? uri.fsPath : uri.toString();
}
