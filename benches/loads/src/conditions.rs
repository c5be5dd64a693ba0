//! The conditions of SQL WHERE clauses.

use crate::NAMES;
use fastrand::Rng;

fn name(rng: &mut Rng) -> &'static str {
    NAMES[rng.usize(..NAMES.len())]
}

fn value(rng: &mut Rng) -> String {
    match rng.u8(..10) {
        0..3 => rng.u32(..5_000).to_string(),
        3 => format!("'{} {}'", name(rng), name(rng)),
        4 => format!("{} * {}.5", name(rng), rng.u8(..9)),
        5 => format!("abs({} - {})", name(rng), name(rng)),
        6 => format!("{}.{}", name(rng), name(rng)),
        _ => name(rng).into(),
    }
}

fn test(rng: &mut Rng, depth: usize) -> String {
    match rng.u8(..12) {
        0 if depth < 2 => format!("NOT ({})", condition(rng, depth + 1)),
        1 if depth < 2 => format!("({})", condition(rng, depth + 1)),
        2 => format!("{} BETWEEN {} AND {}", name(rng), value(rng), value(rng)),
        3 => format!("{} IN ({}, {}, {})", name(rng), value(rng), value(rng), value(rng)),
        4 => format!("lower({}) LIKE '%{}%'", name(rng), name(rng)),
        5 => format!("{} IS NOT NULL", name(rng)),
        _ => format!("{} {} {}", name(rng), ["=", "<>", "<", ">="][rng.usize(..4)], value(rng)),
    }
}

fn condition(rng: &mut Rng, depth: usize) -> String {
    let mut text = test(rng, depth);
    for _ in 0..rng.u8(..4) {
        text += if rng.bool() { " AND " } else { " OR " };
        text += &test(rng, depth);
    }
    text
}

/// `count` conditions, of about 80 bytes each.
pub fn conditions(count: usize) -> Vec<String> {
    let rng = &mut Rng::with_seed(4);
    (0..count).map(|_| condition(rng, 0)).collect()
}
