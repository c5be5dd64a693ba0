//! The value of each form of symbol, and what actions see.

type Pair<'a> = (&'a str, u8);

opgen_macros::opgen! {
    token NUM: u8 = r"[0-9]+";
    token NAME = r"[a-z]+";

    pub Literal: &'input str = { word:"select"i => word }
    pub Signs: &str = { signs:("+" "-" | "*") => signs }
    pub One: u8 = { ("(" NUM ")") }
    pub Several: Pair<'_> = { (NAME "=" NUM) }
    pub Swapped: (u8, &str) = { (name, number):(NAME "=" NUM) => (number, name) }
    pub Maybe: Option<u8> = { "[" NUM? "]" }
    pub Any: Vec<u8> = { NUM* }
    pub Some: Vec<Vec<u8>> = { ("[" NUM+ "]")+ }
    pub Separated: Vec<u8> = { NUM ** "," }
    pub Trailing: Vec<u8> = { NUM ++? "," }
    pub Sorted: Vec<u8> = { mut all:Any => { all.sort(); all } }
    pub Shared: u8 = { "+" n:NUM | n:NUM "+" => n + 1 }
}

#[test]
fn a_literal_or_a_group_of_literals_is_the_matched_text() {
    assert_eq!(parse_literal("SeLeCt").unwrap(), "SeLeCt");
    assert_eq!([parse_signs(" +  - ").unwrap(), parse_signs("*").unwrap()], ["+  -", "*"]);
}

#[test]
fn a_group_is_its_symbols_that_are_no_literals() {
    assert_eq!(parse_one("(7)").unwrap(), 7);
    assert_eq!(parse_several("a = 1").unwrap(), ("a", 1));
    assert_eq!(parse_swapped("a = 1").unwrap(), (1, "a"));
    assert_eq!([parse_shared("+ 1").unwrap(), parse_shared("2 +").unwrap()], [2, 3]);
}

#[test]
fn optionals_and_lists() {
    assert_eq!([parse_maybe("[]").unwrap(), parse_maybe("[1]").unwrap()], [None, Some(1)]);
    assert_eq!([parse_any("").unwrap(), parse_sorted("3 1 2").unwrap()], [vec![], vec![1, 2, 3]]);
    assert_eq!(parse_some("[1 2] [3]").unwrap(), [vec![1, 2], vec![3]]);
    assert_eq!([parse_separated("1, 2").unwrap(), parse_trailing("1, 2,").unwrap()], [[1, 2]; 2]);
    for refused in [parse_separated("1,"), parse_trailing(""), parse_trailing("1,,")] {
        assert!(refused.is_err());
    }
}

#[test]
fn a_byte_order_mark_is_skipped_and_counted() {
    assert_eq!(parse_any("\u{feff}1 2").unwrap(), [1, 2]);
    assert_eq!(parse_any("\u{feff}1 x").unwrap_err().span(), 5..6);
}

mod spans {
    opgen_macros::opgen! {
        use std::ops::Range;
        pub Spans: [Range<usize>; 4] = { a:Left "(" b:Left c:Right ")" => [a, b, c, span] }
        Left: Range<usize> = { "a" "!" => span, () => span }
        Right: Range<usize> = { "b"? => span }
    }

    #[test]
    fn a_span_runs_from_the_first_token_to_the_last() {
        assert_eq!(parse_spans(" a ! ( a! b ) ").unwrap(), [1..4, 7..9, 10..11, 1..13]);
        assert_eq!(parse_spans(" ( ) ").unwrap(), [1..1, 3..3, 3..3, 1..4]);
    }
}

mod order {
    opgen_macros::opgen! {
        context log: &mut String;
        context depth: u8;
        token NAME: () = r"[a-z]" => log.push_str(text);
        pub Sum = {
            left { Sum "+" Sum => log.push('+') }
            right { Sum "^" Sum => *log += &format!("^{depth}") }
            Atom => log.push('.'),
        }
        Atom = { NAME | "(" Sum ")" }
    }

    #[test]
    fn actions_run_children_first_from_left_to_right() {
        let mut log = String::new();
        parse_sum("a + b ^ (c + d) + e", &mut log, 7).unwrap();
        assert_eq!(log, "a.b.c.d.+.^7+e.+");
    }
}

mod greedy {
    opgen_macros::opgen! {
        token NAME = r"[a-z]";
        pub Block: Vec<String> = { Stat*! }
        Stat: String = { name:NAME "=" value:Expr => format!("{name}={value}"), Call }
        Expr: String = { name:NAME => name.into(), "(" Expr ")", Call }
        Call: String = { callee:Expr "(" all:Expr ** "," ")" => format!("{callee}[{}]", all.concat()) }
    }

    #[test]
    fn an_item_that_can_go_on_does() {
        assert_eq!(parse_block("a = b (c)()").unwrap(), ["a=b[c][]"]);
        assert_eq!(parse_block("f() (g)() a = b c()").unwrap(), ["f[][g][]", "a=b", "c[]"]);
    }
}

#[test]
fn each_item_of_a_list_runs_the_actions_of_its_empty_and_inline_rules() {
    opgen_macros::opgen! {
        context untyped: &mut usize;
        token NAME = r"[a-z]+";
        token NUM: u32 = r"[0-9]+";
        pub Counted: Vec<(&str, ())> = { "1" (NAME Type) ++ "," }
        Type = { ":" NAME, () => *untyped += 1 }
        pub Checked: Vec<(&str, ())> = { "2" (NAME Needed) ++ "," }
        Needed = { ":" NAME, () => Err("a type is needed")? }
        pub Valued: Vec<(&str, Option<u32>)> = { "3" (NAME Init) ++ "," }
        Init: Option<u32> = { "=" n:NUM => Some(n), () => None }
        pub Halved: Vec<u32> = { "4" Half ++ "," }
        #[inline] Half: u32 = { n:Number => if n % 2 == 0 { n / 2 } else { Err("odd")? } }
        Number: u32 = { "#" NUM }
    }
    let untyped = &mut 0;
    assert_eq!(parse_counted("1 a, b, c: t, d, e", untyped).unwrap().len(), 5);
    assert_eq!(*untyped, 4);
    assert_eq!(parse_checked("2 a: t, b, c: t", untyped).unwrap_err().span(), 9..9);
    let valued = parse_valued("3 a, b, c = 10", untyped).unwrap();
    assert_eq!(valued, [("a", None), ("b", None), ("c", Some(10))]);
    assert_eq!(parse_halved("4 #10, #20, #30, #40", untyped).unwrap(), [5, 10, 15, 20]);
    assert_eq!(parse_halved("4 #10, #21, #30", untyped).unwrap_err().span(), 7..10);
}
