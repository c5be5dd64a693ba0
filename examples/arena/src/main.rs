//! Builds an expression tree in an arena, and prints it in postfix order.
//!
//! Nodes are plain references, so the tree is freed at once with the arena, however deep it is.

use bumpalo::Bump;
use std::process::ExitCode;

enum Expr<'a> {
    Leaf(&'a str),
    Binary(&'a Expr<'a>, &'a str, &'a Expr<'a>),
}

/// `{ any text }` is one operand, which this function reads. Gives it and its length.
fn quotation<'a>(rest: &str, arena: &'a Bump) -> Result<(&'a Expr<'a>, usize), &'static str> {
    let close = rest.find('}').ok_or("this `{` is never closed")?;
    Ok((arena.alloc(Expr::Leaf(arena.alloc_str(rest[1..close].trim()))), close + 1))
}

opgen_macros::opgen! {
    context arena: &'a Bump;
    token WORD = r"\w+";
    token QUOTATION as "`{`": &'a Expr<'a> = r"\{" take => quotation(rest, arena)?;

    pub Sum: &'a Expr<'a> = {
        left { a:Sum op:("+" | "-") b:Sum => arena.alloc(Expr::Binary(a, arena.alloc_str(op), b)) }
        left { a:Sum op:("*" | "/") b:Sum => arena.alloc(Expr::Binary(a, arena.alloc_str(op), b)) }
        word:WORD => arena.alloc(Expr::Leaf(arena.alloc_str(word))),
        "(" Sum ")",
        QUOTATION,
    }
}

fn postfix(root: &Expr) -> String {
    let mut work = vec![root];
    let mut reversed = Vec::new();
    while let Some(node) = work.pop() {
        let (Expr::Leaf(text) | Expr::Binary(_, text, _)) = node;
        reversed.push(*text);
        if let Expr::Binary(left, _, right) = node {
            work.extend([left, right]);
        }
    }
    reversed.reverse();
    reversed.join(" ")
}

fn main() -> std::io::Result<ExitCode> {
    let text =
        std::env::args().nth(1).map_or_else(|| std::io::read_to_string(std::io::stdin()), Ok)?;
    let arena = Bump::new();
    let outcome = parse_sum(&text, &arena);
    match &outcome {
        Ok(tree) => println!("{}", postfix(tree)),
        Err(error) => eprintln!("error: {}", error.snippet(&text)),
    }
    Ok(ExitCode::from(u8::from(outcome.is_err())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tree_outlives_the_text() {
        let arena = Bump::new();
        let tree = parse_sum(&String::from("a * (b + { c, d! }) - e"), &arena).unwrap();
        assert_eq!(postfix(tree), "a b c, d! + * e -");
    }

    #[test]
    fn a_long_chain_is_printed_and_dropped() {
        let arena = Bump::new();
        let text = "1+".repeat(500_000) + "1";
        assert_eq!(postfix(parse_sum(&text, &arena).unwrap()).len(), 4 * 500_000 + 1);
    }
}
