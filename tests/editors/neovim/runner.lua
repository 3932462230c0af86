--- Runs each test in a fresh Neovim, and saves its last screen.
local Editor = require("editor")

local M = {}

local VERSION = ("%d.%d"):format(vim.version().major, vim.version().minor)

local passed, failed = 0, 0

---@param name string
---@param body fun(editor: lh.test.Editor)
---@param init? string the user's init.lua
function M.test(name, body, init)
  if not name:find(vim.env.LH_TEST_FILTER or "", 1, true) then
    return
  end
  local editor = Editor.start(init)
  local ok, problem = pcall(function()
    body(editor)
    local messages = editor:messages()
    assert(not messages:find("stack traceback", 1, true), messages)
  end)
  local _, screen = pcall(editor.screen, editor)
  editor:quit()
  local file = ("%s/neovim-%s-%s.txt"):format(vim.env.LH_TEST_SCREENSHOTS, VERSION, name:gsub("%W+", "-"))
  vim.fn.writefile(vim.split(screen, "\n"), file)
  if ok then
    passed = passed + 1
    io.stdout:write(("✔ %s\n"):format(name))
  else
    failed = failed + 1
    io.stdout:write(("✖ %s: %s\n%s\n"):format(name, problem, screen:gsub("\n~", "")))
  end
end

function M.assert_equal(actual, expected)
  assert(vim.deep_equal(actual, expected), ("%s is not %s"):format(vim.inspect(actual), vim.inspect(expected)))
end

function M.assert_contains(text, part)
  assert(text:find(part, 1, true), ("%q is not in:\n%s"):format(part, text))
end

function M.finish()
  io.stdout:write(("Neovim: %d passed, %d failed\n"):format(passed, failed))
  os.exit(failed == 0 and 0 or 1, true)
end

return M
