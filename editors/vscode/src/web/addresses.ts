// The server knows only paths, and a workspace in a browser has URIs of any scheme.
import * as vscode from "vscode";
import { STORE } from "../../../web/messages";

/** The scheme of the library's modules, which exist only in the server. */
export const LIBRARY = "lh-library";

const URI_FIELDS = new Set(["uri", "targetUri", "rootUri", "oldUri", "newUri"]);

export class Addresses {
  /** The files of this scheme and authority keep their paths, since messages show them. Others get a prefix. */
  private readonly home = vscode.workspace.workspaceFolders?.[0]?.uri ?? vscode.Uri.file("/");

  pathOf({ scheme, authority, path }: vscode.Uri): string {
    // VS Code writes a drive's letter in either case.
    const plain = path.replace(/^\/[A-Z]:/, (drive) => drive.toLowerCase());
    const isAtHome = scheme === this.home.scheme && authority === this.home.authority;
    return isAtHome || scheme === LIBRARY ? plain : `/~${scheme}~${encodeURIComponent(authority)}${plain}`;
  }

  uriOf(path: string): vscode.Uri {
    if (path.startsWith(STORE)) return vscode.Uri.from({ scheme: LIBRARY, path });
    const [, scheme, authority = "", rest] = /^\/~([^~/]+)~([^/]*)(.*)$/.exec(path) ?? [];
    if (scheme) return vscode.Uri.from({ scheme, authority: decodeURIComponent(authority), path: rest });
    return this.home.with({ path, query: "", fragment: "" });
  }

  toServer<T>(message: T): T {
    return rewrite(message, (uri) => vscode.Uri.from({ scheme: "file", path: this.pathOf(uri) })) as T;
  }

  toClient<T>(message: T): T {
    return rewrite(message, ({ path }) => this.uriOf(path)) as T;
  }
}

/** A copy of a message, with its URIs converted. An untitled buffer has no path, and keeps its URI. */
function rewrite(message: unknown, convert: (uri: vscode.Uri) => vscode.Uri): unknown {
  const converted = (uri: string) => (uri.startsWith("untitled:") ? uri : convert(vscode.Uri.parse(uri)).toString());
  const replacer = (key: string, value: unknown) => {
    if (typeof value === "string" && URI_FIELDS.has(key)) return converted(value);
    if (key !== "changes" || typeof value !== "object" || !value || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([uri, edits]) => [converted(uri), edits]));
  };
  return JSON.parse(JSON.stringify(message, replacer));
}
