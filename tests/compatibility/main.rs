//! The guard of compatibility: released grammars, the files that were generated from them, and a
//! program on the public interface. Add to this folder, but never change or regenerate a file.

use opgen_runtime::operators::{Fixity, GroupErrorKind, Item, Node, OperatorTable};
use opgen_runtime::{DEFAULT_MAX_DEPTH, ErrorKind, ParseError, Recovered, Snippet};
use opgen_tests::command::{on_grammar, opgen};
use serde_json::{Value, json};

#[derive(Debug, PartialEq)]
pub(crate) struct Fault;

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("fault")
    }
}

pub(crate) enum Token<'a> {
    Plus,
    Semicolon,
    Word(&'a str),
    Number(usize),
}

fn nested(rest: &str) -> Option<usize> {
    rest.find('}').map(|at| at + 1)
}

/// The same program, on the parsers in `$folder`.
macro_rules! program {
    ($module:ident, $folder:expr) => {
        mod $module {
            use super::*;

            mod text {
                include!(concat!($folder, "/text.rs"));
            }
            mod outside {
                include!(concat!($folder, "/outside.rs"));
            }

            #[test]
            fn on_text() {
                let source = "1 PLUS 2 ^ 3 { } <= 9\nsum of (é, of, 0XF, 2%)\nlast(1; -2;)\n[1 2:=] +\n[3:] + |1.2!|\n#ab";
                let (parser, wanted) = (text::LinesParser::default(), [1, 28, -2, 10, 3]);
                assert_eq!(text::parse_lines(source, &10, 1).unwrap(), wanted);
                assert_eq!(parser.piece_size(9).parse_parallel(source, &10, 1).unwrap(), wanted);

                let Recovered { value, errors, .. } = parser.parse_recovering("1 1\n2\n2 ^ -1", &0, 0);
                assert_eq!(value, Some(vec![-1, 2, -1]));
                assert_eq!(errors[0].kind(), ErrorKind::UnexpectedToken);
                assert_eq!((errors[1].span(), errors[1].user_error()), (6..12, Some(&Fault)));

                let parser = text::ExprParser::new().max_depth(DEFAULT_MAX_DEPTH);
                assert_eq!(parser.parse_prefix("@ 1 + 2 )", 1, &0, 0), Ok((3, 7)));
                assert_eq!(parser.parse_after(5, 0..1, "@ + 2 )", &0, 0), Ok((7, 5)));
                let error: ParseError<Fault> = parser.parse("sum\n", &0, 0).unwrap_err();
                assert_eq!((error.expected(), error.line_column("sum\n")), (&["\"of\""][..], (2, 1)));
                assert!(error.snippet("sum\n").to_string().contains(&error.to_string()));
                assert_eq!(error.into_user_error(), None);
                assert_eq!(parser.max_depth(1).parse("((1))", &0, 0).unwrap_err().kind(), ErrorKind::TooDeep);
            }

            #[test]
            fn on_tokens() {
                use Token::*;
                let spanned = |tokens: Vec<Token<'static>>| tokens.into_iter().zip((0..).map(|at| at..at + 1));
                let sum = vec![Word("twice"), Word("twice"), Plus, Number(1)];
                assert_eq!(outside::parse_sum(spanned(sum)).unwrap(), 11);
                let parser = outside::SumParser::new();
                let tokens = &mut spanned(vec![Number(1), Semicolon, Plus, Number(2)]).peekable();
                assert_eq!((parser.parse_prefix(tokens).unwrap(), tokens.next().unwrap().1), ((1, 1), 1..2));
                assert_eq!(parser.parse_after(5, 1..2, tokens).unwrap(), (7, 4));
                let broken = spanned(vec![Number(3), Plus, Plus, Semicolon]);
                assert_eq!(parser.parse_recovering(broken).value, Some(3));
            }
        }
    };
}

program!(checked_in, "format1");
program!(checked_in_as_format_2, "format2");
program!(checked_in_as_format_3, "format3");
program!(generated_now, env!("OUT_DIR"));

