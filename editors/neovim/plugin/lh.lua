if vim.g.loaded_lh or vim.fn.has("nvim-0.10") == 0 then
  return
end
vim.g.loaded_lh = true

-- A plugin manager that adds this folder late has already looked for file types.
vim.cmd.runtime("ftdetect/lh.lua")

--- Whether init.lua, which runs before this file, has called `vim.lsp.enable("lh", false)`. Neovim only sets
--- the name to nil in a table, but `next` still knows such a key until the table grows.
---@return boolean
local function was_disabled()
  local enabled = vim.lsp._enabled_configs or {}
  return enabled.lh == nil and pcall(next, enabled, "lh")
end

if vim.fn.has("nvim-0.11") == 1 and require("lh.settings").from_user().enable ~= false and not was_disabled() then
  vim.lsp.enable("lh")
end

vim.api.nvim_create_autocmd("LspAttach", {
  group = vim.api.nvim_create_augroup("lh", {}),
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == "lh" then
      require("lh.client").on_attach(client, event.buf)
    end
  end,
})

-- The modules load on first use, which keeps them out of Neovim's start-up.
---@param name string
---@param module string
---@param action string a function of the module
---@param description string
local function command(name, module, action, description)
  vim.api.nvim_create_user_command(name, function()
    require(module)[action]()
  end, { desc = description, bar = true })
end

command("LhRun", "lh.commands", "run", "Run the directive or constant at the cursor")
command("LhMeasure", "lh.commands", "measure", "Measure the space, depth and copying of the run at the cursor")
command("LhStop", "lh.commands", "stop", "Stop all runs")
command("LhTest", "lh.expectations", "test", "Run the file's expectations, into the quickfix list")
command("LhCore", "lh.commands", "show_core", "Show the fine-grain core of the item at the cursor")
command("LhSteps", "lh.line_steps", "toggle", "Show or hide the steps of the latest run beside each line")
command("LhDebug", "lh.debugger", "debug_at_cursor", "Debug the #run nearest the cursor")
command("LhRestart", "lh.client", "restart", "Restart the server with the settings in vim.g.lh")

for group, link in pairs({
  ["@lsp.type.operation.lh"] = "Special",
  ["@lsp.type.resumption.lh"] = "Identifier",
  ["@lsp.type.exception.lh"] = "Exception",
  LhLineSteps = "LspCodeLens",
}) do
  vim.cmd(("highlight default link %s %s"):format(group, link))
end
