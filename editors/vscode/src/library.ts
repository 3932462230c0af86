import * as vscode from "vscode";

/** The server's copies of the library. The manifest makes them read-only by the same pattern. */
const copies = { language: "lh", pattern: "**/std-????????????????/*.lh" };

/** Says above a module of the library what it is. */
export function registerLibraryBanner(): vscode.Disposable {
  return vscode.languages.registerCodeLensProvider(copies, {
    provideCodeLenses: ({ uri }) => {
      const title = `std.${/([^/]*)\.lh$/.exec(uri.path)?.[1] ?? ""} · the lh library · read-only`;
      return [new vscode.CodeLens(new vscode.Range(0, 0, 0, 0), { title, command: "" })];
    },
  });
}
