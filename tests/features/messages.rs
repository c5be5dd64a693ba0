//! What the people who type the input are told.

opgen_macros::opgen! {
    token NUM as "a number" = r"[0-9]+";
    token HEX as "a number" = r"0x[0-9a-f]+";
    token STRING: () = r#""[^"]*""# => {
        if let Some(at) = text.find("\\q") {
            fail_at!(span.start + at..span.start + at + 2, "no such escape");
        }
    };
    pub Expr as "an expression" = {
        nonassoc { Expr ("<" | ">") Expr }
        left { Expr ("+" | "-" | "*" | "/") Expr }
        prefix { "-" Expr }
        "[" Expr ** "," "]",
        "#" (NUM | HEX),
        NUM | HEX | STRING
    }
}

fn message(input: &str) -> String {
    parse_expr(input).unwrap_err().to_string()
}

#[test]
fn messages_are_short() {
    assert_eq!(message("1 +"), "expected an expression, found end of input");
    assert_eq!(message("[*"), "expected an expression or `]`, found `*`");
    assert_eq!(message("[1, 2"), "expected `,`, `]` or an operator, found end of input");
    assert_eq!(message("# +"), "expected a number, found `+`");
    assert_eq!(message("1 < 2 < 3"), "`<` does not chain");
    assert_eq!(message("1 < 2 > 3"), "`>` does not chain with `<`");
    assert_eq!(parse_expr("[1, 2").unwrap_err().expected().len(), 8);
}

#[test]
fn an_unclosed_bracket_is_pointed_at() {
    let source = "[[1],\n 2";
    let error = parse_expr(source).unwrap_err();
    assert_eq!(error.unclosed(), Some(0..1));
    assert!(error.snippet(source).to_string().contains("1 | [[1],\n  | - this is not closed"));
    assert_eq!(parse_expr("[1] +").unwrap_err().unclosed(), None);
}

#[test]
fn an_action_fails_at_a_span_of_its_own() {
    let error = parse_expr(r#"1 + "ab\qc""#).unwrap_err();
    assert_eq!((error.span(), error.to_string().as_str()), (7..9, "no such escape"));
}

mod comparisons {
    opgen_macros::opgen! {
        skip r"#[^\n]*";
        pub Test = {
            prefix { "!" Test }
            nonassoc { Test ("<" | "!" "~") Test@sum }
            left sum { Test "+" Test }
            "a",
        }
    }
}

#[test]
fn a_missing_operand_is_no_chain() {
    let message = |input| comparisons::parse_test(input).unwrap_err().to_string();
    assert_eq!(message("a<!a"), "expected `a`, found `!`");
    assert_eq!(message("a<a!~a"), "`!` does not chain with `<`");
    assert_eq!(self::message("1 < < 2"), "expected an expression, found `<`");
}

#[test]
fn a_space_tells_that_the_default_skip_is_replaced() {
    let error = comparisons::parse_test("a +a").unwrap_err();
    assert_eq!((error.kind(), error.span()), (opgen_runtime::ErrorKind::InvalidToken, 1..2));
    assert!(error.to_string().ends_with(r#"to skip white space add `skip r"\s+";`"#), "{error}");
}
