// Puts the playground together.
import { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import type { PublishDiagnosticsParams, ShowMessageParams } from "vscode-languageserver-protocol";
import { connect, createClient, loadServer } from "./connection";
import { editorExtensions } from "./editor";
import { format } from "./editor/commands";
import { refreshNames } from "./editor/names";
import { refreshOutline } from "./editor/outline";
import { showProblems } from "./editor/problems";
import { setUpHeader } from "./header";
import { Machine } from "./machine";
import { element, messageOf, onClick, part, tell } from "./page";
import { Programs } from "./programs";
import { type Shown, showPicture, showWelcome } from "./results";
import { Runs } from "./runs";

/** The pause in typing after which lenses, colours and the outline catch up. Diagnostics do not wait. */
const PAUSE_MS = 150;

const spawn = loadServer();
spawn.catch((error: unknown) => {
  const message = `The lh server could not be loaded, so nothing is checked or run: ${messageOf(error)}`;
  part("#problems", HTMLElement).replaceChildren(element("li.error", message));
});

let catchingUp: ReturnType<typeof setTimeout> | undefined;

function catchUp(): void {
  void Promise.all([runs.refresh(), refreshNames(view), refreshOutline(view)]);
}

const notificationHandlers = {
  "textDocument/publishDiagnostics": (_: unknown, params: PublishDiagnosticsParams) => {
    if (showProblems(view, params)) {
      clearTimeout(catchingUp);
      catchingUp = setTimeout(catchUp, params.version === openedVersion ? 0 : PAUSE_MS);
    }
    return true;
  },
  "lh/resultsChanged": () => {
    void runs.refresh();
    return true;
  },
  "lh/show": (_: unknown, shown: Shown) => {
    showPicture(shown);
    return true;
  },
  "window/showMessage": (_: unknown, { message }: ShowMessageParams) => {
    tell(message);
    return true;
  },
};

const client = createClient([{ notificationHandlers }]);
connect(client, spawn);

const view = new EditorView({ parent: part("#editor", HTMLElement) });
const machine = new Machine(view, spawn);
const runs = new Runs(client, view, machine);
const keepEdits = EditorView.updateListener.of(({ docChanged, changes, state }) => {
  if (!docChanged) return;
  clearTimeout(catchingUp);
  tell();
  programs.save(state.doc.toString());
  machine.follow(changes);
});

/** The version that the client gave the program when it was opened. */
let openedVersion: number | undefined;

// Each program gets a new state, so that undo never brings back the text of another.
const programs = new Programs((doc) => {
  machine.close();
  showWelcome();
  view.setState(EditorState.create({ doc, extensions: [editorExtensions(client), keepEdits] }));
  openedVersion = client.workspace.files[0]?.version;
});

setUpHeader(() => view.state.doc.toString());
onClick("#format", () => format(view));
onClick("#walkthrough", () => {
  programs.openWalkthrough();
  return machine.open(view.state.doc.lines);
});
void programs.start();
