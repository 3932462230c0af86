; For Helix. Of two patterns for one node, the later wins.

(identifier) @variable
(binder) @variable.parameter
(wildcard) @variable.builtin
(binding pattern: (binder) @variable)
[(definition name: (binder) @function) (binding name: (binder) @function) (function name: (binder) @function)]
(application function: (identifier) @function)
(operation_clause resumption: (binder) @label)
(operation) @function.special
[(constructor) (exception_name) "inl" "inr"] @constructor
(type_name) @type
(type_variable) @type.parameter
(measure) @attribute
(module ["std" (identifier)] @namespace)

(numeral) @constant.numeric.integer
(boolean) @constant.builtin.boolean
(bottom) @constant.builtin
(hole) @special
(path) @string.special.path
(comment) @comment.line

["let" "letref" "rec" "in" "by"] @keyword
["def" "fun" "λ" "\\"] @keyword.function
["type" "data" "effect" "exception"] @keyword.storage.type
["do" "handle" "with" "val"] @keyword.control
["if" "then" "else" "case"] @keyword.control.conditional
["try" "unless" "raise"] @keyword.control.exception
"return" @keyword.control.return
"import" @keyword.control.import
["#run" "#tree" "#compare" "#expect"] @keyword.directive

[
  ":=" "||" "&&" "=" "!=" "≠" "<" ">" "<=" "≤" ">=" "≥" "::" "++" "+" "-" "−" "*" "×" "/" "%" "^" "!"
  "->" "→" "↦" "<-" "←" "=>" ".."
] @operator
["," ";" ":" "." "|"] @punctuation.delimiter
["(" ")" "⟨" "⟩" "[" "]" "{" "}"] @punctuation.bracket
