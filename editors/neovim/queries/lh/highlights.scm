; Of two patterns for one node, the later wins. Some groups are those of the server's tokens, so that a name keeps
; its colour when the server answers.

(identifier) @variable
(binder) @variable.parameter
(wildcard) @character.special
(binding pattern: (binder) @variable)
[(definition name: (binder) @function) (binding name: (binder) @function) (function name: (binder) @function)]
(application function: (identifier) @function.call)
(operation_clause resumption: (binder) @lsp.type.resumption)
(operation) @lsp.type.operation
(exception_name) @lsp.type.exception
[(constructor) "inl" "inr"] @constructor
[(type_name) (type_variable)] @type
(measure) @attribute
(module ["std" (identifier)] @module)

(numeral) @number
(boolean) @boolean
(bottom) @constant.builtin
(hole) @comment.todo
(path) @string.special.path
(comment) @comment @spell

["let" "letref" "rec" "in" "by" "do" "handle" "with" "val"] @keyword
["def" "fun" "λ" "\\"] @keyword.function
["type" "data" "effect" "exception"] @keyword.type
["if" "then" "else" "case"] @keyword.conditional
["try" "unless" "raise"] @keyword.exception
"return" @keyword.return
"import" @keyword.import
["#run" "#tree" "#compare" "#expect"] @keyword.directive

[
  ":=" "||" "&&" "=" "!=" "≠" "<" ">" "<=" "≤" ">=" "≥" "::" "++" "+" "-" "−" "*" "×" "/" "%" "^" "!"
  "->" "→" "↦" "<-" "←" "=>" ".."
] @operator
["," ";" ":" "." "|"] @punctuation.delimiter
["(" ")" "⟨" "⟩" "[" "]" "{" "}"] @punctuation.bracket
