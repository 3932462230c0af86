--- Starts the server, and attaches buffers to it.
local debugger = require("lh.debugger")
local lenses = require("lh.lenses")
local line_steps = require("lh.line_steps")
local server = require("lh.server")
local settings = require("lh.settings")

local M = {}

local group = vim.api.nvim_create_augroup("lh.client", {})

---@param buffer integer
local function refresh(buffer)
  lenses.refresh(buffer)
  line_steps.refresh(buffer)
end

--- Neovim 0.11 shows only a sign by default. A user who has chosen how to show messages keeps their choice.
---@param client vim.lsp.Client
local function show_diagnostics_inline(client)
  local chosen = vim.diagnostic.config() or {}
  if vim.fn.has("nvim-0.11") == 1 and not chosen.virtual_text and not chosen.virtual_lines then
    vim.diagnostic.config({ virtual_text = true }, vim.lsp.diagnostic.get_namespace(client.id))
  end
end

---@param buffer integer
local function detach(buffer)
  local client = server.client(buffer)
  if client then
    lenses.clear(client, buffer)
    vim.lsp.buf_detach_client(buffer, client.id)
  end
end

---@param buffer integer
---@return string? folder none for a buffer without a file
local function project_of(buffer)
  local file = vim.api.nvim_buf_get_name(buffer)
  local is_file = vim.startswith(vim.uri_from_bufnr(buffer), "file:")
  return is_file and (vim.fs.root(file, ".git") or vim.fs.dirname(file)) or nil
end

--- Rename and references search the folders that the server knows, and it began with only the first buffer's.
---@param client vim.lsp.Client
---@param folder? string
local function add_project(client, folder)
  if folder then
    local event = { added = { { uri = vim.uri_from_fname(folder), name = folder } }, removed = {} }
    server.call(client, "notify", "workspace/didChangeWorkspaceFolders", { event = event })
  end
end

---@param client vim.lsp.Client
---@param buffer integer
local function on_attach(client, buffer)
  add_project(client, project_of(buffer))
  local function on(events, action)
    vim.api.nvim_create_autocmd(events, {
      group = group,
      buffer = buffer,
      callback = function()
        action(buffer)
      end,
    })
  end
  vim.api.nvim_clear_autocmds({ group = group, buffer = buffer })
  on({ "TextChanged", "InsertLeave", "BufEnter" }, refresh)
  -- Left to Neovim, a renamed buffer can stay open in the server under its old name.
  on("BufFilePre", detach)
  on("BufFilePost", vim.schedule_wrap(M.attach))
  vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  refresh(buffer)
end

local handlers = {
  ["lh/show"] = function(_, shown)
    require("lh.viewer").show(shown)
  end,
  ["lh/resultsChanged"] = function(_, changed)
    for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
      if vim.uri_from_bufnr(buffer) == changed.uri then
        refresh(buffer)
      end
    end
  end,
}

---@param program string
---@param buffer integer
---@return vim.lsp.ClientConfig
local function configuration(program, buffer)
  local capabilities = vim.lsp.protocol.make_client_capabilities()
  capabilities.experimental = { lh = { show = true, debug = debugger.register() } }
  vim.list_extend(capabilities.textDocument.semanticTokens.tokenTypes, { "operation", "resumption", "exception" })
  return {
    name = "lh",
    cmd = { program, "lsp" },
    root_dir = project_of(buffer),
    capabilities = capabilities,
    init_options = settings.for_server(),
    settings = { lh = settings.for_server() },
    handlers = handlers,
    commands = {
      ["lh.debug"] = function(command)
        debugger.debug(command.arguments[1])
      end,
    },
    on_init = show_diagnostics_inline,
    on_attach = on_attach,
  }
end

---@param buffer integer
function M.attach(buffer)
  if not vim.api.nvim_buf_is_loaded(buffer) or vim.bo[buffer].filetype ~= "lh" or vim.bo[buffer].buftype ~= "" then
    return
  end
  local program, problem = settings.find_server()
  if not program then
    -- An error message inside an autocommand would abort opening the file.
    return vim.schedule(function()
      server.complain(assert(problem))
    end)
  end
  require("lh.untitled").name_if_unnamed(buffer)
  -- One server has all buffers, so that an edit reaches the files that import it, wherever they are.
  vim.lsp.start(configuration(program, buffer), { bufnr = buffer, reuse_client = server.is_current })
end

function M.restart()
  local client = server.client()
  if client then
    vim.tbl_map(detach, vim.tbl_keys(client.attached_buffers))
    server.stop(client)
  end
  vim.tbl_map(M.attach, vim.api.nvim_list_bufs())
end

return M
