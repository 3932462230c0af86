[
  (source_file) (definition) (compare) (let) (try) (function) (arm) (val_clause) (operation_clause) (unless_clause)
] @local.scope

; An item is seen from the whole file.
((definition name: (binder) @local.definition.function) (#set! definition.function.scope "parent"))
[(binding name: (binder) @local.definition.function) (function name: (binder) @local.definition.function)]
[(_ parameter: (binder) @local.definition.parameter) (_ resumption: (binder) @local.definition.parameter)]
[(_ pattern: (binder) @local.definition.var) (compare variable: (binder) @local.definition.var)]
[
  (parentheses_pattern (binder) @local.definition.var)
  (list_pattern (binder) @local.definition.var)
  (cons_pattern (binder) @local.definition.var)
  (constructor_pattern (binder) @local.definition.var)
  (injection_pattern (binder) @local.definition.var)
]
(_ name: (type_name) @local.definition.type)

[(identifier) (type_name)] @local.reference
