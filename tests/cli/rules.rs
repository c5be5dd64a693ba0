//! Rules with parameters, inline rules, included files and attributes, through the command.

use crate::codes;
use opgen_tests::command::{diagnostics, errors, on_files, on_grammar};

#[test]
fn each_misuse_has_a_clear_error() {
    let rows = [
        (r#"pub P = { L<"a"> } L<X> = { X, "[" L<(X X)> "]" }"#, "endless-rule", "`L`"),
        (r#"pub P = { A } #[inline] A = { "a" B } #[inline] B = { "b", A }"#, "inline-cycle", "A"),
        (r#"pub P = { L<"a", "b"> } L<X> = { X }"#, "arguments", "`L`"),
        (r#"pub P = { L } L<X> = { X }"#, "arguments", "`L`"),
        (r#"pub P: u8 = { a:A "b" => a } #[inline] A: u8 = {}"#, "derives-nothing", "`A`"),
        (r#"include "none.opg"; pub P = { "a" }"#, "include", "none.opg"),
    ];
    for (grammar, code, word) in rows {
        let found = errors(grammar);
        assert_eq!(codes(&found), [code], "{grammar}");
        assert!(found[0]["message"].to_string().contains(word), "{found:?}");
    }
}

#[test]
fn the_habits_of_lalrpop_get_a_hint() {
    for (symbols, hint) in
        [("l:@L \"a\"", "Spanned<"), ("\"a\" @R", "Spanned<"), ("<a:P>", "`a:P`")]
    {
        let report = on_grammar("check", format!("pub P = {{ {symbols} => () }}"), "").err;
        assert!(report.contains(hint), "{report}");
    }
}

#[test]
fn a_file_is_included_once_by_a_path_from_the_file_that_names_it() {
    let files = [
        ("main.opg", r#"include "lib/list.opg"; include "lib/tokens.opg"; pub P = { List<N> }"#),
        ("lib/list.opg", r#"include "tokens.opg"; include "../main.opg"; List<X> = { X ++ "," }"#),
        ("lib/tokens.opg", r#"token N = r"[a-z]+"; token SPARE = r"[0-9]";"#),
    ];
    let output = on_files("parse --format parens", &files, "a, b");
    assert_eq!((output.out.as_str(), output.err.as_str()), ("(a , b)\n", ""));
}

#[test]
fn a_diagnostic_points_into_the_included_file_and_names_the_use() {
    let files = [
        ("main.opg", "include \"sum.opg\";\npub P = { Sum<\"x\"> }"),
        ("sum.opg", "\n\nSum<X> = { Sum<X> \"+\" Sum<X>, X }"),
    ];
    let report = on_files("check", &files, "").err;
    assert!(report.contains("sum.opg:3:12") && report.contains("main.opg:2:11"), "{report}");
    let json = on_files("check --format json", &files, "").json();
    assert_eq!(json["diagnostics"][0]["file"], "sum.opg");
}

#[test]
fn cfg_takes_its_features_and_names_from_the_command_line() {
    let grammar = r#"
        #[cfg(feature = "words")] token W = r"[a-z]+";
        pub E = {
            #[cfg(all(sums, not(feature = "off")))] left { E "+" E }
            #[cfg(feature = "words")] W,
            "1",
        }
    "#;
    let status =
        |options: &str, input| on_grammar(&format!("parse{options}"), grammar, input).status;
    assert_eq!([status("", "1"), status("", "a"), status("", "1+1")], [0, 1, 1]);
    assert_eq!(status(" --features x,words --cfg sums", "a+1"), 0);
    assert_eq!(status(" --features off,words --cfg sums", "a+1"), 1);
}

#[test]
fn what_would_have_no_effect_gets_a_warning() {
    assert_eq!(codes(&diagnostics(r#"#[inlined] pub P = { "a" }"#)), ["unknown-attribute"]);
    assert_eq!(codes(&diagnostics(r#"pub P = { a:"a", "b" }"#)), ["idle-binding"]);
    let outside = r#"extern T { END: u8 = T(n) } pub P: u8 = { END, @error n:END => n }"#;
    assert_eq!(codes(&diagnostics(outside)), ["recovery"]);
}
