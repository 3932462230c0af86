--- Starts the server, and attaches buffers to it.
local config = require("lh.config")
local lenses = require("lh.lenses")
local line_steps = require("lh.line_steps")
local projects = require("lh.projects")
local server = require("lh.server")
local settings = require("lh.settings")

local M = {}

local group = vim.api.nvim_create_augroup("lh.client", {})

---@param buffer integer
local function refresh(buffer)
  lenses.refresh(buffer)
  line_steps.refresh(buffer)
end

---@param uri string
function M.refresh_uri(uri)
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.uri_from_bufnr(buffer) == uri then
      refresh(buffer)
    end
  end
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
    vim.lsp.buf_detach_client(buffer, client.id)
  end
end

--- This is an autocommand's work, so that `on_attach` is left to the user.
---@param client vim.lsp.Client
---@param buffer integer
function M.on_attach(client, buffer)
  show_diagnostics_inline(client)
  projects.add(client, buffer)
  local function on(events, action)
    vim.api.nvim_create_autocmd(events, {
      group = group,
      buffer = buffer,
      callback = function(event)
        action(buffer, event.data)
      end,
    })
  end
  vim.api.nvim_clear_autocmds({ group = group, buffer = buffer })
  on({ "TextChanged", "InsertLeave", "BufEnter" }, refresh)
  on("LspDetach", function(_, detached)
    if detached.client_id == client.id then
      lenses.clear(client, buffer)
    end
  end)
  -- Left to Neovim, a renamed buffer can stay open in the server under its old name.
  on("BufFilePre", detach)
  on("BufFilePost", vim.schedule_wrap(M.attach))
  vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  refresh(buffer)
end

---@param command string[]|function
---@return string? problem
local function problem_with(command)
  if type(command) == "table" and vim.fn.executable(command[1]) == 0 then
    local _, problem = settings.find_server()
    return problem or ('The cmd of vim.lsp.config("lh") names "%s", which is not a program.'):format(command[1])
  end
end

--- From 0.11 on Neovim attaches the buffer too, and finds this client. Left to itself, it would say nothing
--- of a missing server, and would not follow a renamed buffer.
---@param buffer integer
function M.attach(buffer)
  if not vim.api.nvim_buf_is_loaded(buffer) or vim.bo[buffer].filetype ~= "lh" or vim.bo[buffer].buftype ~= "" then
    return
  elseif not config.is_enabled() then
    return
  end
  local current = config.current()
  local problem = problem_with(current.cmd)
  if problem then
    -- An error message inside an autocommand would abort opening the file.
    return vim.schedule(function()
      server.complain(problem)
    end)
  end
  require("lh.untitled").name_if_unnamed(buffer)
  local function start(folder)
    current.root_dir = folder
    vim.lsp.start(current, { bufnr = buffer, reuse_client = current.reuse_client })
  end
  if type(current.root_dir) == "function" then
    current.root_dir(buffer, function(folder)
      return (vim.in_fast_event() and vim.schedule_wrap(start) or start)(folder)
    end)
  else
    start(current.root_dir)
  end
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
