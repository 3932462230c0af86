local runner = require("runner")
local test, assert_equal = runner.test, runner.assert_equal

local NO_SERVER = "vim.g.lh = { enable = false }"

---@param editor lh.test.Editor
---@param lines string[]
local function assert_comes_out(editor, lines)
  editor:type_lines(lines)
  editor:type("<Esc>")
  editor:wait_until("the last key", function()
    return editor:lua("return vim.fn.mode()") == "n"
  end)
  assert_equal(editor:text(), table.concat(lines, "\n"))
end

---@param editor lh.test.Editor
---@param name string
local function type_example(editor, name)
  editor:type(":edit new.lh<CR>i")
  assert_comes_out(editor, vim.fn.readfile(editor.folder .. "/" .. name))
end

test("a first program is typed, broken, mended and run", function(editor)
  type_example(editor, "count.lh")
  editor:type("o#run effcount odd<Esc>")
  editor:wait_until("the error beside its line", function()
    return editor:screen():find("#run effcount odd[^\n]*■[^\n]*Predicate")
  end)
  editor:type("bi(<End> 4)<Esc>")
  editor:wait_until_gone("■")
  editor:wait_for("#run effcount (odd 4) ▶")
  editor:type(":lua vim.lsp.codelens.run()<CR>")
  editor:wait_for("8 · 557 steps · λh")
end)

for _, name in ipairs({ "08-search.lh", "10-queens.lh" }) do
  test(name .. " comes out as it is typed", function(editor)
    type_example(editor, name)
  end)
end

test("without a server, the examples and the library are indented as the formatter does", function(editor)
  local files = vim.fn.glob(editor.folder .. "/**/*.lh", true, true)
  vim.list_extend(files, vim.fn.glob(vim.env.LH_TEST_ROOT .. "/syntax/std/*.lh", true, true))
  local count, wrong = 0, {}
  for _, file in ipairs(files) do
    local lines = vim.fn.readfile(file)
    for _, way in ipairs({ "=", "typed" }) do
      local indented = editor:lua(
        [[
          local way, lines = ...
          vim.cmd("enew! | setfiletype lh")
          if way == "=" then
            vim.api.nvim_buf_set_lines(0, 0, -1, false, lines)
            vim.cmd("silent normal! gg=G")
          else
            vim.cmd("silent normal! i" .. table.concat(lines, "\r"))
          end
          return vim.api.nvim_buf_get_lines(0, 0, -1, false)
        ]],
        way,
        vim.tbl_map(vim.trim, lines)
      )
      for number, line in ipairs(lines) do
        count = count + (line == "" and 0 or 1)
        wrong[#wrong + 1] = indented[number] ~= line and ("%s:%d (%s)"):format(file, number, way) or nil
      end
    end
  end
  assert(count > 1000 and #wrong <= count * 0.05, table.concat(wrong, "\n"))
  assert_equal(editor:lua("return #vim.lsp.get_clients()"), 0)
end, NO_SERVER)

test("a half-typed item or arm does not upset the next", function(editor)
  editor:type(":edit new.lh<CR>i")
  assert_comes_out(editor, {
    "def f index =",
    "  let g x =",
    "    inr index",
    "  in",
    "  case g {",
    "    | a -> if (a",
    "    | b ->",
    "",
    "-- Next.",
    "def h = λ⟨x, y⟩.",
    "  ⟨",
    "    x,",
    "    y",
    "  ⟩",
    "#run }) in else",
    "#expect",
    "  let x <- 1 in",
    "  x",
    "  => 1,",
    "  steps <= 9",
    "#run 1",
    "  + 2",
  })
end, NO_SERVER)

test("pasted text stays as it is", function(editor)
  local text = "def f x =\nlet y <- x in\n       y\n   def g = 1"
  editor:type(":edit new.lh<CR>i")
  editor:wait_for("-- INSERT --")
  vim.rpcrequest(editor.channel, "nvim_paste", text, false, -1)
  assert_equal(editor:text(), text)
end)
