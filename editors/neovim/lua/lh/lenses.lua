--- Keeps the lenses current. Before 0.12, Neovim neither does so nor lets the server ask for it.
local server = require("lh.server")

local M = {}

local codelens = vim.lsp.codelens

---@param buffer integer
function M.refresh(buffer)
  local client = server.client(buffer)
  if not client then
    return
  end
  if codelens.enable then
    if not vim.tbl_get(client.capabilities, "workspace", "codeLens", "refreshSupport") then
      codelens.enable(false, { bufnr = buffer })
    end
    return codelens.enable(true, { bufnr = buffer })
  end
  -- `codelens.refresh` does nothing while a request is under way, which would lose the end of a quick run.
  local ticket = (vim.b[buffer].lh_lens_ticket or 0) + 1
  vim.b[buffer].lh_lens_ticket = ticket
  local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
  server.call(client, "request", "textDocument/codeLens", params, function(err, lenses, context)
    -- An error means that an edit has overtaken the request, and would take the lenses away.
    if not err and vim.api.nvim_buf_is_loaded(buffer) and vim.b[buffer].lh_lens_ticket == ticket then
      codelens.on_codelens(err, lenses, context)
    end
  end, buffer)
end

---@param client vim.lsp.Client
---@param buffer integer
function M.clear(client, buffer)
  if not codelens.enable then
    codelens.clear(client.id, buffer)
  end
end

return M
