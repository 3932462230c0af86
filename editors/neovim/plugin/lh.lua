if vim.g.loaded_lh or vim.fn.has("nvim-0.10") == 0 then
  return
end
vim.g.loaded_lh = true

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
command("LhStop", "lh.commands", "stop", "Stop all runs")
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
