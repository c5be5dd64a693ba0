//! Integer formulas with a prefix minus, by the three peers that are fastest on expressions.

mod by_hand;
mod with_peg;
mod with_winnow;

use crate::expr::Evaluator;

pub const PEERS: [(&str, Evaluator); 3] = [
    ("winnow", |inputs| inputs.iter().map(|text| with_winnow::evaluate(text)).collect()),
    ("Pratt loop on logos", |inputs| inputs.iter().map(|text| by_hand::pratt(text)).collect()),
    ("peg", |inputs| inputs.iter().map(|text| with_peg::evaluate(text)).collect()),
];
