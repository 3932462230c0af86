--- Reads `vim.g.lh`, and finds the server.
local M = {}

---@class lh.Settings
---@field enable? boolean false keeps the server from starting
---@field server? string the `lh` program
---@field treesitter? boolean false leaves the colours to the syntax file
---@field maxSteps? integer 0 means no limit
---@field maxMemory? string such as "512MiB"
---@field engine? "fast"|"interpreter"|"native"|"reference"
---@field inlayHints? { types?: boolean, effects?: boolean, results?: boolean }

---@type lh.Settings
local defaults = {
  maxSteps = 10000000000,
  maxMemory = "2GiB",
  engine = "fast",
  -- The lens already shows the result, on the same line.
  inlayHints = { types = true, effects = true, results = false },
}

local types = {
  enable = "boolean",
  server = "string",
  treesitter = "boolean",
  maxSteps = "number",
  maxMemory = "string",
  engine = "string",
  inlayHints = "table",
}

---@return lh.Settings settings those that are usable
---@return string[] problems what is wrong with the others
function M.from_user()
  local given, usable, problems = vim.g.lh or {}, {}, {}
  if type(given) ~= "table" then
    return usable, { "vim.g.lh must be a table." }
  end
  for name, value in pairs(given) do
    if not types[name] then
      table.insert(problems, ("vim.g.lh.%s is not a setting."):format(name))
    elseif type(value) ~= types[name] then
      table.insert(problems, ("vim.g.lh.%s must be a %s."):format(name, types[name]))
    else
      usable[name] = value
    end
  end
  return usable, problems
end

---@return lh.Settings
function M.for_server()
  local settings = vim.tbl_deep_extend("force", defaults, (M.from_user()))
  settings.enable, settings.server, settings.treesitter = nil, nil, nil
  return settings
end

--- Looks at the setting, then in the plugin's own `bin`, then on PATH.
---@return string? path
---@return string? problem
function M.find_server()
  local configured = M.from_user().server
  local plugin = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h:h")
  for _, candidate in ipairs(configured and { vim.fs.normalize(configured) } or { plugin .. "/bin/lh", "lh" }) do
    if vim.fn.executable(candidate) == 1 then
      return vim.fn.exepath(candidate)
    end
  end
  if configured then
    return nil, ('vim.g.lh.server names "%s", which is not a program.'):format(configured)
  end
  return nil,
    "The server is neither in the plugin nor on PATH. Build it (see :help lh-install), or set vim.g.lh.server."
end

return M
