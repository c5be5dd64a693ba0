//! What real lexers need.

mod soft {
    opgen_macros::opgen! {
        token NAME = r"[a-z]+";
        soft "type", "is" as NAME;
        pub Item: String = {
            "type" name:NAME => format!("declare {name}"),
            "let" a:NAME "is" b:NAME => format!("{a} = {b}"),
        }
    }

    #[test]
    fn a_soft_keyword_is_a_name_where_it_cannot_stand() {
        assert_eq!(parse_item("type type").unwrap(), "declare type");
        assert_eq!(parse_item("let is is is").unwrap(), "is = is");
        assert_eq!(parse_item("type let").unwrap_err().span(), 5..8);
        assert_eq!(
            parse_item("type a type").unwrap_err().to_string(),
            "expected end of input, found `type`"
        );
    }
}

mod scanned {
    fn nested_comment(rest: &str) -> Option<usize> {
        let mut depth = 0;
        let mut at = 0;
        while at == 0 || depth > 0 {
            match rest.as_bytes().get(at..at + 2)? {
                b"(*" => (depth, at) = (depth + 1, at + 2),
                b"*)" => (depth, at) = (depth - 1, at + 2),
                _ => at += 1,
            }
        }
        Some(at)
    }

    fn counted(rest: &str) -> Option<usize> {
        Some(2 + usize::from(rest.as_bytes()[0] - b'0'))
    }

    opgen_macros::opgen! {
        skip r" ";
        skip r"\(\*" scan nested_comment;
        token COUNTED = r"[0-9]:" scan counted;
        token REST: &str = r"#" take => (&rest[1..], rest.len());
        pub Texts: Vec<&str> = { (COUNTED | REST)* }
    }

    #[test]
    fn the_users_function_decides_where_a_token_ends() {
        assert_eq!(parse_texts("3:a b (* (* *) *) 0: #x y").unwrap(), ["3:a b", "0:", "x y"]);
    }

    #[test]
    fn a_scan_that_fails_or_gives_an_impossible_length_is_an_error() {
        for input in ["0: (* (* *)", "0: 9:a", "0: 1:é"] {
            assert_eq!(parse_texts(input).unwrap_err().span().start, 3, "{input}");
        }
    }
}

mod lines {
    opgen_macros::opgen! {
        token NUM: u32 = r"[0-9]+";
        token NEWLINE = r"\r?\n";
        soft NEWLINE as skip;
        pub Lines: Vec<u32> = { Sum **? NEWLINE }
        Sum: u32 = { left { a:Sum "+" b:Sum => a + b } "(" Sum ")" | NUM }
    }

    #[test]
    fn a_line_break_counts_where_it_can_end_a_line() {
        assert_eq!(parse_lines("\n1 + \n 2 \r\n\n(3\n+ 4)\n").unwrap(), [3, 7]);
        assert_eq!(parse_lines("1\n+ 2").unwrap_err().span(), 2..3);
    }
}

mod tight {
    opgen_macros::opgen! {
        skip none;
        token COMMENT = r"(?s)/\*.*?\*/";
        pub Marks: usize = { marks:("/" | "*" | "x")* => marks.len(), all:COMMENT+ => all.len() }
    }

    #[test]
    fn nothing_is_skipped_and_a_lazy_pattern_ends_early() {
        assert_eq!(parse_marks("/* a *//* b */").unwrap(), 2);
        assert_eq!(parse_marks("x x").unwrap_err().span(), 1..2);
    }

    #[test]
    fn many_unclosed_comments_take_linear_time() {
        assert_eq!(parse_marks(&"/*x".repeat(200_000)).unwrap(), 600_000);
    }
}
