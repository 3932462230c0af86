import * as vscode from "vscode";
import type { Settings } from "./protocol";

/** The settings that the server reads. The manifest supplies their defaults. */
export function serverSettings(): Settings {
  const { maxSteps, maxMemory, engine, inlayHints } = vscode.workspace.getConfiguration().get("lh") as Settings;
  return { maxSteps, maxMemory, engine, inlayHints: { ...inlayHints } };
}

/** VS Code ignores an untrusted workspace's value, because the manifest restricts this setting. */
export function configuredServerPath(): string {
  return vscode.workspace.getConfiguration("lh").get("server.path", "").trim();
}
