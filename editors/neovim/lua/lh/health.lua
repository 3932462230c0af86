--- `:checkhealth lh`
local M = {}

local health = vim.health

local function check_server()
  local program, problem = require("lh.config").program()
  if not program then
    return health.error(problem)
  end
  local started, process = pcall(vim.system, { program, "--version" }, { text = true })
  local version = started and (process:wait(10000).stdout or ""):match("^lh %S+")
  if version then
    health.ok(("%s at %s"):format(version, program))
  else
    health.error(program .. " does not answer --version as lh does.", "Run `editors/install neovim` again.")
  end
end

local function check_grammar()
  local grammar = require("lh.treesitter")
  if grammar.problem then
    health.warn("The tree-sitter grammar did not load: " .. grammar.problem, "Install the plugin again.")
  elseif not grammar.is_installed() then
    health.info("The tree-sitter grammar is not installed, so the syntax file colours. See :help lh-treesitter.")
  elseif not grammar.is_wanted() then
    health.info("The tree-sitter grammar is turned off.")
  else
    health.ok("The tree-sitter grammar is installed.")
  end
end

function M.check()
  health.start("lh")
  if vim.fn.has("nvim-0.10") == 0 then
    return health.error("The plugin takes Neovim 0.10 or later.")
  end
  check_server()
  check_grammar()
  local _, problems = require("lh.settings").from_user()
  for _, problem in ipairs(problems) do
    health.warn(problem, "See :help lh-settings.")
  end
  if require("lh.server").client() then
    health.ok("The server is running.")
  elseif not require("lh.config").is_enabled() then
    health.info("The server is turned off. See :help lh-config.")
  else
    health.info("The server is not running. It starts with the first .lh buffer. For its log, see :help lsp-log.")
  end
  if pcall(require, "dap") then
    health.ok("nvim-dap is installed, so :LhDebug works.")
  else
    health.info("nvim-dap is not installed. Only :LhDebug needs it.")
  end
end

return M
