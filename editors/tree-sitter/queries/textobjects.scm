; For Helix.

(definition body: (_)? @function.inside) @function.around
(binding name: (_) value: (_)? @function.inside) @function.around
(function body: (_)? @function.inside) @function.around

(alias body: (_)? @class.inside) @class.around
(effect body: (_)? @class.inside) @class.around
(exception body: (_)? @class.inside) @class.around
(data) @class.around
(data (variant) @class.inside)

(_ parameter: (_) @parameter.inside @parameter.around)
(_ resumption: (_) @parameter.inside @parameter.around)
(_ argument: (_) @parameter.inside @parameter.around)

(arm body: (_)? @entry.inside) @entry.around
(val_clause body: (_)? @entry.inside) @entry.around
(operation_clause body: (_)? @entry.inside) @entry.around
(unless_clause body: (_)? @entry.inside) @entry.around

(expect body: (_)? @test.inside) @test.around

(comment) @comment.inside
(comment)+ @comment.around
