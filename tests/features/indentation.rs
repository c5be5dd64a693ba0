//! `indentation NEWLINE, INDENT, DEDENT;`

mod recovery;
mod reference;

use crate::steps::assert_linear;
use opgen_runtime::ErrorKind;

/// Each statement as its text, with blocks in braces. A bad one is `?`.
macro_rules! statements {
    ($module:ident: $($more:tt)*) => {
        mod $module {
            opgen_macros::opgen! {
                $($more)*
                indentation NEWLINE, INDENT, DEDENT;
                skip r"[ \t]+";
                skip r"#[^\r\n]*";
                skip r"\\\r?\n";
                token NAME = r"[a-z]+";
                token TEXT = r"'[^']*'";
                pub File: String = { all:Stat* => all.join(" ") }
                pub Stat: String = {
                    e:Expr NEWLINE => e,
                    n:NAME "=" e:Expr NEWLINE => format!("{n}={e}"),
                    "if" e:Expr a:Block b:("else" Block)? => format!("if {e} {a}{}", b.unwrap_or_default()),
                    @error NEWLINE => "?".into(),
                }
                pub Block: String = { ":" NEWLINE INDENT all:Stat+ DEDENT => format!("{{{}}}", all.join(" ")) }
                pub Expr: String = {
                    left { a:Expr "+" b:Expr => format!("{a}+{b}") }
                    "(" all:(Expr ** ",") ")" => format!("({})", all.join(",")),
                    n:NAME => n.into(),
                    TEXT => "text".into(),
                }
            }
        }
    };
}

statements!(hard:);
statements!(soft: soft NEWLINE as skip;);
statements!(by_functions: option precedence_functions;);

/// The message, and the text from where it points.
fn fault(text: &str) -> (String, &str) {
    let error = hard::parse_file(text).unwrap_err();
    (error.to_string(), &text[error.span().start..])
}

#[test]
fn blocks_follow_the_margins() {
    for (text, wanted) in [
        ("", ""),
        ("\n  \n # c", ""),
        ("a", "a"),
        ("if a:\n  b\n  if c:\n\t# d\n\n     e\nf\n", "if a {b if c {e}} f"),
        ("if a:\n\tif b:\n\t c", "if a {if b {c}}"),
        ("if a:\n  b\nelse:\n      c\n  ", "if a {b}{c}"),
        ("if a:\r\n  b # c\r\n\r\n  d\r\ne\r\n", "if a {b d} e"),
        ("if a:\r  b\rc", "if a {b} c"),
        ("\u{feff}if a:\n  b\n", "if a {b}"),
        ("if a:\n  b\n\x0c\n \x0c  c\n\x0cd", "if a {b c} d"),
        ("if (a,\nb):\n  (\n\n c # d\n      )\n  e", "if (a,b) {(c) e}"),
        ("if a + \\\nb:\n  'c\nd' + e\n  f", "if a+b {text+e f}"),
    ] {
        assert_eq!(hard::parse_file(text).unwrap(), wanted, "{text:?}");
        assert_eq!(soft::parse_file(text).unwrap(), wanted, "{text:?}");
        assert_eq!(by_functions::parse_file(text).unwrap(), wanted, "{text:?}");
    }
}

#[test]
fn errors_say_what_is_wrong_with_a_margin() {
    for (text, words, rest) in [
        ("a\n  b\n", "unexpected indent", "b\n"),
        (" a", "unexpected indent", "a"),
        ("if a:\n    b\n  c", "matches no open block", "c"),
        ("if a:\n    if b:\n      c\n  d", "matches no open block", "d"),
        ("if a:\n\tb\n        c", "mixes tabs and spaces", "c"),
        ("if a:\n  b\n\tc", "mixes tabs and spaces", "c"),
        ("if a:\nb", "expected an indented block, found `b`", "b"),
        ("if a:\n if b:\nc", "expected an indented block, found end of block", "c"),
        ("a +\nb", "found end of line", "\nb"),
    ] {
        let (message, at) = fault(text);
        assert!(message.contains(words) && at == rest, "{text:?}: {message} at {at:?}");
        assert!(!hard::parse_file(text).unwrap_err().is_incomplete(), "{text:?}");
    }
    assert_eq!(hard::parse_file("if a:\n  b)").unwrap_err().unclosed(), None);
}

