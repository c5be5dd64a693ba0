//! Trees with each form of token and skip.

use super::edits::assert_exact_under_edits;

fn long_text(rest: &str) -> Option<usize> {
    rest.find("]]").map(|at| at + 2)
}

mod scanned {
    use super::long_text;
    opgen_macros::opgen! {
        option tree;
        skip r"\s+";
        skip LINE = r"--[^\n]*";
        skip BLOCK = nested "/*" "*/";
        skip r"%\[\[" scan long_text;
        token LONG = r"\[\[" scan long_text;
        token RAW: () = r"`" take => ((), rest[1..].find('`').map_or(0, |at| at + 2));
        token EVEN: () = r"[0-9]" take => {
            if rest.starts_with(['1', '3', '5', '7', '9']) { decline!() }
            ((), 1)
        };
        token DIGITS = r"[0-9]+";
        token NAME = r"[a-z]+";
        token TEXT = r#""([^"\\]|\\[n"])*""#;
        token REGEX = r"/[^/*\n][^/\n]*/";
        soft REGEX;
        soft "type" as NAME;
        pub File = { (Expr ";" | "type" "=" NAME ";")* }
        Expr = {
            left { Expr ("/" | "-") Expr }
            "(" File ")" | LONG | RAW | EVEN | DIGITS | NAME | TEXT | REGEX,
        }
    }
}

mod template {
    opgen_macros::opgen! {
        option tree;
        skip SPACE = r"[ \n]+";
        token TEXT = r"[^{}]+";
        token NAME = r"[a-z]+";
        immediate TEXT, "(";
        pub Page = { (TEXT | "{" Expr "}" | "{#" Page "{/}")* }
        Expr = { NAME, Expr "(" Expr ** "," ")" }
    }
}

mod lines {
    opgen_macros::opgen! {
        option tree;
        skip r"[ \t]+";
        skip COMMENT = r"#[^\n]*";
        token NAME = r"[a-z]+";
        token NEWLINE = r"\r?\n";
        soft NEWLINE as skip;
        pub File = { Expr **? NEWLINE }
        Expr = { left { Expr "+" Expr } "(" Expr ")", "do" File "end", NAME }
    }
}

macro_rules! tokens {
    ($parser:expr, $text:expr) => {{
        let root = $parser.parse_tree($text).syntax();
        let tokens = root.descendants_with_tokens().filter_map(|element| element.into_token());
        Vec::from_iter(tokens.map(|token| format!("{}:{token}", token.kind().name()))).join("|")
    }};
}

#[test]
fn each_skip_is_a_token_of_its_kind() {
    assert_eq!(
        tokens!(scanned::FileParser::new(), "\u{feff} a-- b\n /* /* c */ */%[[d]];--"),
        "WHITESPACE:\u{feff} |NAME:a|LINE:-- b|WHITESPACE:\n |BLOCK:/* /* c */ */|SKIP:%[[d]]|\";\":;|LINE:--"
    );
    assert_eq!(
        tokens!(template::PageParser::new(), " a { b } "),
        "TEXT: a |\"{\":{|SPACE: |NAME:b|SPACE: |\"}\":}|TEXT: "
    );
    assert_eq!(
        tokens!(lines::FileParser::new(), "a+ # b\n c\n"),
        "NAME:a|\"+\":+|WHITESPACE: |COMMENT:# b|WHITESPACE:\n |NAME:c|NEWLINE:\n"
    );
}

#[test]
fn each_token_has_the_kind_and_length_that_the_parser_sees() {
    assert_eq!(
        tokens!(scanned::FileParser::new(), "[[a;]]/`b;`-2/12-/c/-type;"),
        r#"LONG:[[a;]]|"/":/|RAW:`b;`|"-":-|EVEN:2|"/":/|DIGITS:12|"-":-|REGEX:/c/|"-":-|NAME:type|";":;"#
    );
}

#[test]
fn edits_are_exact_with_tokens_that_are_scanned_taken_or_soft() {
    let text = "a / (1 - `b c`; /d/;); -- e\ntype = f; \"g\\n\" - [[h\n]] /* i */ / 2; %[[j]]\n";
    let signs =
        ["[[", "]]", "%", "`", "\"", "\\", "/", "/*", "*/", "--", "\n", "(", ")", "2", "type"];
    assert_exact_under_edits!(scanned::FileParser::new(), text.repeat(24), signs);
}

#[test]
fn edits_are_exact_with_immediate_tokens() {
    let text = "a {b(c, d(e))} f\n{# g { h } {/}";
    assert_exact_under_edits!(
        template::PageParser::new(),
        text.repeat(24),
        ["{", "}", "{#", "{/}", " ", "(", ","]
    );
}

#[test]
fn edits_are_exact_with_soft_line_breaks() {
    let text = "a +\n b # c\n\ndo (d\n + e)\n f end\n";
    assert_exact_under_edits!(
        lines::FileParser::new(),
        text.repeat(32),
        ["\n", "#", "+", "(", ")", "do ", " end"]
    );
}
