local runner = require("runner")
local test, assert_equal, assert_contains = runner.test, runner.assert_equal, runner.assert_contains

local LINE = "def größe₁ = λin' → do Ändere ⟨x1, 1_0⟩ -- if"

---@param editor lh.test.Editor
---@param token string the first place in LINE that has it
---@return { capture?: string, syntax?: string } what colours it
local function colour_of(editor, token)
  return editor:lua(
    [[
      vim.cmd.redraw()
      local found = vim.inspect_pos(0, 0, ...)
      local capture, syntax = found.treesitter[#found.treesitter], found.syntax[#found.syntax]
      return { capture = capture and capture.capture, syntax = syntax and syntax.hl_group }
    ]],
    LINE:find(token, 1, true) - 1
  )
end

---@param editor lh.test.Editor
---@param init? string
local function open_line(editor, init)
  editor:lua(init or "")
  editor:open("symbols.lh", { LINE, "#run 1" })
end

test("the grammar colours in place of the syntax file", function(editor)
  open_line(editor)
  for token, capture in pairs({
    ["def"] = "keyword.function",
    ["₁"] = "function",
    ["λ"] = "keyword.function",
    ["in'"] = "variable.parameter",
    ["→"] = "operator",
    ["Ändere"] = "lsp.type.operation",
    ["1,"] = "variable",
    ["_0"] = "number",
  }) do
    assert_equal({ token, colour_of(editor, token) }, { token, { capture = capture } })
  end
  editor:lua("vim.bo.filetype = 'text'")
  assert_equal(colour_of(editor, "def").capture, nil)
end)

test("the grammar folds", function(editor)
  editor:open("count.lh")
  editor:lua([[vim.wo.foldmethod, vim.wo.foldexpr = "expr", "v:lua.vim.treesitter.foldexpr()"]])
  editor:wait_for("8 lines: def effcount")
  editor:go_to("def effcount")
  editor:type("zo")
  editor:wait_for("7 lines: handle pred")
end)

test("every query of the grammar loads", function(editor)
  for _, name in ipairs({ "highlights", "folds", "indents", "locals", "textobjects" }) do
    assert(editor:lua([[return #vim.treesitter.query.get("lh", ...).captures]], name) > 0, name)
  end
end)

test("the grammar can be turned off", function(editor)
  open_line(editor, "vim.g.lh = { treesitter = false }")
  assert_equal(colour_of(editor, "def"), { syntax = "lhKeyword" })
end)

test("a grammar that does not load leaves the syntax file, and is explained", function(editor)
  vim.fn.mkdir(editor.folder .. "/parser")
  vim.fn.writefile({ "no library" }, editor.folder .. "/parser/lh.so")
  open_line(editor, "vim.opt.runtimepath:prepend(vim.fn.getcwd())")
  assert_equal(colour_of(editor, "def"), { syntax = "lhKeyword" })
  assert_contains(editor:messages(), "grammar did not load")
  editor:type(":checkhealth lh<CR>")
  editor:wait_for("parser/lh.so", "text")
end)

local usual = vim.env.XDG_DATA_HOME
vim.env.XDG_DATA_HOME = vim.env.LH_TEST_DATA_WITHOUT_COMPILER
test("installed without a C compiler, the plugin has no grammar and still colours and runs", function(editor)
  open_line(editor)
  assert_equal(colour_of(editor, "def"), { syntax = "lhKeyword" })
  editor:type("G:LhRun<CR>")
  editor:wait_for("1 · 0 steps")
  editor:type(":checkhealth lh<CR>")
  editor:wait_for("grammar is not installed", "text")
end)
vim.env.XDG_DATA_HOME = usual
