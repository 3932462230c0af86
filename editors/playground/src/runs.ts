// Starting and stopping runs, from the lenses, the toolbar and the keyboard.
import type { LSPClient } from "@codemirror/lsp-client";
import type { EditorView } from "@codemirror/view";
import type { Command } from "vscode-languageserver-protocol";
import { execute, setLimits } from "./connection";
import { type Act, DRAW, nearest, refreshLenses } from "./editor/lenses";
import type { Machine } from "./machine";
import { messageOf, onClick, part, tell } from "./page";
import { type Answer, showAnswer } from "./results";

const RUN = "lh.run";
const STOP = "lh.stop";

export class Runs {
  constructor(
    private readonly client: LSPClient,
    private readonly view: EditorView,
    private readonly machine: Machine,
  ) {
    const run = () => this.actNearCursor(RUN, "There is nothing to run. Add a line such as #run 1 + 1.");
    const draw = () => this.actNearCursor(DRAW, "There is no #run to draw. Add a line such as #run 1 + 1.");
    const stop = () => this.perform({ title: "Stop", command: STOP }, 1);
    onClick("#run", run);
    onClick("#draw", draw);
    onClick("#stop", stop);
    addEventListener("keydown", (event) => {
      const action = { Enter: event.shiftKey ? draw : run, ".": stop }[event.key];
      if (!action || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      void action();
    });
    const limit = part("#limit", HTMLSelectElement);
    const configure = () => {
      setLimits(client, Number(limit.value));
    };
    limit.addEventListener("change", configure);
    configure();
  }

  async refresh(): Promise<Command[] | undefined> {
    const commands = await refreshLenses(this.view, this.act);
    if (commands) part("#stop", HTMLButtonElement).disabled = !commands.some(({ command }) => command === STOP);
    return commands;
  }

  private readonly act: Act = (command, line) => void this.perform(command, line);

  private async actNearCursor(name: string, otherwise: string): Promise<void> {
    const commands = await this.refresh();
    // A directive that is running has a lens to stop it, and to run it again is to wait for it.
    const offered = commands?.map((it) => (it.command === STOP ? { ...it, command: RUN } : it));
    const found = offered && nearest(offered, name, this.view);
    if (found) await this.perform(...found);
    else if (commands) tell(otherwise);
  }

  private async perform({ command, arguments: given }: Command, line: number): Promise<void> {
    const title = this.view.state.doc.line(line).text;
    tell();
    try {
      if (command === DRAW) {
        await this.machine.open(line);
        return;
      }
      const answer = await execute<Answer | null>(this.client, command, given?.[0] ?? {});
      // A tree or a comparison has come as a picture by now. The news of a stopped run is in its lens.
      const hasPicture = answer?.kind === "tree" || answer?.kind === "compare";
      if (answer && !hasPicture && answer.status !== "cancelled") showAnswer(title, answer);
    } catch (error) {
      tell(messageOf(error));
    }
  }
}
