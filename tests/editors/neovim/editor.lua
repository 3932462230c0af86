--- Drives a second Neovim as a user does: keys go in, and the screen comes out.
---@class lh.test.Editor
---@field channel integer
---@field folder string a private copy of the examples, and the working folder
local Editor = {}
Editor.__index = Editor

local PATIENCE_MS = tonumber(vim.env.LH_TEST_PATIENCE or 120) * 1000

---@param init? string Lua that runs as the user's init.lua
function Editor.start(init)
  local folder = assert(vim.uv.fs_mkdtemp(vim.env.LH_TEST_SCRATCH .. "/examples XXXXXX"))
  assert(vim.system({ "cp", "-R", vim.env.LH_TEST_EXAMPLES .. "/.", folder }):wait().code == 0)
  local command = { vim.v.progpath, "--embed", "--headless", "-n", "--cmd", "set lines=90 columns=180 cmdheight=5" }
  if init then
    vim.fn.writefile(vim.split(init, "\n"), folder .. "/init.lua")
    vim.list_extend(command, { "-u", folder .. "/init.lua" })
  end
  return setmetatable({ channel = vim.fn.jobstart(command, { rpc = true, cwd = folder }), folder = folder }, Editor)
end

function Editor:quit()
  vim.rpcnotify(self.channel, "nvim_input", [[<C-\><C-n>:qall!<CR>]])
  if vim.fn.jobwait({ self.channel }, 5000)[1] == -1 then
    vim.fn.jobstop(self.channel)
  end
end

---@param keys string in the notation of mappings
function Editor:type(keys)
  vim.rpcrequest(self.channel, "nvim_input", keys)
end

--- Types lines key by key and without their leading spaces, with a pause before each Enter.
---@param lines string[]
function Editor:type_lines(lines)
  for number, line in ipairs(lines) do
    for key in vim.trim(line):gmatch("[^\128-\191][\128-\191]*") do
      self:type(key == "<" and "<lt>" or key)
      vim.wait(5)
    end
    vim.wait(50)
    self:type(number < #lines and "<CR>" or "")
  end
end

---@param code string gets the other arguments as `...`
function Editor:lua(code, ...)
  -- A prompt would leave the request unanswered for ever.
  if vim.rpcrequest(self.channel, "nvim_get_mode").blocking then
    self:type("<CR>")
  end
  return vim.rpcrequest(self.channel, "nvim_exec_lua", code, { ... })
end

---@return string
function Editor:screen()
  return self:lua([[
    vim.cmd.redraw()
    local rows = {}
    for row = 1, vim.o.lines do
      local cells = {}
      for column = 1, vim.o.columns do
        cells[column] = vim.fn.screenstring(row, column)
      end
      rows[row] = table.concat(cells):gsub("%s+$", "")
    end
    return table.concat(rows, "\n")
  ]])
end

---@return string
function Editor:text()
  return self:lua([[return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, false), "\n")]])
end

---@return string
function Editor:messages()
  return self:lua([[return vim.fn.execute("messages")]])
end

---@param what string
---@param holds fun(): any
function Editor:wait_until(what, holds)
  local deadline = vim.uv.hrtime() + PATIENCE_MS * 1e6
  while not holds() do
    if vim.uv.hrtime() > deadline then
      error(("gave up waiting for %s\n%s"):format(what, self:messages()), 0)
    end
    vim.wait(50)
  end
end

---@param text string
---@param view? "screen"|"text"|"messages" the screen by default
function Editor:wait_for(text, view)
  self:wait_until(("%q"):format(text), function()
    return self[view or "screen"](self):find(text, 1, true)
  end)
end

---@param text string
function Editor:wait_until_gone(text)
  self:wait_until(("%q to go"):format(text), function()
    return not self:screen():find(text, 1, true)
  end)
end

--- Opens a file, and waits for its lenses.
---@param name string
---@param lines? string[] the content of a new file
function Editor:open(name, lines)
  if lines then
    vim.fn.writefile(lines, self.folder .. "/" .. name)
  end
  self:type(":edit " .. name .. "<CR>")
  self:wait_for("▶ Run and count steps")
end

--- Moves to the first line that starts with `start`, and there to `word`.
---@param start string
---@param word? string
function Editor:go_to(start, word)
  for number, line in ipairs(vim.split(self:text(), "\n")) do
    if vim.startswith(line, start) then
      local column = assert(line:find(word or start, 1, true)) - 1
      return self:lua("vim.api.nvim_win_set_cursor(0, ...)", { number, column })
    end
  end
  error("no line starts with " .. start)
end

--- Waits for a second window, and gives its text.
---@return string
function Editor:viewer()
  self:wait_until("a second window", function()
    return self:lua([[return vim.fn.winnr("$")]]) == 2
  end)
  return self:lua([[return table.concat(vim.fn.getbufline(vim.fn.winbufnr(2), 1, "$"), "\n")]])
end

return Editor
