import { testsInVsCode } from "./harness.js";

const test = testsInVsCode({ trusted: true });

test("the debugger stops at an operation, resumes both ways and steps back", {}, async (code) => {
  await code.open("count.lh");
  await code.goTo(/do Branch/);
  await code.keyboard.press("Shift+F9");
  await code.clickLens("Debug", "#run effcount (odd 10)");
  let step = await code.waitForStep("the breakpoint", (step) => step > 0);
  await code.waitUntilStoppedAt("do Branch ()");
  await code.frame("handle □").waitFor();
  await code.showScope("Machine");
  await code.variable("control", /do Branch/).waitFor();
  await code.screenshot("debugger");

  const advance = async (button) => {
    const before = step;
    await code.clickDebugButton(button);
    step = await code.waitForStep(`a step after ${before}`, (step) => step > before);
  };
  await advance("Step One Transition");
  await code.status("HandleOp").waitFor();
  await code.variable("r", /resumption/).waitFor();
  await code.clickDebugButton("Step Back One Transition");
  step = await code.waitForStep("the step before HandleOp", (now) => now === step - 1);
  await code.waitUntilStoppedAt("do Branch ()");

  await code.command("Remove All Breakpoints");
  await code.command("View: Focus Active Editor Group");
  await code.goTo(/^ +let f <- r false/);
  await code.keyboard.press("F9");
  await code.goTo(/^ +t \+ f/);
  await code.keyboard.press("F9");

  // The last query of `odd 10` comes after nine trues, so true makes the point even and false makes it odd.
  await advance("Continue");
  await code.waitUntilStoppedAt("<- r false");
  await code.variable("t", /^0/).waitFor();
  const afterTrue = step;
  await advance("Continue");
  await code.waitUntilStoppedAt("t + f");
  await code.variable("f", /^1/).waitFor();

  await code.clickDebugButton("Step Back One Transition");
  await code.waitForStep("one transition back", (now) => now === step - 1);
  await code.clickDebugButton("Step One Transition");
  await code.waitForStep("one transition forward", (now) => now === step);
  await code.clickDebugButton("Reverse");
  await code.waitForStep("the earlier breakpoint", (now) => now === afterTrue);
  await code.waitUntilStoppedAt("<- r false");
});

test("F5 debugs the directive at the cursor", { "a.lh": "#run 1 + 2\n\n#run 3 + 4\n" }, async (code) => {
  await code.open("a.lh");
  await code.goTo(/3/);
  await code.keyboard.press("F5");
  await code.waitForStep("the entry", (step) => step === 0);
  await code.waitUntilStoppedAt("3 + 4");
  await code.frame("#run").waitFor();
  await code.clickDebugButton("Stop");
  await code.stepStatus.waitFor({ state: "hidden" });
});

const importing = { "lib.lh": "def size = 1\n" };

test("an untitled buffer is debugged with its unsaved import, and restarted after edits", importing, async (code) => {
  await code.show("lib.lh");
  await code.goTo(/1/);
  await code.keyboard.type("9");
  await code.command("File: New Untitled Text File");
  await code.command("Change Language Mode");
  await code.pick("(lh)", "lh");
  await code.keyboard.type('import "lib.lh"\n#run size + 100');
  await code.lens("Debug").click();
  await code.waitForStep("the entry", (step) => step === 0);
  await code.waitUntilStoppedAt("size + 100");

  await code.command("View: Focus Active Editor Group");
  await code.goTo(/100/);
  await code.keyboard.type("2");
  await code.keyboard.press("Home");
  await code.keyboard.type("#run 0\n");
  await code.command("Debug: Restart");
  await code.frame("#run").filter({ hasText: /3:\d/ }).waitFor();
  await code.clickDebugButton("Continue");
  await code.console("2191").waitFor();
});
