if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = 1

vim.bo.commentstring = "-- %s"
vim.bo.comments = ":--"
vim.bo.expandtab = true
vim.bo.shiftwidth = 2
vim.bo.softtabstop = 2
vim.bo.suffixesadd = ".lh"
vim.opt_local.iskeyword:append("'")
vim.opt_local.matchpairs:append("⟨:⟩")
vim.opt_local.formatoptions:remove("t")
vim.b.undo_ftplugin = "setlocal commentstring< comments< expandtab< shiftwidth< softtabstop< suffixesadd<"
  .. " iskeyword< matchpairs< formatoptions<"

if vim.fn.has("nvim-0.10") == 1 then
  -- A file that is named on the command line can come before a plugin manager has loaded the plugin.
  vim.cmd.runtime("plugin/lh.lua")
  require("lh.treesitter").start()
  require("lh.library").protect(vim.api.nvim_get_current_buf())
  require("lh.client").attach(vim.api.nvim_get_current_buf())
else
  vim.notify_once("lh: the language server takes Neovim 0.10 or later.", vim.log.levels.WARN)
end
