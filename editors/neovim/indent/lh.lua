if vim.b.did_indent then
  return
end
vim.b.did_indent = 1

-- A word counts once a space follows it, since `in` may go on as `inr`.
local words = "import type data effect exception def #run #tree #compare #expect in then else with unless"
  .. " || && + - * / ^ = < > ++ :: := -> =>"
local keys = { "o", "O", "!^F", "*<Return>", "0|", "0(", "0[", "0)", "0]", "0}" }
for word in words:gmatch("%S+") do
  table.insert(keys, "0=" .. word .. " ")
end

vim.bo.indentexpr = "v:lua.require'lh.indent'.column(v:lnum)"
vim.bo.indentkeys = table.concat(keys, ",")
vim.b.undo_indent = "setlocal indentexpr< indentkeys<"
