; For Helix, which gives a use the colour that is named after `local.definition`.

[
  (definition) (compare) (let) (try) (function) (arm) (val_clause) (operation_clause) (unless_clause)
] @local.scope

(binder) @local.definition.variable.parameter
(binding pattern: (binder) @local.definition.variable)
(definition name: (binder) @local.definition.function)
(binding name: (binder) @local.definition.function)
(function name: (binder) @local.definition.function)
(operation_clause resumption: (binder) @local.definition.label)

(identifier) @local.reference
