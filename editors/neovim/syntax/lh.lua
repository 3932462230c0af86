if vim.b.current_syntax then
  return
end

-- Vim takes λ for a letter, so `:syntax keyword` would see one word in `λx` and miss the keyword in `λ_.do`.
local name_part = [[\%(λ\@!\k\|[₀-₉]\)]]

---@param list string words with spaces between them
local function words(list)
  return [[\%(]] .. list:gsub(" ", [[\|]]) .. [[\)]] .. name_part .. [[\@!]]
end

---@param keywords string
local function name_after(keywords)
  return [[\%(\<]] .. words(keywords) .. [[\s\+\)\@20<=]] .. name_part .. [[\+]]
end

-- Where two rules match at one place the later wins. The first consumes whole names, so none starts inside one.
local rules = {
  { "lhName", nil, name_part .. [[\+]] },
  { "lhType", "Type", "[[:upper:]]" .. name_part .. "*" },
  { "lhNumber", "Number", [[\d[0-9_]*]] },
  { "lhOperator", "Operator", [[[-+*/%^=<>!|&:→↦←×−≤≥≠]\|\.\.]] },
  { "lhHole", "Todo", "?" .. name_part .. "*" },
  { "lhDefinition", "Function", name_after("def") },
  { "lhOperation", "Special", name_after("do effect") },
  { "lhException", "Exception", name_after("raise exception") },
  { "lhKeyword", "Keyword", words("data def effect exception fun in let letref rec type") .. [[\|λ\|\\]] },
  { "lhControl", "Statement", words("case do else handle if raise return then try unless val with") },
  { "lhConstant", "Constant", words("true false inl inr") .. [[\|⊥]] },
  { "lhImport", "Include", words("import") },
  { "lhDirective", "PreProc", "#" .. words("run tree compare expect") },
  -- Anywhere but after the sizes of a `#compare`, it is a name.
  { "lhBy", "Statement", [[\%(#compare\s[^{]*\d\s\+\)\@200<=]] .. words("by") },
  { "lhPath", "String", [["[^"]*"\=]] },
  { "lhComment", "Comment", "--.*", "contains=@Spell" },
}

vim.cmd("syntax case match")
for _, rule in ipairs(rules) do
  local group, link, pattern, options = rule[1], rule[2], rule[3], rule[4]
  vim.cmd(("syntax match %s `%s` %s"):format(group, pattern, options or ""))
  if link then
    vim.cmd(("highlight default link %s %s"):format(group, link))
  end
end

vim.b.current_syntax = "lh"
