--- Neovim gives all unnamed buffers one URI, which leads back to none of them. So they get a name here.
local M = {}

local prefix = "untitled://lh/"
local group = vim.api.nvim_create_augroup("lh.untitled", {})

-- Writing works as in an unnamed buffer: it takes a file name, and the buffer keeps that name.
vim.api.nvim_create_autocmd("BufWriteCmd", {
  group = group,
  pattern = prefix .. "*",
  callback = function()
    require("lh.server").complain("This buffer has no file yet. Use :write NAME.lh.")
  end,
})

---@param buffer integer
---@param file string
local function adopt_name(buffer, file)
  if vim.api.nvim_buf_is_loaded(buffer) and vim.startswith(vim.api.nvim_buf_get_name(buffer), prefix) then
    vim.api.nvim_buf_call(buffer, function()
      vim.cmd("silent keepalt saveas! " .. vim.fn.fnameescape(file))
    end)
  end
end

---@param buffer integer
function M.name_if_unnamed(buffer)
  if vim.api.nvim_buf_get_name(buffer) ~= "" then
    return
  end
  vim.api.nvim_buf_set_name(buffer, prefix .. buffer)
  vim.api.nvim_create_autocmd("BufWritePost", {
    group = group,
    buffer = buffer,
    once = true,
    callback = function(event)
      vim.schedule(function()
        adopt_name(buffer, event.match)
      end)
    end,
  })
end

return M
