local runner = require("runner")
local test, assert_equal, assert_contains = runner.test, runner.assert_equal, runner.assert_contains

-- A stand-in for nvim-dap, which records what the plugin asks of it. Like nvim-dap, it restarts with the
-- configuration that it launched, after the `on_config` hooks.
local STAND_IN = [[
  local dap = { adapters = {}, configurations = {}, listeners = { after = vim.defaulttable(), on_config = {} } }
  function dap.run(launch)
    for _, hook in pairs(dap.listeners.on_config) do
      launch = hook(launch)
    end
    dap.adapters[launch.type](function(adapter)
      vim.g.launched = { launch = launch, adapter = adapter }
    end)
  end
  function dap.restart()
    dap.run(vim.g.launched.launch)
  end
  package.loaded.dap = dap
  package.loaded["dap.breakpoints"] = { get = function() return {} end }
]]

---@param editor lh.test.Editor
local function launched(editor)
  editor:wait_until("the launch", function()
    return editor:lua("return vim.g.launched ~= nil")
  end)
  return editor:lua("return vim.g.launched")
end

test("LhDebug gives nvim-dap the #run at the cursor, with the unsaved text", function(editor)
  editor:open("sums.lh", { "#run 0", "#run 1", "  + 2", "  + 3", "#run 4" })
  editor:type("4G$r9:LhDebug<CR>")
  local first = launched(editor)
  assert_equal({ first.launch.line, first.launch.stopOnEntry, first.adapter.args }, { 2, true, { "dap" } })
  assert_contains(first.launch.source, "+ 9")
end, STAND_IN)

test("a restart has today's text of every buffer, and follows the directive", function(editor)
  editor:open("lib.lh", { "def size = 0 + 1" })
  editor:type("$r9")
  editor:open("main.lh", { 'import "lib.lh"', "#run size" })
  editor:type("G:LhDebug<CR>")
  assert_equal(launched(editor).launch.sources[editor.folder .. "/lib.lh"], "def size = 0 + 9")
  editor:type("O#run 0<Esc>:buffer lib.lh<CR>$r7")
  editor:wait_for("def size = 0 + 7", "text")
  editor:lua([[require("dap").restart()]])
  local again = launched(editor).launch
  assert_equal(again.sources, {
    [editor.folder .. "/lib.lh"] = "def size = 0 + 7",
    [editor.folder .. "/main.lh"] = 'import "lib.lh"\n#run 0\n#run size',
  })
  assert_equal({ again.line, again.source }, { 3, again.sources[again.program] })
end, STAND_IN)

test("an unnamed buffer is debugged with the folder of its imports", function(editor)
  editor:open("lib.lh", { "def size = 0 + 1" })
  editor:type([[:enew<CR>:setfiletype lh<CR>iimport "lib.lh"<CR>#run size<Esc>]])
  editor:wait_for("#run size ▶")
  editor:type(":LhDebug<CR>")
  local launch = launched(editor).launch
  assert_equal({ launch.folder, launch.source }, { editor.folder, 'import "lib.lh"\n#run size' })
end, STAND_IN)
