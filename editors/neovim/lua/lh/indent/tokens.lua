--- As much of the lexer as indentation needs. Every name, numeral and other atom is the token "atom".
local M = {}

---@param words string with spaces between them
---@return table<string, true>
function M.set(words)
  local members = {}
  for word in words:gmatch("%S+") do
    members[word] = true
  end
  return members
end

M.item_keywords = M.set("import type data effect exception def #run #tree #compare #expect")

local keywords = M.set("case do else fun handle if in inl inr let letref raise rec return then try unless val with")
local pairs_of_signs = M.set("-> <- || && :: ++ := <= >= != => ..")

local ascii = {
  ["λ"] = " fun ",
  ["→"] = " -> ",
  ["↦"] = " -> ",
  ["←"] = " <- ",
  ["⟨"] = "(",
  ["⟩"] = ")",
  ["×"] = " * ",
  ["−"] = " - ",
  ["≤"] = " <= ",
  ["≥"] = " >= ",
  ["≠"] = " != ",
  ["⊥"] = " _ ",
  ["\u{a0}"] = " ",
  ["\u{feff}"] = " ",
}

---@param line string
---@return string[] tokens without the comment
function M.of(line)
  local code = line:gsub('"[^"]*"?', " _ "):gsub("%-%-.*", "")
  code = code:gsub("[\194-\244][\128-\191]*", ascii):gsub("\\", " fun ")
  local tokens, at = {}, code:find("%S")
  while at do
    local word, pair = code:match("^#?[%w_'?\128-\255]+", at), code:sub(at, at + 1)
    local text = word or pairs_of_signs[pair] and pair or code:sub(at, at)
    table.insert(tokens, word and not keywords[word] and not M.item_keywords[word] and "atom" or text)
    at = code:find("%S", at + #text)
  end
  return tokens
end

return M
