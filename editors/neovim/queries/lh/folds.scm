[
  (definition) (alias) (data) (run) (tree) (compare) (expect)
  (binding) (function) (case) (handle) (try) (list)
  (arm) (val_clause) (operation_clause) (unless_clause)
] @fold
