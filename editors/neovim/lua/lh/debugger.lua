--- Connects `lh dap` to nvim-dap, where that is installed.
local projects = require("lh.projects")
local server = require("lh.server")
local settings = require("lh.settings")

local M = {}

--- Marks the directives that were launched, so that a restart finds them after an edit.
local namespace = vim.api.nvim_create_namespace("lh.debugger")

--- Gives a launch configuration what the editor shows now. nvim-dap calls it at each launch and restart.
---@param configuration table
---@return table
local function with_current_text(configuration)
  if configuration.type ~= "lh" then
    return configuration
  end
  local launch = vim.tbl_extend("force", configuration, { folder = configuration.folder or projects.home() })
  local sources = {}
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].filetype == "lh" and vim.bo[buffer].buftype == "" then
      local name = vim.api.nvim_buf_get_name(buffer)
      local text = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), "\n")
      if vim.startswith(vim.uri_from_bufnr(buffer), "file:") and name ~= "" then
        sources[name] = text
      end
      if name == launch.program then
        local row = launch.mark and vim.api.nvim_buf_get_extmark_by_id(buffer, namespace, launch.mark, {})[1]
        launch.source, launch.line = text, row and row + 1 or launch.line
      end
    end
  end
  -- An empty table would be sent as a list.
  launch.sources = next(sources) and sources or nil
  return launch
end

---@param buffer integer
---@param line integer counted from 1
local function launch(buffer, line)
  local limits = settings.for_server()
  local breakpoints = require("dap.breakpoints").get(buffer)[buffer] or {}
  return with_current_text({
    type = "lh",
    request = "launch",
    name = "Debug a #run",
    program = vim.api.nvim_buf_get_name(buffer),
    line = line,
    mark = vim.api.nvim_buf_set_extmark(buffer, namespace, line - 1, 0, { strict = false }),
    stopOnEntry = #breakpoints == 0,
    maxSteps = limits.maxSteps,
    maxMemory = limits.maxMemory,
  })
end

local function start_adapter(callback)
  local program, problem = require("lh.config").program()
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
    -- An old nvim-dap has no such hook, and restarts with the text of the launch.
    if dap.listeners.on_config then
      dap.listeners.on_config.lh = with_current_text
    end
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
