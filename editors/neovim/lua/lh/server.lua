--- Requests to the running server.
local M = {}

local REQUEST_CANCELLED = -32800

---@param message string
function M.complain(message)
  vim.notify("lh: " .. message, vim.log.levels.ERROR)
end

--- Clients that were told to stop, and may not have ended yet.
---@type table<integer, true>
local retired = {}

---@param client vim.lsp.Client
function M.is_current(client)
  return client.name == "lh" and not retired[client.id] and not M.call(client, "is_stopped")
end

---@param client vim.lsp.Client
function M.stop(client)
  retired[client.id] = true
  M.call(client, "stop")
end

---@param buffer? integer the client of this buffer only
---@return vim.lsp.Client?
function M.client(buffer)
  return vim.tbl_filter(M.is_current, vim.lsp.get_clients({ bufnr = buffer }))[1]
end

--- A client's functions are methods from Neovim 0.11 on, and plain functions before.
---@param client vim.lsp.Client
---@param name string
function M.call(client, name, ...)
  if vim.fn.has("nvim-0.11") == 1 then
    return client[name](client, ...)
  end
  return client[name](...)
end

---@param client vim.lsp.Client
---@param command string
---@param argument table
---@param on_answer lsp.Handler
---@return integer? request_id
function M.execute(client, command, argument, on_answer)
  local params = { command = command, arguments = { argument } }
  return select(2, M.call(client, "request", "workspace/executeCommand", params, on_answer))
end

--- Executes a command that the user asked for, and tells them if the server refuses it.
---@param command string
---@param argument table
---@param on_result? fun(result: any)
function M.execute_or_explain(command, argument, on_result)
  local client = M.client()
  if not client then
    return M.complain("The server is not running. See :checkhealth lh.")
  end
  M.execute(client, command, argument, function(err, result)
    if err and err.code ~= REQUEST_CANCELLED then
      M.complain(err.message)
    elseif not err and on_result then
      on_result(result)
    end
  end)
end

--- Complains if the server does not know the current buffer.
---@return { uri: string, line: integer }? place with the line counted from 0
function M.cursor()
  local buffer = vim.api.nvim_get_current_buf()
  if M.client(buffer) then
    return { uri = vim.uri_from_bufnr(buffer), line = vim.fn.line(".") - 1 }
  end
  M.complain("The server is not attached to this buffer. Open a .lh file, or see :checkhealth lh.")
end

return M
