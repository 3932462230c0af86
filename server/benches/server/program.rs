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
