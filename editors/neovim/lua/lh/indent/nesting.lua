--- The constructs that are open at a place in an item, and the columns that `lh fmt` gives their lines.
--- It reads tokens and no tree, so an item need not parse. The server's `nesting.rs` follows the same rules.
local set = require("lh.indent.tokens").set

local STEP = 2

--- Deeper constructs are not followed, which keeps a search of the open ones short.
local MAX_DEPTH = 64

---@class lh.Construct
---@field kind string the token that it waits for, or else "item", "pattern", "body", "sequel" or "otherwise"
---@field column integer of its own keywords and brackets
---@field inside integer the column of a statement in it
---@field start? integer the level at which its current statement began

---@class lh.Nesting
---@field open lh.Construct[] innermost last
---@field level integer the column that what begins here is indented from
---@field previous? string the latest token
local Nesting = {}
Nesting.__index = Nesting

local closers = { ["("] = ")", ["["] = "]", ["{"] = "}" }
local continuing = set("in then else with unless ) ] }")
local ends_operand = set("atom ) ] }")
local heads = set("= ->")

---@return lh.Nesting
function Nesting.new()
  return setmetatable({ open = { { kind = "item", column = 0, inside = STEP } }, level = 0 }, Nesting)
end

---@return lh.Construct
function Nesting:innermost()
  return self.open[#self.open]
end

---@param kinds table<string, true>
---@return lh.Construct?, integer?
function Nesting:find(kinds)
  for depth = #self.open, 1, -1 do
    if kinds[self.open[depth].kind] then
      return self.open[depth], depth
    end
  end
end

--- The column of a line that begins with `token`.
---@param token string
---@return integer
function Nesting:column_of(token)
  if token == "|" then
    return (self:find({ ["}"] = true }) or self.open[1]).inside
  elseif token == "=>" then
    return STEP
  end
  local continued, innermost = continuing[token] and self:find({ [token] = true }), self:innermost()
  if continued then
    return continued.column
  end
  return innermost.start and not heads[innermost.kind] and innermost.start + STEP or innermost.inside
end

--- The column of what most likely comes next.
---@return integer
function Nesting:expected_column()
  if not ends_operand[self.previous] then
    return self.previous and self:column_of("atom") or 0
  end
  local unfinished = self:find(set("in then else with unless { ) ] } = ->"))
  if not unfinished then
    return 0
  end
  return unfinished.kind:find("^[%a{]") and unfinished.column or unfinished.inside
end

---@param kind string
---@param column integer
---@param steps? integer how far in its statements are; 1 by default
function Nesting:push(kind, column, steps)
  if #self.open < MAX_DEPTH then
    table.insert(self.open, { kind = kind, column = column, inside = column + STEP * (steps or 1) })
  end
  self.level = column
end

---@param depth integer how many constructs stay open
function Nesting:keep(depth)
  for index = #self.open, depth + 1, -1 do
    self.open[index] = nil
  end
end

--- Closes the construct that waits for `token`, and all inside it.
---@param token string
---@return integer? column of that construct
function Nesting:close(token)
  local construct, depth = self:find({ [token] = true })
  if construct then
    self:keep(depth - 1)
    self.level = construct.column
    return construct.column
  end
end

function Nesting:end_statement()
  local innermost = self:innermost()
  self.level, innermost.start = innermost.start or self.level, nil
end

--- Reads a token that goes on with an open construct, or ends it.
---@param token string
---@return boolean did whether it is one
function Nesting:go_on(token)
  local kind = self:innermost().kind
  if continuing[token] then
    local column = self:close(token)
    if column and token == "in" then
      local is_try = self:innermost().kind == "unless" and not self:innermost().start
      if not is_try then
        self:keep(#self.open - (self:innermost().kind == "sequel" and 1 or 0))
        self:push("sequel", column, 0)
      end
    elseif column and (token == "then" or token == "else") then
      self:push(token == "then" and "else" or "otherwise", column)
    end
  elseif token == "|" then
    self:keep(select(2, self:find({ ["}"] = true })) or 1)
  elseif token == "=>" then
    self:keep(1)
    self.open[1].start = 0
  elseif token == "," and self:find(set(") ]")) then
    self:keep(select(2, self:find(set(") ]"))))
    self:end_statement()
  elseif token == ";" then
    while self:innermost().kind == "otherwise" do
      table.remove(self.open)
    end
    self:end_statement()
  elseif kind == "=" and (token == "=" or token == "<-") then
    self:close("=")
    self:innermost().start = nil
  elseif (kind == "->" or kind == "pattern") and (token == "->" or token == ".") then
    self:push("body", self:close(kind))
  else
    return false
  end
  return true
end

--- Reads a token that begins a construct, or is part of a statement.
---@param token string
---@param begins_line boolean
function Nesting:begin(token, begins_line)
  if self:innermost().kind == "}" then
    self:push("pattern", self:innermost().inside + STEP)
  end
  local innermost = self:innermost()
  -- The formatter gives a `let`, `if` or `try` of several lines a line of its own to begin on.
  local block = begins_line and self.level or innermost.start and self.level + STEP or innermost.inside
  innermost.start = innermost.start or self.level
  if token == "let" or token == "letref" or token == "try" then
    if token == "try" then
      self:push("unless", block)
    end
    self:push("in", block)
    self:push("=", block, 2)
  elseif token == "if" then
    local is_chained = self.previous == "else" and not begins_line
    self:push("then", is_chained and self:close("otherwise") or block)
    self.level = self.level + STEP
  elseif token == "case" then
    self:push("{", self.level)
    self.level = self.level + STEP
  elseif token == "handle" then
    self:push("with", self.level)
  elseif token == "fun" or token == "rec" and self.previous ~= "let" then
    self:push("->", self.level, 2)
  elseif token == "def" or token == "type" then
    self:push("=", 0, 2)
  elseif closers[token] then
    if token == "{" and self.previous ~= "with" and self.previous ~= "unless" then
      self:close("{")
    end
    self:push(closers[token], self.level)
  end
end

---@param token string
---@param begins_line boolean
function Nesting:read(token, begins_line)
  if begins_line and self.previous then
    self.level = self:column_of(token)
  end
  if not self:go_on(token) then
    self:begin(token, begins_line)
  end
  self.previous = token
end

return Nesting
