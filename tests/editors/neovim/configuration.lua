local runner = require("runner")
local test, assert_equal = runner.test, runner.assert_equal

local SERVER = vim.fn.stdpath("data") .. "/site/pack/lh/start/lh/bin/lh"

--- Neovim's own start of a client is scheduled, and a client counts before it has answered.
---@param editor lh.test.Editor
local function clients(editor)
  return editor:lua("vim.wait(100) return #vim.lsp.get_clients({ _uninitialized = true })")
end

---@param editor lh.test.Editor
local function assert_no_server_starts(editor)
  editor:type(":edit count.lh<CR>")
  editor:wait_for("def effcount")
  assert_equal(clients(editor), 0)
end

test("vim.g.lh can keep the server from starting", assert_no_server_starts, "vim.g.lh = { enable = false }")

-- The spec is the manual's, and is used as lazy.nvim does: build in a clone, then call `config`.
test("the spec for lazy.nvim gives a plugin that works", function(editor)
  local manual = table.concat(vim.fn.readfile(vim.env.LH_TEST_ROOT .. "/docs/editors.md"), "\n")
  local spec = assert(manual:match("```lua\n({\n  url = .-\n})\n```"))
  local clone = editor.folder .. "/clone"
  vim.fn.mkdir(clone .. "/editors", "p")
  vim.system({ "cp", "-R", vim.env.LH_TEST_ROOT .. "/editors/neovim", clone .. "/editors" }):wait()
  editor:lua(
    [[
      local spec, clone, server = ...
      spec, vim.env.LH_BINARY = loadstring("return " .. spec)(), server
      dofile(clone .. "/" .. spec.build)
      spec.config({ dir = clone })
    ]],
    spec,
    clone,
    SERVER
  )
  editor:open("sum.lh", { "#run 40 + 2" })
  editor:type(":LhRun<CR>")
  editor:wait_for("42 · ")
  assert_equal(editor:lua("return vim.lsp.get_clients()[1].config.cmd[1]"), clone .. "/editors/neovim/bin/lh")
  editor:type(":help lh-install<CR>")
  editor:wait_for("lazy.nvim")
end, [[vim.opt.packpath = { vim.env.VIMRUNTIME }]])

if vim.fn.has("nvim-0.11") == 0 then
  return
end

test("vim.lsp.enable in init.lua turns the server off", assert_no_server_starts, [[vim.lsp.enable("lh", false)]])

test("vim.lsp.enable turns the server off and on", function(editor)
  editor:open("sum.lh", { "#run 1" })
  editor:lua([[vim.lsp.enable("lh", false)]])
  editor:wait_until_gone("▶")
  editor:wait_until("the server to end", function()
    return clients(editor) == 0
  end)
  assert_no_server_starts(editor)
  editor:lua([[vim.lsp.enable("lh")]])
  editor:wait_for("▶ Run and count steps")
  assert_equal(clients(editor), 1)
end)

local own_configuration = [[
  vim.g.attached, vim.g.lh = 0, { server = "no-such-lh", maxSteps = 1234 }
  local capabilities = vim.lsp.protocol.make_client_capabilities()
  capabilities.experimental = { own = true }
  vim.lsp.config("lh", {
    cmd = { %q, "lsp", "--stdio" },
    capabilities = capabilities,
    before_init = function() vim.g.initialised = true end,
    on_attach = function() vim.g.attached = vim.g.attached + 1 end,
  })
  vim.lsp.enable("lh")
]]

test("vim.lsp.config is honoured, by one client", function(editor)
  editor:open("endless.lh", { "#run ⊥" })
  editor:type(":LhRun<CR>")
  editor:wait_for("1,234 steps")
  vim.fn.mkdir(editor.folder .. "/other/.git", "p")
  editor:open("other/tree.lh", { "#tree fun q -> q 0" })
  editor:type(":LhRun<CR>")
  runner.assert_contains(editor:viewer(), "1-standard")
  assert_equal(clients(editor), 1)
  local seen = editor:lua([[
    local client = vim.lsp.get_clients()[1]
    local types = client.server_capabilities.semanticTokensProvider.legend.tokenTypes
    return { vim.g.attached, vim.g.initialised, client.config.cmd[3], client.capabilities.experimental.own,
      vim.list_contains(types, "operation") }
  ]])
  assert_equal(seen, { 2, true, "--stdio", true, true })
end, own_configuration:format(SERVER))
