--- Keeps the lenses current, which Neovim does not: before 0.12 the server cannot ask it to, and 0.12 ignores
--- the asking once a buffer has been edited.
local labels = require("lh.labels")
local server = require("lh.server")

local M = {}

local codelens = vim.lsp.codelens
local namespace = vim.api.nvim_create_namespace("lh.lenses")

--- From 0.12 on, Neovim shows no lenses but those that it has fetched itself.
local plugin_draws = vim.fn.has("nvim-0.12") == 1

---@param buffer integer
---@param lenses lsp.CodeLens[]
local function draw(buffer, lenses)
  local text_by_line = {}
  for _, lens in ipairs(lenses) do
    local line, title = lens.range.start.line, lens.command.title
    text_by_line[line] = text_by_line[line] and text_by_line[line] .. " | " .. title or title
  end
  labels.draw(buffer, namespace, "LspCodeLens", text_by_line)
end

---@param buffer integer
function M.refresh(buffer)
  local client = server.client(buffer)
  if not client then
    return
  end
  if plugin_draws then
    -- A user who has turned lenses on everywhere would see each twice.
    codelens.enable(false, { client_id = client.id })
  end
  -- `codelens.refresh` does nothing while a request is under way, which would lose the end of a quick run.
  local ticket = (vim.b[buffer].lh_lens_ticket or 0) + 1
  vim.b[buffer].lh_lens_ticket = ticket
  local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
  server.call(client, "request", "textDocument/codeLens", params, function(err, lenses, context)
    -- An error means that an edit has overtaken the request, and would take the lenses away.
    if err or not vim.api.nvim_buf_is_loaded(buffer) or vim.b[buffer].lh_lens_ticket ~= ticket then
      return
    elseif plugin_draws then
      draw(buffer, lenses or {})
    else
      codelens.on_codelens(err, lenses, context)
    end
  end, buffer)
end

---@param client vim.lsp.Client
---@param buffer integer
function M.clear(client, buffer)
  if plugin_draws then
    draw(buffer, {})
  else
    codelens.clear(client.id, buffer)
  end
end

return M
