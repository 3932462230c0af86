-- The build step for a plugin manager that has cloned the whole repository. It puts the server into bin/, and
-- the tree-sitter grammar into parser/.
local plugin = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h")
local root = vim.fn.fnamemodify(plugin, ":h:h")
local program = vim.fn.has("win32") == 1 and "lh.exe" or "lh"

--- lazy.nvim runs this file as a coroutine. It would end a shell command after two minutes.
---@param command string[]
---@return vim.SystemCompleted
local function run(command)
  local outcome
  vim.system(command, { cwd = root, text = true }, function(completed)
    outcome = completed
  end)
  local thread, is_main = coroutine.running()
  while not outcome do
    if thread and not is_main then
      coroutine.yield()
    else
      vim.wait(100)
    end
  end
  return outcome
end

local binary = vim.env.LH_BINARY
if not binary then
  assert(vim.fn.executable("cargo") == 1, "lh: cargo was not found. Install Rust, or set LH_BINARY to a built lh.")
  local target = vim.env.CARGO_TARGET_DIR or root .. "/target"
  local outcome = run({ "cargo", "build", "--release", "--locked", "-p", "lh", "--target-dir", target })
  assert(outcome.code == 0, ("lh: building the server failed.\n%s"):format(outcome.stderr))
  binary = target .. "/release/" .. program
end

-- A server that is running cannot be written to, but it can be replaced.
local destination = plugin .. "/bin/" .. program
vim.fn.mkdir(plugin .. "/bin", "p")
assert(vim.uv.fs_copyfile(binary, destination .. ".new"))
assert(vim.uv.fs_rename(destination .. ".new", destination))
vim.cmd.helptags(vim.fn.fnameescape(plugin .. "/doc"))

-- The plugin works without the grammar. One from an earlier build may not fit today's queries.
local library = plugin .. "/parser/lh.so"
vim.fn.delete(library)
local compiler = vim.iter({ vim.env.CC or "cc", "gcc", "clang" }):find(function(name)
  return vim.fn.executable(name) == 1
end)
if compiler then
  vim.fn.mkdir(plugin .. "/parser", "p")
  run({ compiler, "-shared", "-fPIC", "-O1", "-o", library, "editors/tree-sitter/src/parser.c" })
end
