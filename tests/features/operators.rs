//! Operator tables against a generated parser with the same levels, and precedence climbing.

use Fixity::{Left, NonAssoc, Postfix, Prefix, Right};
use opgen_runtime::operators::{Fixity, GroupError, GroupErrorKind, Item, Node, OperatorTable};
use opgen_tests::seeds;

const LEVELS: [(&str, Fixity, u32); 9] = [
    ("~", Prefix, 0),
    ("<", NonAssoc, 1),
    ("?", Postfix, 2),
    ("+", Left, 3),
    ("-", Left, 3),
    ("*", Left, 4),
    ("-", Prefix, 5),
    ("^", Right, 6),
    ("!", Postfix, 7),
];

opgen_macros::opgen! {
    pub Expr: String = {
        prefix   { "~" a:Expr => format!("(~{a})") }
        nonassoc { a:Expr "<" b:Expr => format!("({a}<{b})") }
        postfix  { a:Expr "?" => format!("({a}?)") }
        left     { a:Expr op:("+" | "-") b:Expr => format!("({a}{op}{b})") }
        left     { a:Expr "*" b:Expr => format!("({a}*{b})") }
        prefix   { "-" a:Expr => format!("(-{a})") }
        right    { a:Expr "^" b:Expr => format!("({a}^{b})") }
        postfix  { a:Expr "!" => format!("({a}!)") }
        "x" => "x".into(),
    }
}

fn table(levels: &[(&str, Fixity, u32)]) -> OperatorTable {
    let mut table = OperatorTable::new();
    levels.iter().for_each(|&(name, fixity, level)| table.declare(name, fixity, level));
    table
}

/// Each character is an item.
fn group(table: &OperatorTable, text: &str) -> Result<String, GroupError> {
    let item = |at| match &text[at..at + 1] {
        "x" => (Item::Operand("x".into()), at..at + 1),
        name => (Item::Operator(name), at..at + 1),
    };
    table.group((0..text.len()).map(item), |node, _| match node {
        Node::Prefix(op, a) => format!("({op}{a})"),
        Node::Infix(a, op, b) => format!("({a}{op}{b})"),
        Node::Postfix(a, op) => format!("({a}{op})"),
    })
}

/// Precedence climbing, on a list that is known to be well formed.
fn climb(rest: &mut &str, least: u32) -> String {
    let find = |rest: &str, prefix: bool| {
        LEVELS.into_iter().find(|level| rest.starts_with(level.0) && (level.1 == Prefix) == prefix)
    };
    let prefix = find(rest, true);
    *rest = &rest[1..];
    let mut left =
        prefix.map_or("x".into(), |(op, _, level)| format!("({op}{})", climb(rest, level)));
    while let Some((op, fixity, level)) = find(rest, false).filter(|found| found.2 >= least) {
        *rest = &rest[1..];
        left = match fixity {
            Postfix => format!("({left}{op})"),
            _ => format!("({left}{op}{})", climb(rest, level + u32::from(fixity != Right))),
        };
    }
    left
}

#[test]
fn a_table_agrees_with_a_generated_parser_and_with_precedence_climbing() {
    let table = table(&LEVELS);
    let mut grouped = 0;
    for seed in seeds(5_000) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut text = String::new();
        for _ in 0..rng.u8(1..7) {
            let parts = [
                &["", "", "", "-", "~", "-~"][..],
                &["x"],
                &["", "", "", "!", "?", "?!"],
                &["<", "+", "-", "*", "^"],
            ];
            text.extend(parts.map(|choices| *rng.choice(choices).unwrap()));
        }
        text.pop();
        if rng.u8(..4) == 0 {
            text.remove(rng.usize(..text.len()));
        }
        let ours = group(&table, &text).map_err(|error| error.span());
        assert_eq!(ours, parse_expr(&text).map_err(|error| error.span()), "{text}");
        if let Ok(ours) = ours {
            assert_eq!(ours, climb(&mut text.as_str(), 0), "{text}");
            grouped += 1;
        }
    }
    assert!(grouped > 2_500, "{grouped}");
}

#[test]
fn each_error_has_its_kind_and_span() {
    let table = table(&[("+", Left, 1), (":", Right, 1), ("<", NonAssoc, 0)]);
    for (text, kind, span) in [
        ("x%x", GroupErrorKind::UnknownOperator, 1..2),
        ("x<x+x<x", GroupErrorKind::NonAssociative, 5..6),
        ("x+x:x", GroupErrorKind::MixedAssociativity, 3..4),
        ("x++x", GroupErrorKind::MissingOperand, 2..3),
        ("x+", GroupErrorKind::MissingOperand, 2..2),
        ("xx", GroupErrorKind::MissingOperator, 1..2),
    ] {
        let error = group(&table, text).unwrap_err();
        assert_eq!((error.kind(), error.span()), (kind, span), "{text}");
    }
}

#[test]
fn a_table_can_change_between_lists() {
    let mut table = table(&[("+", Left, 1), ("+", Postfix, 2)]);
    assert_eq!(group(&table, "x+x+x+").unwrap(), "((x+x)+(x+))");
    table.declare("+", Right, 1);
    assert_eq!(group(&table, "x+x+x").unwrap(), "(x+(x+x))");
    assert!(table.remove("+") && group(&table, "x+x").is_err());
}