#[test]
fn a_text_that_ends_too_early_is_incomplete() {
    for text in ["a +", "if a:", "if a:\n", "if a:\n  if b:\n", "if a:\n  (b,\n"] {
        let error = hard::parse_file(text).unwrap_err();
        assert_eq!((error.kind(), error.is_incomplete()), (ErrorKind::UnexpectedEnd, true));
        assert!(error.to_string().ends_with("found end of input"), "{error}");
    }
    assert_eq!(hard::parse_file("if a:\n  (b,\n").unwrap_err().unclosed(), Some(8..9));
    assert!(hard::parse_file("if a:\n  b = 'c\n").unwrap_err().is_incomplete());
}

#[test]
fn a_soft_line_break_joins_lines_whatever_their_margins() {
    let text = "if a +\n      b:\n  c +\n\nd\n  e\nf";
    assert_eq!(soft::parse_file(text).unwrap(), "if a+b {c+d e} f");
    assert_eq!(soft::parse_file("if a:\n  b +").unwrap_err().kind(), ErrorKind::UnexpectedEnd);
}

#[test]
fn a_rule_without_lines_needs_no_last_line_break() {
    assert_eq!(hard::parse_expr("a + (b,\n c)").unwrap(), "a+(b,c)");
}

#[test]
fn tokens_lists_those_of_layout() {
    let tokens = hard::FileParser::new().tokens("if a:\r\n    b\n  c");
    let tokens = Vec::from_iter(tokens.skip(3).map(|(name, span)| format!("{name} {span:?}")));
    assert_eq!(
        tokens.join(", "),
        "NEWLINE 5..7, INDENT 11..11, NAME 11..12, NEWLINE 12..13, @error 15..15, NAME 15..16, \
         NEWLINE 16..16, DEDENT 16..16"
    );
}

#[test]
fn completion_does_not_take_the_end_for_that_of_a_line() {
    let after = |text| hard::FileParser::new().expected_after(text).unwrap();
    assert_eq!(after("if a:"), ["NEWLINE"]);
    assert_eq!(after("if a:\n"), ["INDENT"]);
    assert!(after("if a:\n  b +").contains(&"NAME"));
    assert!(["NAME", "DEDENT"].iter().all(|name| after("if a:\n  b\n").contains(name)));
    let error = hard::FileParser::new().expected_after("a\n b").unwrap_err();
    assert!(error.to_string().contains("unexpected indent"));
}

#[test]
fn a_prefix_has_the_margin_of_its_first_line() {
    let text = "x:\n  if a:\n    b\n  c\n  d\ne";
    let stat = |at| hard::StatParser::new().parse_prefix(text, at).unwrap();
    assert_eq!(stat(3), ("if a {b}".into(), 19));
    assert_eq!(stat(19), ("c".into(), 21));
    assert_eq!(hard::FileParser::new().parse_prefix(text, 3).unwrap(), ("if a {b} c d".into(), 25));
    assert_eq!(hard::BlockParser::new().parse_prefix(text, 9).unwrap(), ("{b}".into(), 19));
    let expr = hard::ExprParser::new();
    assert_eq!(expr.parse_prefix(" a + b\n+ c", 0).unwrap(), ("a+b".into(), 6));
    assert_eq!(expr.parse_after("z".into(), 0..1, "? + b\nc").unwrap(), ("z+b".into(), 5));
}

#[test]
fn soft_and_measured_tokens_can_begin_a_line() {
    opgen_macros::opgen! {
        indentation NL, IN, OUT;
        token NAME = r"[a-z]+";
        token PATH = r"/[a-z/]+";
        token RAW: &str = r"<" take => { let end = rest.find('>').map_or(1, |at| at + 1); (&rest[..end], end) };
        token NOTE = r";[^\n]*";
        soft PATH;
        soft "do" as NAME;
        soft NOTE as skip;
        pub Tree: String = { all:Node* => all.join(" ") }
        Node: String = {
            word:Word NL => word.into(),
            "do" NL IN all:Node+ OUT => format!("[{}]", all.join(" ")),
            NAME "/" name:NAME NL => name.into(),
        }
        Word: &str = { PATH, RAW }
    }
    let text = "do\n  /a/b\n; c\n  <d\n(e>\n  do\n     ; f\n   x/do ; g\n/h";
    assert_eq!(parse_tree(text).unwrap(), "[/a/b <d\n(e> [do]] /h");
}

