import { testsInVsCode } from "./harness.js";

const test = testsInVsCode({ trusted: true });

const files = {
  // The exercises would fill the view.
  exercises: null,
  "a.lh": "def size = 3\n#expect size + 1 => 4\n#expect size * 2 => 7\n",
  "b.lh": "#expect 6 * 7 => 42, steps <= 1\n",
};

test("the Testing view runs the expectations of open and closed files", files, async (code) => {
  await code.open("a.lh");
  await code.command("Testing: Focus on Test Explorer View");
  await code.testItem("b.lh").waitFor();
  await code.command("Test: Run All Tests");
  await code.lens("✗ expected 7, but got 6").waitFor();
  await code.testItem("b.lh", "Passed").waitFor();
  await code.testItem("a.lh", "Failed").click();
  await code.testItem("size * 2 => 7", "Failed").waitFor();
  await code.screenshot("failed expectation");

  await code.command("View: Focus First Editor Group");
  await code.goTo(/7/);
  await code.keyboard.press("Delete");
  await code.keyboard.type("6");
  await code.testItem("size * 2 => 6").waitFor();
  await code.command("Test: Run Tests in Current File");
  await code.testItem("size * 2 => 6", "Passed").waitFor();
});
