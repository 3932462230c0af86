--- The 'indentexpr', which needs no server.
local Nesting = require("lh.indent.nesting")
local tokens = require("lh.indent.tokens")

local M = {}

--- In a longer item the lines stay where they are, so that typing never waits.
local MAX_ITEM_LINES = 1000

local closers = tokens.set(") ] }")

--- The formatter keeps a blank line after these.
local separators = tokens.set("in ; ,")

---@param number integer
---@return boolean
local function is_blank(number)
  return not vim.fn.getline(number):find("%S")
end

--- Reads the item that a line is in, up to that line.
---@param number integer
---@return lh.Nesting? nesting none if the item is too long
---@return boolean? after_blank whether a blank line has come since its latest token
local function read_up_to(number)
  local lines, after_blank = {}, false
  for above = number - 1, 1, -1 do
    local line = tokens.of(vim.fn.getline(above))
    if #line > 0 then
      table.insert(lines, line)
    elseif #lines == 0 then
      after_blank = after_blank or is_blank(above)
    end
    if tokens.item_keywords[line[1]] then
      break
    elseif #lines > MAX_ITEM_LINES then
      return nil
    end
  end
  local nesting = Nesting.new()
  for index = #lines, 1, -1 do
    for place, token in ipairs(lines[index]) do
      nesting = tokens.item_keywords[token] and Nesting.new() or nesting
      nesting:read(token, place == 1)
    end
  end
  return nesting, after_blank
end

---@param number integer
---@return string? token the first from this line on
---@return boolean is_adjacent whether no blank line comes before it
local function next_token(number)
  local is_adjacent = true
  for below = number, vim.fn.line("$") do
    local token = tokens.of(vim.fn.getline(below))[1]
    if token then
      return token, is_adjacent
    end
    is_adjacent = is_adjacent and not is_blank(below)
  end
  return nil, false
end

--- The column that `lh fmt` would give a line of the current buffer.
---@param number integer
---@return integer column or -1 to leave the line alone
function M.column(number)
  local token, is_adjacent = next_token(number)
  if is_adjacent and tokens.item_keywords[token] then
    return 0
  end
  local nesting, after_blank = read_up_to(number)
  if not nesting then
    return -1
  end
  local expected = nesting:expected_column()
  local is_comment = #tokens.of(vim.fn.getline(number)) == 0
  -- A comment belongs to the code directly below it.
  if token and is_adjacent and not (is_comment and closers[token]) then
    local is_between_items = not nesting.previous or after_blank and expected == 0 and token ~= "|"
    return is_between_items and 0 or nesting:column_of(token)
  end
  local is_abandoned = after_blank and not separators[nesting.previous] and (not token or tokens.item_keywords[token])
  return is_abandoned and 0 or expected
end

return M
