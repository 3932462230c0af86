--- Connects `lh dap` to nvim-dap, where that is installed.
local server = require("lh.server")
local settings = require("lh.settings")

local M = {}

---@param buffer integer
---@param line integer counted from 1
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

--- Debugs the `#run` of a lens, or the one nearest a line.
---@param place { uri: string, line: integer, key?: string }
function M.debug(place)
  server.execute_or_explain("lh.findRun", place, function(run)
    require("dap").run(launch(vim.uri_to_bufnr(run.uri), run.line + 1))
  end)
end

function M.debug_at_cursor()
  if not M.register() then
    return server.complain("Debugging takes the nvim-dap plugin. Install it, then use :LhRestart.")
  end
  local cursor = server.cursor()
  if cursor then
    M.debug(cursor)
  end
end

return M
