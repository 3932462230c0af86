package.path = vim.fs.dirname(arg[0]) .. "/?.lua;" .. package.path
local runner = require("runner")
local test, assert_equal, assert_contains = runner.test, runner.assert_equal, runner.assert_contains

local RUN = "#run effcount (odd 10)"
local RESULT = "512 · 36,845 steps · λh"

-- The build of 0.10 on conda-forge lacks the parser with which Neovim colours its floating windows.
local WITHOUT_MARKDOWN = [[
  if not pcall(vim.treesitter.language.add, "markdown") then
    vim.treesitter.start = function() end
  end
]]

---@param editor lh.test.Editor
---@param directive string a line of count.lh
local function run_example(editor, directive)
  editor:open("count.lh")
  editor:go_to(directive)
  editor:type(":LhRun<CR>")
end

---@param editor lh.test.Editor
---@return string? message of the first error
local function first_error(editor)
  local errors = editor:lua("return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })")
  return errors[1] and errors[1].message
end

test("a type error appears inline and clears", function(editor)
  editor:open("count.lh")
  editor:type("Godef wrong : Nat = true<Esc>")
  editor:wait_until("an error", function()
    return first_error(editor)
  end)
  local message = assert(first_error(editor))
  assert_contains(message, "Bool")
  local beginning = vim.fn.strcharpart(message:match("[^\n]*"), 0, 30)
  editor:wait_for(beginning)
  editor:type("u")
  editor:wait_until_gone(beginning)
  editor:wait_until("no error", function()
    return not first_error(editor)
  end)
end)

test("hover gives the type", function(editor)
  editor:open("count.lh")
  editor:go_to(RUN, "effcount")
  editor:lua(WITHOUT_MARKDOWN)
  editor:type("K")
  editor:wait_for("Predicate -> Nat")
end)

test("the lens runs, and keeps the result until an edit reaches it", function(editor)
  editor:open("count.lh")
  editor:go_to(RUN)
  editor:type(":lua vim.lsp.codelens.run()<CR>")
  editor:wait_for(RESULT)
  editor:go_to(RUN, "10")
  editor:type("r2")
  editor:wait_until_gone(RESULT)
end)

test("a run after an edit shows its result in the lens", function(editor)
  -- Lenses that a user of 0.12 has turned on everywhere must not show twice.
  editor:lua("if vim.lsp.codelens.enable then vim.lsp.codelens.enable(true) end")
  editor:open("sum.lh", { "#run 1 + 2" })
  editor:type("Go#run 40 + 2<Esc>")
  editor:wait_until("a second lens", function()
    return select(2, editor:screen():gsub("▶", "")) == 2
  end)
  editor:type(":LhRun<CR>")
  editor:wait_until("the result in place of the offer", function()
    local screen = editor:screen()
    return screen:find("42 · ", 1, true) and select(2, screen:gsub("Run and count steps", "")) == 1
  end)
end)

test("LhMeasure puts the measures into the lens", function(editor)
  editor:open("count.lh")
  editor:go_to(RUN)
  editor:type(":LhMeasure<CR>")
  editor:wait_for(RESULT .. " · copying 69,611 · delimited 42,983 · depth 12")
end)

test("LhStop ends an endless run", function(editor)
  editor:lua("vim.g.lh = { maxSteps = 0 }")
  editor:open("endless.lh", { "#run ⊥" })
  editor:type(":LhRun<CR>")
  editor:wait_for("■ Stop")
  editor:type(":LhStop<CR>")
  editor:wait_for("cancelled · ")
end)

test("LhRestart applies new settings", function(editor)
  editor:open("endless.lh", { "#run ⊥" })
  local old = editor:lua("return vim.lsp.get_clients()[1].id")
  editor:lua("vim.g.lh = { maxSteps = 1234 } vim.cmd.LhRestart()")
  editor:wait_until("the old server to end", function()
    return editor:lua("return vim.lsp.get_client_by_id(...) == nil", old)
  end)
  editor:wait_for("▶ Run and count steps")
  editor:type(":LhRun<CR>")
  editor:wait_for("1,234 steps")
end)

