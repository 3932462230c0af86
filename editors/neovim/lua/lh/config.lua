--- The client's configuration: the plugin's defaults and, from Neovim 0.11 on, the user's `vim.lsp.config`.
local server = require("lh.server")
local settings = require("lh.settings")

local M = {}

local has_lsp_config = vim.fn.has("nvim-0.11") == 1

--- Tells the server what the plugin adds to Neovim. A user's `capabilities` would replace a list given there.
---@param params lsp.InitializeParams
local function announce_plugin(params)
  local capabilities = params.capabilities
  local own = { lh = { show = true, debug = require("lh.debugger").register() } }
  capabilities.experimental = vim.tbl_deep_extend("force", capabilities.experimental or {}, own)
  local types = vim.tbl_get(capabilities, "textDocument", "semanticTokens", "tokenTypes") or {}
  for _, name in ipairs({ "operation", "resumption", "exception" }) do
    if not vim.list_contains(types, name) then
      table.insert(types, name)
    end
  end
end

---@return vim.lsp.Config
function M.defaults()
  return {
    name = "lh",
    cmd = { settings.find_server() or settings.from_user().server or "lh", "lsp" },
    filetypes = { "lh" },
    root_markers = { ".git" },
    root_dir = function(buffer, on_folder)
      on_folder(require("lh.projects").of(buffer))
    end,
    -- One server has all buffers, so that an edit reaches the files that import it, wherever they are.
    reuse_client = server.is_current,
    before_init = announce_plugin,
    init_options = settings.for_server(),
    settings = { lh = settings.for_server() },
    handlers = {
      ["lh/show"] = function(_, shown)
        require("lh.viewer").show(shown)
      end,
      ["lh/resultsChanged"] = function(_, changed)
        require("lh.client").refresh_uri(changed.uri)
      end,
    },
    commands = {
      ["lh.debug"] = function(command)
        require("lh.debugger").debug(command.arguments[1])
      end,
    },
  }
end

--- The configuration as it is now, with `vim.g.lh` read afresh.
---@return vim.lsp.Config
function M.current()
  if not has_lsp_config then
    return M.defaults()
  end
  -- Adding nothing makes Neovim forget the copy that it has merged.
  vim.lsp.config("lh", {})
  local config = vim.deepcopy(vim.lsp.config.lh)
  local given = config.before_init
  config.before_init = function(...)
    announce_plugin(...)
    return given and given(...)
  end
  return config
end

--- The `lh` program of the language server, which is the debug adapter too.
---@return string? path
---@return string? problem
function M.program()
  local command = M.current().cmd
  if type(command) == "table" and command[2] == "lsp" and vim.fn.executable(command[1]) == 1 then
    return vim.fn.exepath(command[1])
  end
  return settings.find_server()
end

---@return boolean
function M.is_enabled()
  if not has_lsp_config then
    return settings.from_user().enable ~= false
  end
  return vim.lsp.is_enabled and vim.lsp.is_enabled("lh") or (vim.lsp._enabled_configs or {}).lh ~= nil
end

return M
