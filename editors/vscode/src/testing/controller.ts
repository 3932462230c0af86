import * as vscode from "vscode";
import type { Place, Verdict } from "../protocol";
import { messageOf, type Server } from "../server";
import { Discovery } from "./discovery";

/** Expectations in the Testing view. */
export function registerTesting(server: Server): vscode.Disposable {
  const controller = vscode.tests.createTestController("lh", "lh");
  const discovery = new Discovery(server, controller);

  /** A file is listed afresh, since it may never have been open, or have changed a moment ago. */
  async function chosenIn(item: vscode.TestItem, request: vscode.TestRunRequest): Promise<vscode.TestItem[]> {
    const isExcluded = (candidate: vscode.TestItem) => request.exclude?.includes(candidate);
    if (isExcluded(item) || !item.uri) return [];
    if (!item.parent) return (await discovery.list(item.uri)).filter((child) => !isExcluded(child));
    await vscode.workspace.openTextDocument(item.uri);
    return [item];
  }

  async function runAll(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    if (!request.include) await discovery.findFiles();
    const run = controller.createTestRun(request);
    for (const item of request.include ?? [...controller.items].map(([, file]) => file)) {
      if (token.isCancellationRequested) break;
      try {
        const expectations = await chosenIn(item, request);
        for (const expectation of expectations) run.enqueued(expectation);
        for (const expectation of expectations) await runOne(server, expectation, run, token);
      } catch (error) {
        run.errored(item, new vscode.TestMessage(messageOf(error)));
      }
    }
    run.end();
  }

  async function debugFirst(request: vscode.TestRunRequest): Promise<void> {
    const [item] = request.include ?? [...controller.items].map(([, file]) => file);
    const [expectation] = item ? await chosenIn(item, request) : [];
    if (!expectation?.uri || !expectation.range) return;
    const place: Place = { uri: expectation.uri.toString(), line: expectation.range.start.line, key: expectation.id };
    await vscode.commands.executeCommand("lh.debug", place);
  }

  controller.createRunProfile("Run", vscode.TestRunProfileKind.Run, runAll, true);
  controller.createRunProfile("Debug", vscode.TestRunProfileKind.Debug, debugFirst, true);
  return vscode.Disposable.from(discovery, controller);
}

async function runOne(
  server: Server,
  item: vscode.TestItem,
  run: vscode.TestRun,
  token: vscode.CancellationToken,
): Promise<void> {
  const wasStopped = () => token.isCancellationRequested;
  if (wasStopped() || !item.uri) return;
  run.started(item);
  const [verdict] = await server
    .execute<Verdict[]>("lh.test", { uri: item.uri.toString(), keys: [item.id] }, token)
    .catch((error: unknown) => {
      if (wasStopped()) return [];
      throw error;
    });
  if (!verdict || verdict.status === "cancelled") {
    run.skipped(item);
    return;
  }
  const milliseconds = verdict.seconds && verdict.seconds * 1000;
  const outcome = verdict.passed ? `${(verdict.steps ?? 0).toLocaleString("en-US")} steps` : verdict.failure ?? "";
  run.appendOutput(`${verdict.passed ? "✓" : "✗"} ${verdict.label} · ${outcome}\r\n`);
  if (verdict.passed) {
    run.passed(item, milliseconds);
    return;
  }
  const message = new vscode.TestMessage(outcome);
  message.location = item.range && new vscode.Location(item.uri, item.range.start);
  run.failed(item, message, milliseconds);
}
