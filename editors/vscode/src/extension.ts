import * as vscode from "vscode";
import { registerCommands } from "./commands";
import { registerNewExample } from "./examples";
import { registerLibraryBanner } from "./library";
import { LineSteps } from "./lineSteps";
import { PicturePanel } from "./picture/panel";
import { type Connect, Server } from "./server";
import { registerSymbolCompletion } from "./symbolCompletion";
import { registerTesting } from "./testing/controller";
import { TextViewer } from "./textViewer";
import { registerTransitionControls } from "./transitionControls";
import { registerIndenter } from "./typing/indenter";

/** What differs between the two entries, desktop.ts and browser.ts. */
interface Platform {
  connect: Connect;
  registerDebugger(server: Server): vscode.Disposable;
}

let running: Server | undefined;

export async function activateOn(context: vscode.ExtensionContext, platform: Platform): Promise<void> {
  const server = (running = new Server(platform.connect));
  const lineSteps = new LineSteps(server);
  const pictures = new PicturePanel(context.extensionUri);
  const texts = new TextViewer();
  context.subscriptions.push(
    server,
    lineSteps,
    pictures,
    texts,
    server.onShow(async (shown) => {
      if (shown.svg) pictures.show({ ...shown, svg: shown.svg });
      else await texts.show(shown);
    }),
    registerCommands(server, lineSteps),
    platform.registerDebugger(server),
    registerTesting(server),
    registerTransitionControls(),
    registerSymbolCompletion(),
    registerIndenter(server),
    registerLibraryBanner(),
    registerNewExample(context.extensionUri),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
