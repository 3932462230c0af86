//! Programs of any length, made of what real ones are made of.

pub(crate) const BLOCK_LINES: usize = 25;

/// The line of a block that is blank, inside its `score`, for typing on.
const TYPING_LINE: usize = 19;

/// Each block calls the one before, so an edit reaches all that follows it.
const BLOCK: &str = "\
data Tree@ a = Leaf@ | Node@ (Tree@ a) a (Tree@ a)
effect Branch@ : Unit -> Bool

-- Counts the points that satisfy `pred`, in O(2ⁿ) steps.
def count@ (pred : (Nat -> Bool) -> Bool) : Nat =
  handle pred (fun _ -> do Branch@ ()) with {
    | val x -> if x then return 1 else return 0
    | Branch@ () r ->
        let t <- r true in
        let f <- r false in
        t + f
  }
def flatten@ tree =
  case tree {
    | Leaf@ -> []
    | Node@ left x right -> flatten@ left ++ x :: flatten@ right
  }
def score@ n =
  let sizes = map (λx → x × 2) (flatten@ (Node@ Leaf@ n Leaf@)) in

  let (low, high) = (length sizes, count@ (fun q -> q 0 && q 1)) in
  if low < high then high - low else score$ n

#run score@ @

";

pub(crate) fn of_lines(lines: usize) -> String {
    let block = |index: usize| {
        let earlier = if index == 0 { "1 +".into() } else { format!("score{}", index - 1) };
        BLOCK.replace("score$", &earlier).replace('@', &index.to_string())
    };
    (0..lines / BLOCK_LINES).map(block).collect()
}

/// A blank line inside a function in the middle of the program.
pub(crate) fn typing_line(lines: usize) -> usize {
    lines / BLOCK_LINES / 2 * BLOCK_LINES + TYPING_LINE
}

/// What is typed there. Most of its beginnings do not parse.
pub(crate) const TYPED: &str = "  let _ = length (reverse sizes) + fst (n, true) in";

/// The blank line in the first function of a [`chain`].
pub(crate) const CHAIN_TYPING_LINE: usize = 3;

/// Higher-order definitions, each of which calls the one before twice: once under a handler and with a
/// function that performs. An edit to the first reaches the effects of all.
pub(crate) fn chain(lines: usize) -> String {
    let first = "effect Ask : Unit -> Nat\neffect Log : Nat -> Unit\ndef step0 g n = let sizes = [n] in\n\n  g (length sizes) + do Ask ()\n";
    let link = |index| {
        let inner = format!("step{index} (fun m -> do Log m; g m) n");
        format!("def step{} g n = handle {inner} with {{ Ask () r -> r n }} + step{index} g n\n", index + 1)
    };
    let links: String = (0..lines - 6).map(link).collect();
    format!(
        "{first}{links}#run handle step{} (fun m -> m) 0 with {{ Ask () r -> r 1 | Log _ r -> r () }}\n",
        lines - 6
    )
}
