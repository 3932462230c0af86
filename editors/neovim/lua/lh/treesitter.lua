--- Colours with the tree-sitter grammar, where that was compiled. Otherwise syntax/lh.lua does.
local M = {}

--- Why the grammar did not load.
---@type string?
M.problem = nil

---@return boolean
function M.is_installed()
  return #vim.api.nvim_get_runtime_file("parser/lh.*", false) > 0
end

---@return boolean
function M.is_wanted()
  return require("lh.settings").from_user().treesitter ~= false
end

--- Gives the current buffer the grammar's colours, if it can.
function M.start()
  if not (M.is_wanted() and M.is_installed()) then
    return
  end
  local started, problem = pcall(function()
    -- `start` alone would not tell why a parser cannot load.
    vim.treesitter.language.add("lh")
    vim.treesitter.start(0, "lh")
  end)
  if started then
    vim.b.undo_ftplugin = vim.b.undo_ftplugin .. " | call v:lua.vim.treesitter.stop()"
  else
    vim.notify_once("lh: the tree-sitter grammar did not load. See :checkhealth lh.", vim.log.levels.WARN)
    M.problem = tostring(problem)
  end
end

return M
