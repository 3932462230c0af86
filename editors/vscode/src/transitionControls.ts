import * as vscode from "vscode";
import type { Transition } from "./protocol";

/** The debugger at the machine's grain: single transitions, and the latest one in the status bar. */
export function registerTransitionControls(): vscode.Disposable {
  const latest = new Map<string, Transition>();
  const status = vscode.window.createStatusBarItem("step", vscode.StatusBarAlignment.Left);
  status.name = "lh Step";
  status.tooltip = "The steps so far, and the rule of the last one";

  const showActive = () => {
    const transition = latest.get(vscode.debug.activeDebugSession?.id ?? "");
    if (!transition) {
      status.hide();
      return;
    }
    status.text = `step ${transition.step.toLocaleString("en-US")}${transition.rule ? ` · ${transition.rule}` : ""}`;
    status.show();
  };

  return vscode.Disposable.from(
    status,
    vscode.commands.registerCommand("lh.stepTransition", () => stepOnce("stepIn")),
    vscode.commands.registerCommand("lh.stepBackTransition", () => stepOnce("stepBack")),
    vscode.debug.onDidReceiveDebugSessionCustomEvent((custom) => {
      if (custom.event === "lh/step") latest.set(custom.session.id, custom.body as Transition);
      showActive();
    }),
    vscode.debug.onDidTerminateDebugSession(({ id }) => {
      latest.delete(id);
      showActive();
    }),
    vscode.debug.onDidChangeActiveDebugSession(showActive),
  );
}

async function stepOnce(request: "stepIn" | "stepBack"): Promise<void> {
  const debugging = vscode.debug.activeDebugSession;
  if (debugging?.type !== "lh") throw new Error("Start debugging a #run first.");
  const { threads } = (await debugging.customRequest("threads")) as { threads: { id: number }[] };
  await debugging.customRequest(request, { threadId: threads[0]?.id, granularity: "instruction" });
}
