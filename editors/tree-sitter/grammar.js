/* global alias, choice, field, grammar, optional, prec, repeat, repeat1, RustRegex, seq */

// The tree-sitter grammar of lh. tests/editors/tree-sitter holds it to the real parser in syntax/src/parse.
//
// Like that parser, it lets a construct stop early, as in `let x <- 1 in` with no body yet. So half-typed code keeps
// its colours and its indentation, and the next item is never swallowed. Errors are the language server's to report.

const NAME_REST = String.raw`[[\p{XID_Continue}'₀-₉]--λ]*`;

const ARROW = choice("->", "→", "↦");
const BINDS = choice("=", "<-", "←");
const TIMES = choice("*", "×");
const AT_MOST = choice("<=", "≤");
const AT_LEAST = choice(">=", "≥");
// A file in decomposed form has `≠` as `=` and a combining stroke.
const COMPARISON = choice("=", "!=", "≠", alias("=\u0338", "≠"), "<", ">", AT_MOST, AT_LEAST);
const ADDITIVE = choice("+", "-", "−");
const MULTIPLICATIVE = choice(TIMES, "/", "%");

/** The infix operators, loosest first. */
const OPERATORS = [
  [prec.right, ":="],
  [prec.right, "||"],
  [prec.right, "&&"],
  [prec.left, COMPARISON],
  [prec.right, choice("::", "++")],
  [prec.left, ADDITIVE],
  [prec.left, MULTIPLICATIVE],
  [prec.right, "^"],
];

/**
 * A sequence that reaches as far to the right as it can.
 * @param {...RuleOrLiteral} parts
 */
const greedy = (...parts) => prec.right(seq(...parts));

/**
 * The same, but the text may stop after any part.
 * @param {...RuleOrLiteral} parts
 */
const begun = (...parts) => prec.right(parts.reduceRight((rest, part) => seq(part, optional(rest))));

/**
 * Some of `rule` with separators between. Each may be left out, so a bar can come before the first arm. With `repeat`
 * the generator would end the list at a separator, since the text may stop there.
 * @param {RuleOrLiteral} self the rule that is being defined
 * @param {RuleOrLiteral} separator
 * @param {RuleOrLiteral} rule
 */
const separated = (self, separator, rule) => choice(begun(rule, separator, self), begun(separator, self));

/** @param {RuleOrLiteral} inside */
const curly = (inside) => greedy("{", optional(inside), optional("}"));

/** @param {RuleOrLiteral} inside */
const square = (inside) => greedy("[", optional(inside), optional("]"));

/** @param {...RuleOrLiteral} parts */
const round = (...parts) => greedy(choice("(", "⟨"), ...parts.map(optional), optional(choice(")", "⟩")));

/**
 * `left operator right`. It stops after the operator only if nothing else fits.
 * @param {RuleOrLiteral} operand
 * @param {RuleOrLiteral} operator
 */
const infix = (operand, operator) =>
  seq(
    field("left", operand),
    choice(seq(field("operator", operator), field("right", operand)), prec(-1, field("operator", operator))),
  );

