--- `:LhTest`
local server = require("lh.server")

local M = {}

local TITLE = "lh: failed expectations"

---@param buffer integer
---@param verdicts { line: integer, label: string, passed: boolean, status: string, failure?: string }[]
local function report(buffer, verdicts)
  if not vim.api.nvim_buf_is_valid(buffer) then
    return
  elseif #verdicts == 0 then
    return vim.notify("lh: this file has no #expect", vim.log.levels.WARN)
  end
  local passed, failures = 0, {}
  for _, verdict in ipairs(verdicts) do
    if verdict.passed then
      passed = passed + 1
    elseif verdict.status ~= "cancelled" then
      local text = ("%s · %s"):format(verdict.label, verdict.failure)
      table.insert(failures, { bufnr = buffer, lnum = verdict.line, col = 1, type = "E", text = text })
    end
  end
  -- The list of an earlier run is replaced, and any other list stays in the history.
  local action = vim.fn.getqflist({ title = true }).title == TITLE and "r" or " "
  vim.fn.setqflist({}, action, { title = TITLE, items = failures })
  -- The cursor stays where it is, since the answer can arrive while the user types.
  local window = vim.api.nvim_get_current_win()
  if vim.fn.getcmdwintype() == "" then
    vim.cmd("botright cwindow")
    pcall(vim.api.nvim_set_current_win, window)
  end
  local stopped = #verdicts - passed - #failures
  local summary = ("lh: %d passed, %d failed"):format(passed, #failures)
  vim.notify(stopped == 0 and summary or ("%s, %d stopped"):format(summary, stopped))
end

function M.test()
  local buffer, place = vim.api.nvim_get_current_buf(), server.cursor()
  if place then
    server.execute_or_explain("lh.test", { uri = place.uri }, function(verdicts)
      report(buffer, verdicts)
    end)
  end
end

return M
