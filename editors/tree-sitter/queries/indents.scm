; For Helix. The aim is the column that `lh fmt` would give the next line.

[
  (definition) (alias) (data) (effect) (exception) (run) (tree) (compare) (expect)
  (binding) (function) (then) (application)
  (arms) (clauses) (unless_clauses) (columns) (parentheses) (list)
] @indent

"}" @outdent

; Helix closes a bracket as it is opened, so the body of `(fun x ->` is typed in front of the `)`. The closer counts
; only if it is alone in its brackets or on its line.
((parentheses [")" "⟩"] @outdent) @whole (#match? @whole "(^.|\\n)\\s*.$"))
((list "]" @outdent) @whole (#match? @whole "(^.|\\n)\\s*.$"))

; A chain of operators or of `else if` is one level.
((_ (binary) @indent) @parent (#not-kind-eq? @parent "binary"))
((else body: (_) @body) @indent (#not-kind-eq? @body "if"))
((else "else" @keyword body: (if) @body) @indent (#not-same-line? @keyword @body))

; The keyword that follows these parts returns to the column of the first.
((if "if" @keyword condition: (_) @indent) (#not-same-line? @keyword @indent) (#set! "scope" "all"))
((case "case" @keyword scrutinee: (_) @indent) (#not-same-line? @keyword @indent) (#set! "scope" "all"))
((handle "handle" @keyword body: (_) @indent) (#not-same-line? @keyword @indent) (#set! "scope" "all"))
((try "in" @keyword body: (_) @indent) (#not-same-line? @keyword @indent) (#set! "scope" "all"))
[(else !body) (if !condition) (case !scrutinee) (handle !body) (try "in" !body)] @indent

; The body of an arm is two levels in from its bar.
[(arm) (val_clause) (operation_clause) (unless_clause)] @indent.always
[(arm) (val_clause) (operation_clause) (unless_clause)] @indent.always

; A new line belongs to the innermost construct that still lacks a part.
[
  (definition !body) (alias !body) (effect !body) (exception !body)
  (run !body) (tree !body) (compare !columns) (expect !pattern)
  (binding !value) (let !body) (try !clauses) (function !body) (return !body) (sequence !second) (binary !right)
  (if !alternative) (then !body) (else !body) (case !arms) (handle !clauses)
  (arm !body) (val_clause !body) (operation_clause !body) (unless_clause !body)
] @extend
((data) @extend (#match? @extend "=$|\\n"))
((expect) @extend (#match? @extend ",$"))
