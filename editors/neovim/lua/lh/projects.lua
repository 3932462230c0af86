--- The folders that the server searches for rename and references.
local library = require("lh.library")
local server = require("lh.server")

local M = {}

--- The first folder of each client, by its id.
---@type table<integer, string>
local homes = {}

---@param buffer integer
---@return string? folder none for the library, and for a buffer without a file
function M.of(buffer)
  if not vim.startswith(vim.uri_from_bufnr(buffer), "file:") or library.module_of(buffer) then
    return nil
  end
  local file = vim.api.nvim_buf_get_name(buffer)
  local markers = vim.fn.has("nvim-0.11") == 1 and vim.lsp.config.lh.root_markers or ".git"
  return vim.fs.root(file, markers) or vim.fs.dirname(file)
end

--- The server began with only the first buffer's folder.
---@param client vim.lsp.Client
---@param buffer integer
function M.add(client, buffer)
  local first, folder = (client.workspace_folders or {})[1], M.of(buffer)
  homes[client.id] = homes[client.id] or first and vim.uri_to_fname(first.uri) or folder
  if folder then
    local event = { added = { { uri = vim.uri_from_fname(folder), name = folder } }, removed = {} }
    server.call(client, "notify", "workspace/didChangeWorkspaceFolders", { event = event })
  end
end

--- Where the server finds the imports of a buffer without a file.
---@return string? folder
function M.home()
  local client = server.client()
  return client and homes[client.id]
end

return M
