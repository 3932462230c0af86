import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import { configuredServerPath } from "./settings";

const suffix = process.platform === "win32" ? ".exe" : "";

/** The absolute path of `lh`: from the setting, else the bundled one, else from PATH. Throws if there is none. */
export function findServer(extensionPath: string): string {
  const configured = configuredServerPath();
  const candidates = configured ? meaningsOf(configured) : [path.join(extensionPath, "server", "lh"), ...onPath("lh")];
  const found = candidates.flatMap((file) => [file + suffix, file]).find(isProgram);
  if (found) return found;
  throw new Error(
    configured
      ? `The setting lh.server.path names "${configured}", which is not a program. Correct it or clear it.`
      : "The lh server is neither in this extension nor on PATH. Run `editors/install vscode` or set lh.server.path.",
  );
}

function meaningsOf(configured: string): string[] {
  const expanded = configured.replace(/^~(?=[/\\])/, () => os.homedir());
  if (path.isAbsolute(expanded)) return [expanded];
  if (path.basename(expanded) === expanded) return onPath(expanded);
  const folders = vscode.workspace.isTrusted ? (vscode.workspace.workspaceFolders ?? []) : [];
  return folders.map((folder) => path.join(folder.uri.fsPath, expanded));
}

// Left to the system, the search could include the working folder, which is the workspace.
function onPath(name: string): string[] {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  return folders.filter((folder) => path.isAbsolute(folder)).map((folder) => path.join(folder, name));
}

function isProgram(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}
