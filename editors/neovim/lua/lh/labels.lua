--- Text at the ends of lines.
local M = {}

--- Replaces the labels of a namespace. A label for a line that an edit has removed is dropped.
---@param buffer integer
---@param namespace integer
---@param highlight string
---@param text_by_line table<integer, string> with lines counted from 0
function M.draw(buffer, namespace, highlight, text_by_line)
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  for line, text in pairs(text_by_line) do
    if line < vim.api.nvim_buf_line_count(buffer) then
      local label = { virt_text = { { text, highlight } }, hl_mode = "combine" }
      vim.api.nvim_buf_set_extmark(buffer, namespace, line, 0, label)
    end
  end
end

return M
