--- Shows beside each line the steps that the latest run spent on it.
local labels = require("lh.labels")
local server = require("lh.server")

local M = {}

local namespace = vim.api.nvim_create_namespace("lh.line_steps")
local enabled = false

--- An answer can take as long as the run did, so a buffer has one request at a time.
---@type table<integer, { client: vim.lsp.Client, id?: integer, outdated?: boolean }>
local requests = {}

---@param buffer integer
---@param lines { line: integer, text: string }[]
local function draw(buffer, lines)
  local text_by_line = {}
  for _, entry in ipairs(lines) do
    text_by_line[entry.line] = "  " .. entry.text
  end
  labels.draw(buffer, namespace, "LhLineSteps", text_by_line)
end

---@param buffer integer
function M.refresh(buffer)
  local client = enabled and server.client(buffer)
  if not client then
    return
  end
  if requests[buffer] and requests[buffer].client == client then
    requests[buffer].outdated = true
    return
  end
  local request, version = { client = client }, vim.b[buffer].changedtick
  requests[buffer] = request
  request.id = server.execute(client, "lh.lineSteps", { uri = vim.uri_from_bufnr(buffer) }, function(_, lines)
    if requests[buffer] ~= request then
      return
    end
    requests[buffer] = nil
    if vim.api.nvim_buf_is_loaded(buffer) and vim.b[buffer].changedtick == version then
      draw(buffer, lines or {})
    end
    if request.outdated then
      M.refresh(buffer)
    end
  end)
end

function M.toggle()
  enabled = not enabled
  for _, request in pairs(requests) do
    if request.id then
      server.call(request.client, "cancel_request", request.id)
    end
  end
  requests = {}
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    draw(buffer, {})
    M.refresh(buffer)
  end
  vim.notify("lh: steps by line are " .. (enabled and "shown after a #run" or "hidden"))
end

return M
