//! `apart` and `strict` in generated parsers.

macro_rules! operators {
    ($($rest:tt)*) => {
        opgen_macros::opgen! {
            $($rest)*
            token N = r"[a-z]";
            apart bit from sum;
            E: String = {
                strict prefix { "not" a:E => format!("(not {a})") }
                strict postfix { a:E "isnull" => format!("({a} isnull)") }
                left bit { a:E "&" b:E => format!("({a} & {b})") }
                left sum { a:E "+" b:E => format!("({a} + {b})") }
                left { a:E b:E => format!("({a} {b})") }
                n:N => n.into(),
                "(" E ")",
            }
        }
    };
}

mod plain {
    operators! {
        pub File: Vec<String> = { Line* }
        Line: String = { E ";", @error ";" => "?".into() }
    }
}
mod compared {
    // With `Line*` beside juxtaposition there would be no functions.
    operators! {
        option precedence_functions;
        pub File: Vec<String> = { () => Vec::new(), all:File one:E ";" => [all, vec![one]].concat() }
    }
}
mod parallel {
    operators! {
        option parallel;
        pub File: Vec<String> = { Line* }
        Line: String = { E ";" }
    }
}

fn in_pieces(text: &str) -> Result<Vec<String>, opgen_runtime::ParseError> {
    parallel::FileParser::new().piece_size(3).parse_parallel(text)
}

#[test]
fn a_mixture_is_refused_at_its_operator_with_exactly_what_could_stand_there() {
    for parse in [plain::parse_file, compared::parse_file, in_pieces] {
        assert_eq!(parse("not (a & b) + c isnull;").unwrap(), ["(not (((a & b) + c) isnull))"]);
        for (text, at, message, expected) in [
            ("a & b + c;", 6, "`&` and `+` need parentheses", r#"N ";" "isnull" "&" "(""#),
            ("a + not b;", 4, "`not` needs parentheses here", r#"N "(""#),
            ("f not b;", 2, "`not` needs parentheses here", r#"N ";" "isnull" "&" "+" "(""#),
            ("a isnull + b;", 9, "the operand before `+` needs parentheses", r#"";" "isnull""#),
            ("a & + c;", 4, "expected N or `(`, found `+`", r#"N "(""#),
        ] {
            let error = parse(text).unwrap_err();
            assert_eq!((error.span().start, error.to_string().as_str()), (at, message), "{text}");
            assert_eq!(error.expected().join(" "), expected, "{text}");
        }
    }
}

#[test]
fn recovery_prefixes_and_completion_know_of_it() {
    let parser = plain::FileParser::new();
    assert_eq!(
        parser.parse_recovering("a & b + c; d; e isnull + f;").value.unwrap(),
        ["?", "d", "?"]
    );
    assert_eq!(parser.parse_prefix("a; + b", 0).unwrap().1, 2);
    assert_eq!(parser.expected_after("a +").unwrap(), ["N", "\"(\""]);
}