#[test]
fn it_works_with_comments_immediate_and_declining_tokens_and_the_end() {
    opgen_macros::opgen! {
        indentation NL, IN, OUT;
        context notes: &mut Vec<String>;
        skip r" +";
        skip NOTE = r"#[^\n]*" => notes.push(text.into());
        skip nested "/*" "*/";
        token TAG: &str = r"<" take => match rest.get(..3).filter(|tag| tag.ends_with('>')) {
            Some(tag) => (tag, 3),
            None => decline!(),
        };
        token LESS = r"<";
        token NAME = r"[a-z]+";
        token BANG = r"!";
        token NOT = r"[!~]";
        immediate BANG;
        pub File: String = { all:Node* $ => all.join(" ") }
        Node: String = {
            all:Item+ NL => all.concat(),
            IN all:Node+ OUT => format!("[{}]", all.join(" ")),
            @error NL => "?".into(),
        }
        Item: String = {
            TAG => "tag".into(),
            LESS => "less".into(),
            NAME => "n".into(),
            NAME BANG => "bang".into(),
            NOT => "not".into(),
            "(" all:Item* ")" => all.concat(),
        }
    }
    let text = "a! # 1\n  # 2\n  <b> /*\n*/ c\n  <\n  (a\n!)\n# 3\n< # 4";
    let mut notes = Vec::new();
    assert_eq!(parse_file(text, &mut notes).unwrap(), "bang [tagn less nnot] less");
    assert_eq!(notes, ["# 1", "# 2", "# 3", "# 4"]);
    let listed = FileParser::new().tokens(text).filter(|token| token.0 == "NOTE");
    assert!(listed.map(|token| &text[token.1]).eq(&notes));

    notes.clear();
    let recovered = FileParser::new().parse_recovering("a ) < # 1\n  <\n # 2\n <b>", &mut notes);
    assert_eq!((recovered.value.unwrap(), recovered.errors.len()), ("? [less tag]".into(), 2));
    assert_eq!(notes, ["# 1", "# 2"]);
}

#[test]
fn words_are_brackets_for_lines_unless_they_enclose_lines() {
    opgen_macros::opgen! {
        indentation NL, IN, OUT;
        token NAME = r"[a-z]+";
        pub File = { Stat* }
        Stat = { Type NL, Loop NL }
        Loop = { "do" NL IN Stat+ OUT "end" }
        Type = { NAME, NAME "<" Type ">" }
    }
    assert!(parse_file("do\n  a<\nb<c\n    >>\n  do\n    d\n  end\nend\n").is_ok());
}

#[test]
fn time_is_linear() {
    let stairs = |n: usize| String::from_iter((0..n.isqrt()).map(|i| " ".repeat(i) + "if a:\n"));
    let shapes: [&dyn Fn(usize) -> String; 10] = [
        &|n| stairs(n) + &" ".repeat(n.isqrt()) + "b\n" + &"# c\n".repeat(n) + &"d".repeat(n),
        &|n| format!("if a:\n{0}b\n{1}{0}c", " ".repeat(n), " \n".repeat(n)),
        &|n| format!("({}a)", "\n".repeat(n)),
        &|n| "a = (b c\n".repeat(n),
        &|n| "(".repeat(n / 8) + &"\n".repeat(n) + " =",
        &|n| "(".repeat(n / 8) + "=" + &"\n".repeat(n),
        &|n| "if a:\n    b\n  c\n".repeat(n),
        &|n| "if a a:\n  b\n    c\n".repeat(n),
        &|n| stairs(n) + &"= +\n\n".repeat(n),
        &|n| " ".repeat(n) + "\n" + &"a a\n".repeat(n),
    ];
    for (index, shape) in shapes.iter().enumerate() {
        assert_linear(&format!("shape {index}"), 1000, |n| {
            let text = shape(n);
            _ = hard::FileParser::new().parse_recovering(&text);
            soft::FileParser::new().parse_recovering(&text)
        });
        let tokens = |n| hard::FileParser::new().tokens(&shape(n)).count();
        assert_linear(&format!("the tokens of shape {index}"), 200, tokens);
    }
}
