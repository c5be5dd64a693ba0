//! Rules with parameters, inline rules, `Spanned`, `include`, `generic` and `cfg`.

use std::ops::Range;

#[test]
fn an_included_rule_takes_any_symbol_as_its_argument() {
    opgen_macros::opgen! {
        include "features/included/lists.opg";
        pub Rows: Vec<Vec<(i64, Option<i64>)>> = { Comma<("[" Comma<(NUM ("=" NUM)?)> "]")> }
    }
    assert_eq!(parse_rows("[1, 2 = 3,], []").unwrap(), [vec![(1, None), (2, Some(3))], vec![]]);
}

#[test]
fn inline_operators_take_the_level_of_their_use_and_keep_their_spans() {
    opgen_macros::opgen! {
        context places: &mut Vec<Range<usize>>;
        token NUM: i64 = r"[0-9]+";
        #[inline] Sign: i64 = { "+" => 1, "-" => -1, "minus" "minus" => 1 }
        pub Expr: i64 = {
            left { a:Expr (sign, at):Spanned<Sign> b:Expr => { places.push(at); a + sign * b } }
            left { a:Expr "*" b:Expr => a * b }
            prefix { sign:Sign a:Expr => sign * a }
            "(" (value, at):Spanned<Expr?> ")" => { places.push(at); value.unwrap_or(0) },
            NUM
        }
    }
    let mut places = Vec::new();
    assert_eq!(parse_expr("9 - 2 * -3 minus minus ( 1 * 4 ) + ()", &mut places).unwrap(), 19);
    assert_eq!(places, [2..3, 25..30, 11..22, 36..36, 33..34]);
}

#[test]
fn a_generic_parser_works_for_each_type() {
    opgen_macros::opgen! {
        generic T: std::str::FromStr + std::ops::Add<Output = T>;
        token NUM: T = r"[0-9.]+" => text.parse().map_err(|_| "no number")?;
        pub Sum: T = { left { a:Sum "+" b:Sum => a + b } NUM }
    }
    assert_eq!(parse_sum::<f64>("1.5 + 2").unwrap(), 3.5);
    assert_eq!(SumParser::new().parse::<u8>("1 + 2").unwrap(), 3);
    assert!(parse_sum::<u8>("1.5").is_err());
}

#[test]
fn rustc_decides_each_cfg() {
    opgen_macros::opgen! {
        #[cfg(any())] token GONE = r"c";
        #[cfg(test)] token HERE = r"c";
        pub Pick: u8 = { "a" => 1, #[cfg(any())] "debug" => 2, #[cfg(test)] "b" => 3, Last }
        #[cfg(test)] Last: u8 = { HERE => 4 }
        #[cfg(not(test))] Last: u8 = { "c" => 5 }
    }
    assert_eq!(
        ["a", "debug", "b", "c"].map(|input| parse_pick(input).ok()),
        [Some(1), None, Some(3), Some(4)]
    );
}

#[test]
fn a_gap_before_a_written_terminal_keeps_values_and_spans() {
    opgen_macros::opgen! {
        token NAME = r"[a-z]+";
        token NUM: u8 = r"[0-9]+";
        pub List: (Vec<&str>, Option<(u8, Range<usize>)>) = { "[" items:Items tail:Tail "]" => (items, tail) }
        Items: Vec<&str> = { name:NAME => vec![name], mut all:Items "," name:NAME => { all.push(name); all } }
        Tail: Option<(u8, Range<usize>)> = { () => None, "," n:NUM => Some((n, span)) }
    }
    assert_eq!(parse_list("[a, b, 3]").unwrap(), (vec!["a", "b"], Some((3, 5..8))));
    assert_eq!(parse_list("[a,]").unwrap_err().expected(), ["NAME", "NUM"]);
}

#[test]
fn lists_and_instances_that_only_print_alike_keep_their_own_values() {
    opgen_macros::opgen! {
        pub Plain: Vec<&str> = { ("a" "!")+ }
        pub Marks: Vec<&str> = { Marked<"a"> }
        Marked<X>: Vec<&str> = { (X "!")+ }
        pub Whole: &str = { Same<("a" "!")> }
        pub Part: &str = { Passed<"a"> }
        Passed<X>: &str = { Same<(X "!")> }
        Same<X>: X = { "=" X }
    }
    assert_eq!(parse_plain("a! a !").unwrap(), ["a!", "a !"]);
    assert_eq!(parse_marks("a! a !").unwrap(), ["a", "a"]);
    assert_eq!([parse_whole("= a!").unwrap(), parse_part("= a!").unwrap()], ["a!", "a"]);
}

#[test]
fn a_parameter_is_replaced_only_where_it_stands_for_a_type() {
    macro_rules! pairs {
        ($key:ty => $value:ty) => { Vec<($key, $value)> };
    }
    opgen_macros::opgen! {
        token N: u8 = r"[0-9]+";
        pub Items: Box<dyn Iterator<Item = u8>> = { Once<N> }
        Once<Item>: Box<dyn Iterator<Item = Item>> = { x:Item => Box::new(std::iter::once(x)) }
        pub Size: [u8; 8] = { Bits<N> }
        Bits<X>: [X; X::BITS as usize] = { x:X => [x; 8] }
        pub Named: Vec<(&str, u8)> = { Table<N> }
        Table<X>: pairs!(&str => X) = { key:"k" x:X => vec![(key, x)] }
    }
    assert_eq!(Vec::from_iter(parse_items("7").unwrap()), [7]);
    assert_eq!(parse_size("1").unwrap(), [1; 8]);
    assert_eq!(parse_named("k 3").unwrap(), [("k", 3)]);
}

#[test]
fn an_anonymous_lifetime_borrows_from_the_input() {
    #[derive(Debug, PartialEq)]
    struct Name<'a>(&'a str);
    opgen_macros::opgen! {
        token WORD = r"[a-z]+";
        pub(self) Pair: (Name<'_>, std::borrow::Cow<str>) = { a:WORD b:WORD => (Name(a), b.into()) }
        pub Chooser: Box<dyn for<'a> Fn(&'a str, &str) -> &'a str> = { "first" => Box::new(|a, _| a) }
    }
    assert_eq!(parse_pair("a b").unwrap(), (Name("a"), "b".into()));
    assert_eq!(parse_chooser("first").unwrap()("x", "y"), "x");
}