test("a tree opens in a window", function(editor)
  run_example(editor, "#tree odd 3")
  assert_contains(editor:viewer(), "3-standard")
end)

test("a comparison opens in a window", function(editor)
  run_example(editor, "#compare")
  assert_contains(editor:viewer(), "36,845")
end)

test("LhCore shows the core", function(editor)
  editor:open("nested.lh", { "def twice f x = f (f x)", "#run twice (fun n -> n + 1) 0" })
  editor:type(":LhCore<CR>")
  assert_contains(editor:viewer(), "<- f x")
end)

test("LhSteps toggles the steps by line", function(editor)
  run_example(editor, RUN)
  editor:wait_for(RESULT)
  local function labelled()
    return editor:screen():find("do Branch %(%)[^\n]* steps · [%d.]+%%")
  end
  editor:type(":LhSteps<CR>")
  editor:wait_until("steps beside the do", labelled)
  editor:type(":LhSteps<CR>")
  editor:wait_until("the steps to go", function()
    return not labelled()
  end)
end)

test("LhTest lists the failed expectations, until they pass", function(editor)
  editor:open("a.lh", { "#expect 1 + 1 => 2", "#expect 2 * 3 => 7", "#expect 1 + true => 2" })
  editor:type(":LhTest<CR>")
  editor:wait_for("lh: 1 passed, 2 failed", "messages")
  editor:wait_for("2 * 3 => 7 · expected 7, but got 6")
  editor:type(":cfirst<CR>$r6jdd:LhTest<CR>")
  editor:wait_for("lh: 2 passed, 0 failed", "messages")
  assert_equal(editor:lua([[return { #vim.fn.getqflist(), vim.fn.winnr("$") }]]), { 0, 1 })
  editor:wait_for("✓ 6")
end)

test("an inlay hint tells what a definition performs, unless it is turned off", function(editor)
  editor:open("a.lh", { "effect Ask : Unit -> Nat", "def ask n = n + do Ask ()", "#run 1" })
  editor:wait_for("performs Ask")
  editor:type(":lua vim.g.lh = { inlayHints = { effects = false } }<CR>:LhRestart<CR>")
  editor:wait_until("only the hints of types", function()
    local screen = editor:screen()
    return screen:find("(n : Nat)", 1, true) and not screen:find("performs")
  end)
end)

test("signature help marks the parameter after Greek ones", function(editor)
  editor:open("a.lh", { "def f (α : Nat) (β : Nat) (n : Nat) = α + β + n", "#run f 1 2 3" })
  editor:lua(WITHOUT_MARKDOWN)
  editor:type("G$:lua vim.lsp.buf.signature_help()<CR>")
  local marked
  editor:wait_until("a marked parameter", function()
    marked = editor:lua([[
      for _, window in ipairs(vim.api.nvim_list_wins()) do
        local buffer = vim.api.nvim_win_get_buf(window)
        for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(buffer, -1, 0, -1, { details = true })) do
          if mark[4].hl_group == "LspSignatureActiveParameter" then
            return vim.api.nvim_buf_get_text(buffer, mark[2], mark[3], mark[4].end_row, mark[4].end_col, {})[1]
          end
        end
      end
      return false
    ]])
    return marked
  end)
  assert_equal(marked, "(n : Nat)")
end)

test("rename changes the definition and its uses", function(editor)
  editor:open("count.lh")
  editor:go_to(RUN, "odd")
  editor:type([[:lua vim.lsp.buf.rename("parity")<CR>]])
  editor:wait_for("def parity", "text")
  assert_contains(editor:text(), "#tree parity 3")
end)

test("rename reaches the closed files of a second project", function(editor)
  local project = assert(vim.uv.fs_mkdtemp(vim.env.LH_TEST_SCRATCH .. "/project-XXXXXX"))
  vim.fn.mkdir(project .. "/deep")
  vim.fn.writefile({ "def size = 1", "#run size" }, project .. "/lib.lh")
  vim.fn.writefile({ 'import "../lib.lh"', "#run size + 1" }, project .. "/deep/user.lh")
  editor:open("count.lh")
  editor:type(":edit " .. project .. "/lib.lh<CR>")
  editor:wait_for("#run size ▶")
  editor:type([[w:lua vim.lsp.buf.rename("weight")<CR>]])
  editor:wait_for("def weight", "text")
  editor:type(":hide edit " .. project .. "/deep/user.lh<CR>")
  editor:wait_for("#run weight + 1", "text")
end)

test("completion finishes a name", function(editor)
  editor:open("count.lh")
  editor:type("Go#run naivec<C-x><C-o>")
  editor:wait_until("the whole name", function()
    return editor:text():match("[^\n]*$"):find("#run naivecount", 1, true)
  end)
end)

test("formatting tidies the buffer", function(editor)
  editor:open("untidy.lh", { "#run   1+2" })
  editor:type(":lua vim.lsp.buf.format({ async = true })<CR>")
  editor:wait_for("#run 1 + 2", "text")
end)

test("an unnamed buffer runs, and takes the name it is written to", function(editor)
  editor:type(":setfiletype lh<CR>i#run 6 * 7<Esc>")
  editor:wait_for("▶ Run and count steps")
  editor:type(":LhRun<CR>")
  editor:wait_for("42 · ")
  editor:type(":write answer.lh<CR>")
  editor:wait_until("the new name", function()
    return editor:lua([[return vim.fn.expand("%:t")]]) == "answer.lh"
  end)
  editor:wait_for("▶ Run and count steps")
  editor:type("$r8:LhRun<CR>")
  editor:wait_for("48 · ")
end)

test("the library opens read-only, and says what it is", function(editor)
  editor:open("a.lh", { "#run reverse [1]" })
  editor:type("fe:lua vim.lsp.buf.definition()<CR>")
  editor:wait_for("std.prelude · the lh library · read-only")
  editor:type("x")
  editor:wait_for("E21", "messages")
  editor:type("<C-o>")
  editor:wait_until_gone("the lh library")
end)

test("the syntax file knows Unicode names and the paper's symbols", function(editor)
  local line = "def größe₁ = λin' → do Ändere ⟨x1, 1_0⟩ -- if"
  editor:open("symbols.lh", { line, "#expect 1 => 1", "#compare n = 1..2 by space { by }" })
  local function group_at(row, column)
    return editor:lua([[return vim.fn.synIDattr(vim.fn.synID(...), "name")]], row, column, 1)
  end
  assert_equal({ group_at(2, 2), group_at(3, 19), group_at(3, 30) }, { "lhDirective", "lhBy", "lhName" })
  for token, group in pairs({
    ["def"] = "lhKeyword",
    ["₁"] = "lhDefinition",
    ["λ"] = "lhKeyword",
    ["in'"] = "lhName",
    ["→"] = "lhOperator",
    ["Ändere"] = "lhOperation",
    ["1,"] = "lhName",
    ["_0"] = "lhNumber",
    ["if"] = "lhComment",
  }) do
    assert_equal({ token, group_at(1, (line:find(token, 1, true))) }, { token, group })
  end
end, "vim.g.lh = { treesitter = false }")

test("the health check and the help page are there", function(editor)
  editor:type(":checkhealth lh<CR>")
  editor:wait_for("/pack/lh/start/lh/bin/lh")
  assert(not editor:text():find("ERROR"), editor:text())
  editor:type(":help :LhRun<CR>")
  editor:wait_for("Run the directive or constant at the cursor.")
end)

test("a missing server is explained", function(editor)
  editor:lua([[vim.g.lh = { server = "no-such-lh" }]])
  editor:type(":edit count.lh<CR>")
  editor:wait_for('vim.g.lh.server names "no-such-lh", which is not a program.', "messages")
end)

require("typing")
require("configuration")
require("debugging")
require("treesitter")
runner.finish()
