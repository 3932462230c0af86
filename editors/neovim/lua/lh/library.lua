--- The server's copies of the library, which going to a definition opens.
local M = {}

local pattern = "[/\\]std%-" .. ("%x"):rep(16) .. "[/\\]([%w_]+)%.lh$"

---@param buffer integer
---@return string? module such as "std.count"
function M.module_of(buffer)
  local name = vim.api.nvim_buf_get_name(buffer):match(pattern)
  return name and "std." .. name
end

--- Makes a module of the library read-only, and says what it is. Other buffers stay as they are.
---@param buffer integer
function M.protect(buffer)
  local module = M.module_of(buffer)
  if not module then
    return
  end
  vim.bo[buffer].readonly = true
  vim.bo[buffer].modifiable = false
  vim.api.nvim_create_autocmd("BufWinEnter", {
    buffer = buffer,
    callback = function()
      vim.wo[0][0].winbar = module .. " · the lh library · read-only"
    end,
  })
end

return M
