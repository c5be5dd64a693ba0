//! The generated parser inside a hand-written one, on text.

opgen_macros::opgen! {
    token NUM: i32 = r"[0-9]+";
    pub Sum: (i32, std::ops::Range<usize>) = {
        a:Sum "+" b:Product => (a.0 + b.0, span),
        Product,
    }
    Product: (i32, std::ops::Range<usize>) = {
        left { a:Product "*" b:Product => (a.0 * b.0, span) }
        "(" Sum ")",
        n:NUM => (n, span),
    }
}

#[test]
fn a_prefix_ends_at_its_last_token() {
    let prefix =
        |text, at| SumParser::new().parse_prefix(text, at).map(|(value, end)| (value.0, end));
    for text in ["if 1 + 2 * 3 then", "if 1 + 2 * 3 )", "if 1 + 2 * 3 4", "if 1 + 2 * 3 "] {
        assert_eq!(prefix(text, 2).unwrap(), (7, 12), "{text}");
    }
    assert_eq!(prefix("if 1 + then", 2).unwrap_err().span(), 7..8);
    assert_eq!(prefix("if (1 then", 2).unwrap_err().expected(), ["\"+\"", "\"*\"", "\")\""]);
}

#[test]
fn the_host_can_hand_in_the_first_operand() {
    let after = |text| SumParser::new().parse_after((5, 1..5), 1..5, text).unwrap();
    assert_eq!(after(" five * 2 + 1; rest"), ((11, 1..13), 13));
    assert_eq!(after(" five; rest"), ((5, 1..5), 5));
}
