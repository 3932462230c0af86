--- One window below the code, for the latest tree, table or core.
local M = {}

local buffer = -1

local function create_buffer()
  buffer = vim.api.nvim_create_buf(false, true)
  vim.bo[buffer].bufhidden = "wipe"
  vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = buffer, desc = "Close the window" })
end

--- The cursor stays where it is, since a result can arrive while the user types.
---@param shown { title: string, language: "text"|"lh", text: string }
function M.show(shown)
  if not vim.api.nvim_buf_is_loaded(buffer) then
    create_buffer()
  end
  local lines = vim.split(shown.text:gsub("%s+$", ""), "\r?\n")
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
  vim.bo[buffer].modifiable = false
  vim.bo[buffer].filetype = shown.language

  local window = vim.fn.bufwinid(buffer)
  if window == -1 then
    window = vim.api.nvim_open_win(buffer, false, { split = "below", win = -1 })
  end
  vim.wo[window][0].wrap = false
  vim.wo[window][0].winbar = shown.title:gsub("%c", " "):gsub("%%", "%%%%")
  vim.api.nvim_win_set_height(window, math.min(#lines + 1, math.floor(vim.o.lines / 2)))
  vim.api.nvim_win_set_cursor(window, { 1, 0 })
end

return M
