--- Connects `lh dap` to nvim-dap, where that is installed.
local server = require("lh.server")
local settings = require("lh.settings")

local M = {}

---@param buffer integer
---@param line? integer counted from 1; the first `#run` without it
local function launch(buffer, line)
  local limits = settings.for_server()
  local breakpoints = require("dap.breakpoints").get(buffer)[buffer] or {}
  return {
    type = "lh",
    request = "launch",
    name = "Debug a #run",
    program = vim.api.nvim_buf_get_name(buffer),
    line = line,
    stopOnEntry = #breakpoints == 0,
    source = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), "\n"),
    maxSteps = limits.maxSteps,
    maxMemory = limits.maxMemory,
  }
end

local function start_adapter(callback)
  local program, problem = settings.find_server()
  if not program then
    return server.complain(assert(problem))
  end
  callback({ type = "executable", command = program, args = { "dap" } })
end

---@param transition { step: integer, rule?: string }
local function announce_step(_, transition)
  local rule = type(transition.rule) == "string" and " · " .. transition.rule or ""
  vim.api.nvim_echo({ { ("step %d%s"):format(transition.step, rule) } }, false, {})
end

--- Leaves alone an adapter or configurations that the user has defined.
---@return boolean installed whether nvim-dap is
function M.register()
  local installed, dap = pcall(require, "dap")
  if installed then
    dap.adapters.lh = dap.adapters.lh or start_adapter
    dap.configurations.lh = dap.configurations.lh
      or { { type = "lh", request = "launch", name = "Debug the first #run", program = "${file}", stopOnEntry = true } }
    dap.listeners.after["event_lh/step"].lh = announce_step
  end
  return installed
end

---@param place { uri: string, line: integer }
function M.debug(place)
  require("dap").run(launch(vim.uri_to_bufnr(place.uri), place.line + 1))
end

--- The server's Debug lenses tell where the `#run` directives are.
---@param lenses lsp.CodeLens[]
---@param line integer
local function nearest_run(lenses, line)
  local nearest
  for _, lens in ipairs(lenses) do
    local place = lens.command and lens.command.command == "lh.debug" and lens.command.arguments[1]
    if place and (not nearest or math.abs(place.line - line) < math.abs(nearest.line - line)) then
      nearest = place
    end
  end
  return nearest
end

function M.debug_at_cursor()
  if not M.register() then
    return server.complain("Debugging takes the nvim-dap plugin. Install it, then use :LhRestart.")
  end
  local cursor = server.cursor()
  if not cursor then
    return
  end
  local line = cursor.line
  -- An indented line continues the item above, however near the next one is.
  while line > 0 and vim.fn.getline(line + 1):match("^%s+[^%s#]") do
    line = line - 1
  end
  server.request_lenses(vim.api.nvim_get_current_buf(), function(_, lenses)
    local place = nearest_run(lenses or {}, line)
    if not place then
      return server.complain("This file has no #run to debug.")
    end
    M.debug(place)
  end)
end

return M
