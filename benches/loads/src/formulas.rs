//! Formulas: expressions with a prefix minus, which are not always spaced alike.

use crate::{NAMES, chains};
use fastrand::Rng;

const OPERATORS: [&str; 14] =
    ["+", "+", "+", "-", "-", "*", "*", "*", "/", "%", "^", "==", "<", "<="];
const SPACES: [&str; 16] =
    [" ", " ", " ", " ", " ", " ", " ", " ", " ", " ", "", "", "", "", "  ", "\n    "];

fn operand(rng: &mut Rng, depth: usize, out: &mut String) {
    match rng.u8(..20) {
        0..3 if depth < 6 => {
            out.push('(');
            operand(rng, depth + 1, out);
            (0..rng.u8(1..4)).for_each(|_| operation(rng, depth + 1, out));
            out.push(')');
        }
        3..5 => {
            out.push('-');
            operand(rng, depth, out);
        }
        0..13 => {
            let digits = rng.u32(1..6);
            *out += &rng.u32(..10_u32.pow(digits)).to_string();
        }
        _ => *out += NAMES[rng.usize(..NAMES.len())],
    }
}

fn operation(rng: &mut Rng, depth: usize, out: &mut String) {
    let before = SPACES[rng.usize(..SPACES.len())];
    let after = if before.is_empty() { "" } else { " " };
    out.extend([before, OPERATORS[rng.usize(..OPERATORS.len())], after]);
    operand(rng, depth, out);
}

/// `count` formulas of at least `bytes` each.
pub fn formulas(count: usize, bytes: usize) -> Vec<String> {
    chains(3, count, bytes, [operand, operation])
}