#[test]
fn operator_tables_and_snippets() {
    let mut table = OperatorTable::new();
    table.declare("-", Fixity::Prefix, 1);
    let items = || [(Item::Operator("-"), 0..1), (Item::Operand(2), 1..2)];
    let negate = |node, _| if let Node::Prefix("-", value) = node { 0 - value } else { 0 };
    assert_eq!(table.group(items(), negate), Ok(-2));
    table.remove("-");
    let error: opgen_runtime::operators::GroupError =
        table.try_group(items(), |_, _| Ok(0)).unwrap_err();
    assert_eq!(error.kind(), GroupErrorKind::UnknownOperator);
    assert_eq!(Snippet::new("-2", error.span(), &error).starting_at_line(3).line_column(), (3, 1));
}

#[test]
fn the_builder() {
    let _: fn() -> Result<(), opgen::Error> = opgen::build;
    let outcome = opgen::Builder::new().file("missing.opg").generate();
    assert!(
        Box::<dyn std::error::Error>::from(outcome.unwrap_err()).to_string().starts_with("error")
    );
}

#[test]
fn flags_and_json_keys() {
    let has = |value: &Value, keys: &str| {
        keys.split(' ').for_each(|key| assert!(value.get(key).is_some(), "{key}"))
    };
    let (ambiguous, sound) = (r#"pub E = { E "+" E | "1" }"#, r#"pub E = { E "+" "1" | "1" }"#);
    let diagnostic = &on_grammar("check --format json", ambiguous, "").json()["diagnostics"][0];
    has(diagnostic, "severity code message file line column end_line end_column labels notes help");
    has(diagnostic, "example groupings ambiguous fix");
    has(&diagnostic["fix"][0], "line column end_line end_column text");
    let summary = &on_grammar("check --strict --method floyd --format json", sound, "").json()["summaries"]
        [0];
    has(summary, "file terminals rules states floyd functions");
    has(
        &on_grammar("table --format json", ambiguous, "").json(),
        "ltcd rtcd relations functions cycle",
    );
    has(
        &on_grammar("table --method simple --format json", sound, "").json(),
        "head tail relations",
    );
    let results = on_grammar("parse --rule E --lines --max-depth 9 --format json", sound, "1\n+")
        .json_lines();
    let leaf = json!({"token": "\"1\"", "text": "1", "span": [0, 1]});
    has(&results[0], "rule span children");
    has(&results[1]["error"], "message span expected line column");
    assert_eq!(results[0]["children"][0], leaf);
    assert_eq!(opgen(&["--version"], "").status, 0);
}

/// The same program, on the parser of `contextual.opg` in `$folder`.
macro_rules! contextual_program {
    ($module:ident, $folder:expr) => {
        // Its `unless` gets a warning.
        #[allow(deprecated)]
        mod $module {
            include!(concat!($folder, "/contextual.rs"));

            #[test]
            fn with_generics_spans_and_completion() {
                let values = parse_list::<u32>("1 + 2! *3, [**; * 4 +],").unwrap();
                assert_eq!(values, [(7, 0..9), (8, 11..22)]);

                let error = ListParser::new().parse::<u32>("[1 *").unwrap_err();
                assert_eq!(error.expected(), ["NUM", "STARS", "\"[\""]);
                assert_eq!(error.unclosed(), Some(0..1));
                assert_eq!(ListParser::new().expected_after("[1 *").unwrap(), error.expected());

                let tokens = Vec::from_iter(ListParser::new().tokens("*; *"));
                assert_eq!(tokens, [("STARS", 0..2), ("\"*\"", 3..4)]);
            }
        }
    };
}

contextual_program!(contextual_checked_in, "format2");
contextual_program!(contextual_checked_in_as_format_3, "format3");
contextual_program!(contextual_generated_now, env!("OUT_DIR"));

/// The same program, on the parser of `scouted.opg` in `$folder`.
macro_rules! scouted_program {
    ($module:ident, $folder:expr) => {
        mod $module {
            include!(concat!($folder, "/scouted.rs"));

            #[test]
            fn over_several_blocks() {
                let text = "2 **ab1+ ".repeat(30) + "7";
                assert_eq!(parse_sum(&text).unwrap(), 187);
                assert_eq!(SumParser::new().piece_size(100).parse_parallel(&text).unwrap(), 187);
                assert_eq!(SumParser::new().parse_prefix("1 + 2x", 0).unwrap(), (3, 5));
            }
        }
    };
}

scouted_program!(scouted_checked_in, "format2");
scouted_program!(scouted_checked_in_as_format_3, "format3");
scouted_program!(scouted_generated_now, env!("OUT_DIR"));

/// The same program, on the parser of `layout.opg` in `$folder`.
macro_rules! layout_program {
    ($module:ident, $folder:expr) => {
        mod $module {
            use opgen_runtime::Recovered;

            include!(concat!($folder, "/layout.rs"));

            #[test]
            fn with_blocks_and_comments() {
                let text = "sum /*a/*b*/*/\n  1! + 2\n  3 +\n5\n(3 &\n 1)";
                let mut comments = Vec::new();
                assert_eq!(parse_program(text, &mut comments).unwrap(), [18, 1]);
                assert_eq!(comments, ["/*a/*b*/*/"]);

                let Recovered { value, errors, .. } =
                    ProgramParser::new().parse_recovering("1 & 1 + 1\n7\n", &mut comments);
                assert_eq!(value, Some(vec![-1, 7]));
                assert_eq!(errors[0].span(), 6..7);
            }

            #[test]
            fn with_errors() {
                let error = |text| parse_program(text, &mut Vec::new()).unwrap_err();
                assert_eq!(error("1 + not 1").span(), 4..7);
                assert_eq!(error("1 !").span(), 2..3);
                assert!(error("1 /* a").is_incomplete() && !error("1 1").is_incomplete());
            }
        }
    };
}

layout_program!(layout_checked_in, "format3");
layout_program!(layout_generated_now, env!("OUT_DIR"));

/// The same program, on the parser of `tree.opg` in `$folder`.
macro_rules! tree_program {
    ($module:ident, $folder:expr) => {
        mod $module {
            include!(concat!($folder, "/tree.rs"));

            #[test]
            fn with_a_tree() {
                let text = "let a = b - [c, 'd']: e; # f\n".repeat(40);
                let mut tree: opgen_runtime::Tree<ast::File> = FileParser::new().parse_tree(&text);
                tree.edit(4..5, "mut g");
                assert_eq!(tree.syntax().to_string(), tree.text());
                assert_eq!((tree.errors().len(), tree.root().items().count()), (0, 40));
                let stat = tree.root().items().next().unwrap();
                assert_eq!(stat.mode().syntax().to_string() + stat.name().text(), "mutg");
                let ast::Expr::Binary(binary) = stat.value() else { panic!() };
                let ast::Expr::List(list) = binary.rhs() else { panic!() };
                assert_eq!((list.items().count(), binary.op().kind().name()), (2, "\"-\""));
                assert_eq!(list.label().unwrap().kind(), SyntaxKind::NAME);
                let tokens = tree.syntax().children_with_tokens().map(|child| child.kind());
                let comments = tokens.filter(|&kind| kind.is_skip() && kind == SyntaxKind::COMMENT);
                assert_eq!(comments.count(), 40);
            }

            #[test]
            fn with_repairs() {
                let (parser, text) = (FileParser::new(), "let a = b\nlet c = = d;\nlet e = 'f;");
                let errors = parser.errors(text);
                let valid = "let a = b;\nlet c = d;\nlet e = 'f';";
                assert_eq!(opgen_runtime::repaired(text, &errors), valid);
                let repair = errors[0].repair().unwrap();
                assert_eq!((repair.span(), repair.inserted()), (9..9, &["\";\""][..]));
                assert_eq!(Vec::from_iter(repair.edits()), [(9..9, ";")]);
                assert_eq!(parser.parse_tree(text).errors()[0].repair(), Some(repair));
                assert_eq!(parser.expected_at(text, 16), ["\"=\""]);
                assert_eq!(parser.tokens(text).nth(4), Some(("\"let\"", 10..13)));
            }
        }
    };
}

tree_program!(tree_checked_in, "format3");
tree_program!(tree_generated_now, env!("OUT_DIR"));