export default grammar({
  name: "lh",
  word: ($) => $.identifier,
  extras: ($) => [new RustRegex(String.raw`\p{White_Space}`), $.comment],

  rules: {
    source_file: ($) => repeat(choice($._item, $.stray)),
    _item: ($) =>
      choice($.import, $.alias, $.data, $.effect, $.exception, $.definition, $.run, $.tree, $.compare, $.expect),
    // What ends a construct that was never begun. With this rule the same tokens can follow every expression.
    // Without it the generator makes states for each set of them, which takes minutes.
    stray: ($) =>
      begun(choice("in", "then", "else", "with", "unless", "{", "}", ")", "⟩", "]", "|", ",", ":", "=>"), $._expression),

    import: ($) => begun("import", choice($.module, $.path)),
    module: ($) => begun("std", ".", $.identifier),
    alias: ($) => begun("type", $._type_head, "=", field("body", $._type)),
    data: ($) => begun("data", $._type_head, "=", $._variants),
    _variants: ($) => separated($._variants, "|", $.variant),
    _type_head: ($) => seq(field("name", $._type_name), repeat($._type_variable)),
    variant: ($) => greedy(field("name", $.constructor), repeat($._type_atom)),
    effect: ($) => begun("effect", field("name", $._operation), ":", field("body", $._type)),
    exception: ($) => begun("exception", field("name", $._exception_name), ":", field("body", $._type)),
    definition: ($) =>
      begun(
        "def",
        seq(field("name", $._binder), repeat($._parameter), optional($._annotation)),
        "=",
        field("body", $._expression),
      ),

    run: ($) => begun("#run", field("body", $._expression)),
    tree: ($) => begun("#tree", field("body", $._expression)),
    compare: ($) =>
      begun(
        "#compare",
        field("variable", $._binder),
        "=",
        seq($._sizes, optional(begun("by", $._measure))),
        field("columns", $.columns),
      ),
    _sizes: ($) => separated($._sizes, ",", choice(greedy($.numeral), $.range)),
    range: ($) => greedy($.numeral, begun("..", $.numeral)),
    columns: ($) => curly($._columns),
    _columns: ($) => separated($._columns, "|", $._expression),
    expect: ($) =>
      begun("#expect", field("body", $._expression), "=>", field("pattern", $._pattern), ",", $._bounds),
    _bounds: ($) => separated($._bounds, ",", $.bound),
    bound: ($) => begun($._measure, choice("=", AT_MOST, AT_LEAST), $.numeral),

    _expression: ($) => choice(greedy($._statement), $.sequence),
    sequence: ($) => greedy(field("first", $._statement), begun(";", field("second", $._expression))),
    _statement: ($) =>
      choice(
        $.let,
        $.try,
        $.if,
        $.function,
        $.return,
        $.binary,
        $.application,
        $.injection,
        $.do,
        $.raise,
        greedy($._head),
      ),

    let: ($) => begun($.binding, "in", field("body", $._expression)),
    binding: ($) =>
      begun(
        choice(seq("let", optional("rec")), "letref"),
        seq(
          choice(seq(field("name", $._binder), repeat1($._parameter)), field("pattern", $._pattern)),
          optional($._annotation),
        ),
        BINDS,
        field("value", $._expression),
      ),
    try: ($) =>
      begun(
        alias($._attempt, $.binding),
        "in",
        field("body", $._expression),
        "unless",
        field("clauses", $.unless_clauses),
      ),
    _attempt: ($) => begun("try", field("pattern", $._pattern), BINDS, field("value", $._expression)),
    unless_clauses: ($) => curly($._unless_clauses),
    _unless_clauses: ($) => separated($._unless_clauses, "|", $.unless_clause),
    unless_clause: ($) => begun($._exception_name, $._parameter, ARROW, field("body", $._expression)),

    if: ($) =>
      begun("if", field("condition", $._expression), field("consequence", $.then), field("alternative", $.else)),
    then: ($) => begun("then", field("body", $._statement)),
    else: ($) => begun("else", field("body", $._statement)),
    function: ($) => {
      const rest = [repeat1($._parameter), choice(ARROW, "."), field("body", $._expression)];
      return choice(begun(choice("fun", "λ", "\\"), ...rest), begun("rec", field("name", $._pattern_atom), ...rest));
    },
    return: ($) => begun("return", field("body", $._statement)),

    binary: ($) =>
      choice(...OPERATORS.map(([associate, operator], index) => associate(index + 1, infix($._statement, operator)))),
    application: ($) => greedy(field("function", $._head), repeat1($._argument)),
    _argument: ($) => field("argument", $._atom),
    injection: ($) => begun(choice("inl", "inr"), $._argument),
    do: ($) => begun("do", $._operation, $._argument),
    raise: ($) => begun("raise", $._exception_name, $._argument),

    _head: ($) => choice($._atom, $.case, $.handle),
    case: ($) => begun("case", field("scrutinee", $._expression), field("arms", $.arms)),
    arms: ($) => curly($._arms),
    _arms: ($) => separated($._arms, "|", $.arm),
    arm: ($) => begun(field("pattern", $._pattern), ARROW, field("body", $._expression)),
    handle: ($) => begun("handle", field("body", $._expression), "with", field("clauses", $.clauses)),
    clauses: ($) => curly($._clauses),
    _clauses: ($) => separated($._clauses, "|", choice($.val_clause, $.operation_clause)),
    val_clause: ($) => begun("val", field("parameter", $._pattern), ARROW, field("body", $._expression)),
    operation_clause: ($) =>
      begun($._operation, $._parameter, field("resumption", $._pattern_atom), ARROW, field("body", $._expression)),

    _atom: ($) =>
      choice(
        $.identifier,
        $.constructor,
        $.numeral,
        $.boolean,
        $.hole,
        $.bottom,
        $.primitive,
        $.parentheses,
        $.list,
        $.dereference,
      ),
    primitive: () =>
      greedy(choice("(", "⟨"), prec(1, choice(COMPARISON, ADDITIVE, MULTIPLICATIVE, "^")), optional(choice(")", "⟩"))),
    parentheses: ($) => round($._elements, $._annotation),
    list: ($) => square($._elements),
    _elements: ($) => separated($._elements, ",", $._expression),
    dereference: ($) => begun("!", $._atom),

    _parameter: ($) => field("parameter", $._pattern_atom),
    _pattern: ($) => choice($._pattern_atom, $.constructor_pattern, $.injection_pattern, $.cons_pattern),
    constructor_pattern: ($) => greedy($.constructor, repeat1($._pattern_atom)),
    injection_pattern: ($) => begun(choice("inl", "inr"), $._pattern_atom),
    cons_pattern: ($) => prec.right(1, infix($._pattern, "::")),
    _pattern_atom: ($) =>
      prec.right(
        choice($._binder, $.wildcard, $.numeral, $.boolean, $.constructor, $.parentheses_pattern, $.list_pattern),
      ),
    parentheses_pattern: ($) => round($._patterns, $._annotation),
    list_pattern: ($) => square($._patterns),
    _patterns: ($) => separated($._patterns, ",", $._pattern),

    _annotation: ($) => begun(":", field("type", $._type)),
    _type: ($) => choice($._type_atom, $.applied_type, $.product_type, $.sum_type, $.function_type),
    function_type: ($) => prec.right(1, infix($._type, ARROW)),
    sum_type: ($) => prec.right(2, infix($._type, "+")),
    product_type: ($) => prec.right(3, infix($._type, TIMES)),
    applied_type: ($) => greedy($._type_name, repeat1($._type_atom)),
    _type_atom: ($) => prec.right(choice($._type_variable, $._type_name, $.parentheses_type)),
    parentheses_type: ($) => begun("(", $._type, ")"),

    _binder: ($) => alias($.identifier, $.binder),
    _measure: ($) => alias($.identifier, $.measure),
    _type_variable: ($) => alias($.identifier, $.type_variable),
    _type_name: ($) => alias($.constructor, $.type_name),
    _operation: ($) => alias($.constructor, $.operation),
    _exception_name: ($) => alias($.constructor, $.exception_name),

    identifier: () => new RustRegex(String.raw`[[_\p{XID_Start}]--[\p{Uppercase}λ]]${NAME_REST}`),
    constructor: () => new RustRegex(String.raw`[\p{XID_Start}&&\p{Uppercase}]${NAME_REST}`),
    hole: () => new RustRegex(String.raw`\?([[_\p{XID_Start}]--λ]${NAME_REST})?`),
    numeral: () => /[0-9][0-9_]*/,
    boolean: () => choice("true", "false"),
    wildcard: () => "_",
    bottom: () => "⊥",
    path: () => /"[^"\r\n]*"/,
    comment: () => /--[^\r\n]*/,
  },
});
