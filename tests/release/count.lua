-- Runs the first `#run` of the open file with the plugin's own command, and prints what its lens then says.
local function title()
  for _, lens in ipairs(vim.lsp.codelens.get(0)) do
    if lens.command and lens.command.title:find("steps ·") then
      return lens.command.title
    end
  end
end

vim.wait(60000, function()
  return #vim.lsp.codelens.get(0) > 0
end)
vim.fn.search("^#run")
vim.cmd.LhRun()
vim.wait(60000, title)
io.stdout:write(title() or "no lens has a result")
vim.cmd.quitall({ bang = true })
