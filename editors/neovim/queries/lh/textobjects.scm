; For plugins such as nvim-treesitter-textobjects.

(definition body: (_)? @function.inner) @function.outer
(binding name: (_) value: (_)? @function.inner) @function.outer
(function body: (_)? @function.inner) @function.outer

(alias body: (_)? @class.inner) @class.outer
(effect body: (_)? @class.inner) @class.outer
(exception body: (_)? @class.inner) @class.outer
(data) @class.outer
(data (variant) @class.inner)

(_ parameter: (_) @parameter.inner @parameter.outer)
(_ resumption: (_) @parameter.inner @parameter.outer)
(_ argument: (_) @parameter.inner @parameter.outer)
[(application) (do) (raise)] @call.outer

[(if) (case)] @conditional.outer
[(then body: (_) @conditional.inner) (else body: (_) @conditional.inner) (arm body: (_) @conditional.inner)]

(arm body: (_)? @block.inner) @block.outer
(val_clause body: (_)? @block.inner) @block.outer
(operation_clause body: (_)? @block.inner) @block.outer
(unless_clause body: (_)? @block.inner) @block.outer

(comment) @comment.outer
