--- The commands that only pass a request on to the server.
local server = require("lh.server")

local M = {}

---@param command string
local function at_cursor(command)
  return function()
    local place = server.cursor()
    if place then
      server.execute_or_explain(command, place)
    end
  end
end

M.run = at_cursor("lh.run")
M.measure = at_cursor("lh.measure")
M.show_core = at_cursor("lh.showCore")

function M.stop()
  server.execute_or_explain("lh.stop", vim.empty_dict())
end

return M
