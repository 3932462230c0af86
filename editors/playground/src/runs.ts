// Starting and stopping runs, from the lenses, the toolbar and the keyboard.
import type { LSPClient } from "@codemirror/lsp-client";
import type { EditorView } from "@codemirror/view";
import type { Command } from "vscode-languageserver-protocol";
import { execute, setLimits, URI } from "./connection";
import { type Act, DRAW, linesWith, nearest, refreshLenses } from "./editor/lenses";
import { scrollTo } from "./editor/places";
import type { Machine } from "./machine";
import { messageOf, onClick, part, tell } from "./page";
import { type Answer, showAnswer } from "./results";
import { offerRuns } from "./welcome";

const RUN = "lh.run";
const STOP = "lh.stop";

/** A directive that is running has a lens to stop it, and to run it again is to wait for it. */
const RUNNABLE = [RUN, STOP];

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
    if (!commands) return undefined;
    part("#stop", HTMLButtonElement).disabled = !commands.some(({ command }) => command === STOP);
    offerRuns(this.view.state.doc, linesWith(commands, RUNNABLE), (line) => void this.actOutOfSight(RUN, line));
    return commands;
  }

  private readonly act: Act = (command, line) => void this.perform(command, line);

  private async actNearCursor(name: string, otherwise: string): Promise<void> {
    const commands = await this.refresh();
    const line = commands && nearest(linesWith(commands, name === RUN ? RUNNABLE : [name]), this.view);
    if (line) await this.actOutOfSight(name, line);
    else if (commands) tell(otherwise);
  }

  /** The lens has the run's progress, so it is brought into sight. */
  private async actOutOfSight(command: string, line: number): Promise<void> {
    const { doc } = this.view.state;
    if (line > doc.lines) return;
    scrollTo(this.view, doc.line(line).from);
    await this.perform({ title: "", command }, line);
  }

  private async perform({ command, arguments: given }: Command, line: number): Promise<void> {
    const title = this.view.state.doc.line(line).text;
    tell();
    try {
      if (command === DRAW) {
        await this.machine.open(line);
        return;
      }
      // A lens lags behind the typing, and its own argument may name the directive as it was.
      const target: unknown = command === RUN ? { uri: URI, line: line - 1 } : (given?.[0] ?? {});
      const answer = await execute<Answer | null>(this.client, command, target);
      // A tree or a comparison has come as a picture by now. The news of a stopped run is in its lens.
      const hasPicture = answer?.kind === "tree" || answer?.kind === "compare";
      if (answer && !hasPicture && answer.status !== "cancelled") showAnswer(title, answer);
    } catch (error) {
      tell(messageOf(error));
    }
  }
}
