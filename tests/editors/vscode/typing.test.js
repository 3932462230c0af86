import { testsInVsCode } from "./harness.js";

const test = testsInVsCode({ trusted: true });
const empty = { "new.lh": "" };
const person = { keyMs: 50, pauseMs: 300 };
const machine = { keyMs: 0, pauseMs: 0 };

async function typeExample(code, name) {
  await code.openEmpty("new.lh");
  await code.typeLines(code.read(name), person);
  await code.expectSaved("new.lh", code.read(name));
}

test("a first program is typed, broken, mended and run", empty, async (code) => {
  await typeExample(code, "count.lh");
  await code.keyboard.type("#run effcount odd", { delay: person.keyMs });
  await code.errors.first().waitFor();
  await code.keyboard.press("ArrowLeft");
  await code.showError("Predicate");
  for (const key of ["ArrowLeft", "ArrowLeft", "(", "End", " ", "4", ")"]) await code.keyboard.press(key);
  await code.errors.first().waitFor({ state: "detached" });
  await code.clickLens("Run and count steps", "#run effcount (odd 4)");
  await code.lens("8 · 557 steps · λh").waitFor();
});

for (const name of ["08-search.lh", "10-queens.lh"]) {
  test(`${name} comes out as it is typed`, empty, (code) => typeExample(code, name));
}

test("keys that come faster than the server answers are indented too", empty, async (code) => {
  const [program] = /^def trycount.*?\n\n#run.*?\n/ms.exec(code.read("09-state-and-exceptions.lh"));
  await code.openEmpty("new.lh");
  await code.typeLines(program, machine);
  await code.expectSaved("new.lh", program);
});

const brackets = `def f x =
  g (fun y ->
    h (case y {
      | a -> a
    }))

def half =
  case x {
    | a ->
  }
-- Next.
def g = λ⟨x⟩. [
  x
]
`;

test("a closing bracket that is typed is not doubled, and one that is left stays", empty, async (code) => {
  await code.openEmpty("new.lh");
  await code.typeLines(brackets, machine);
  await code.expectSaved("new.lh", brackets);
  await code.typeLines("#run case 1 {\n| a -> a", person);
  await code.expectSaved("new.lh", `${brackets}#run case 1 {\n  | a -> a\n}`);
});

test("pasted text and the user's own indentation stay, and Undo undoes", empty, async (code) => {
  const pasted = "def f x =\nlet y <- x in\n       y\n   def g =";
  await code.openEmpty("new.lh");
  await code.paste(pasted);
  await code.expectSaved("new.lh", pasted);

  const settled = pasted.replace("   def", "def");
  await code.keyboard.press("Enter");
  await code.expectSaved("new.lh", `${settled}\n  `);
  await code.keyboard.type("  f 1");
  await code.expectSaved("new.lh", `${settled}\n    f 1`);
  for (let count = 0; count < 10; count++) await code.keyboard.press("Control+z");
  await code.expectSaved("new.lh", "");
});
