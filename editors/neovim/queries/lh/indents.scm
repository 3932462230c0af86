; For those who give every language the 'indentexpr' of nvim-treesitter. The plugin's own follows `lh fmt` more closely.

([
  (definition) (alias) (data) (effect) (exception) (run) (tree) (compare) (expect)
  (binding) (function) (then) (application)
  (arms) (clauses) (unless_clauses) (columns) (parentheses) (list)
  (arm) (val_clause) (operation_clause) (unless_clause)
] @indent.begin (#set! indent.immediate 1))

; A chain of `else if` is one level.
((else) @indent.begin (#not-lua-match? @indent.begin "^else +if%s") (#set! indent.immediate 1))

[")" "⟩" "]" "}"] @indent.branch @indent.end
