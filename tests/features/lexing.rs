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

/// The grammar has operators, so a scout finds its tokens, 64 bytes at a time.
mod scouted {
    fn comment(rest: &str) -> Option<usize> {
        rest.find("*)").map(|at| at + 2)
    }

    opgen_macros::opgen! {
        option parallel;
        skip r" +";
        skip r"\(\*" scan comment;
        token NEWLINE = r"\n";
        soft NEWLINE as skip;
        token NUM: usize = r"[0-9]+(\.[0-9]+)?" => text.len();
        token NAME = r"[a-zé][a-zé0-9]*";
        soft "by" as NAME;
        token COUNTED: usize = r"#" take => (100, 2 + usize::from(rest.as_bytes()[1] - b'0'));
        pub Lines: Vec<usize> = { Line* }
        Line: usize = { value:Expr NEWLINE => value, @error NEWLINE => 0 }
        pub Expr: usize = {
            left { a:Expr "<=" b:Expr => a + 2 * b, a:Expr "<" b:Expr => a + 3 * b }
            left { a:Expr "by" b:Expr => a * b }
            name:NAME => name.len(),
            NUM | COUNTED,
        }
    }

    /// Spaces and names of every length put each token across the border of a block.
    #[test]
    fn each_kind_of_token_is_read_wherever_it_lies_in_a_block() {
        let line = "<=12.5 by by<\n#3a b(* 1 + x *)<=aé1";
        for length in 1..140 {
            let fillers = [(" ".repeat(length) + "x", 1), ("x".repeat(length), length)];
            for (filler, first) in fillers {
                let wanted = first + 2 * 4 * 2 + 3 * 100 + 2 * 4;
                let one = format!("{filler}{line}");
                assert_eq!(parse_expr(&one).unwrap(), wanted);
                let prefix = ExprParser::new().parse_prefix(&format!("{one} 7"), 0);
                assert_eq!(prefix.unwrap(), (wanted, one.len()));

                let parser = LinesParser::new().piece_size(50);
                assert_eq!(
                    parser.parse_parallel(&format!("{one}\n").repeat(3)).unwrap(),
                    [wanted; 3]
                );
                let recovered = parser.parse_recovering(&format!("{filler} < ) 1\n{one}\n"));
                assert_eq!(recovered.value, Some(vec![0, wanted]));
            }
        }
    }
}

/// After each `-` the automaton is at its start again, in the middle of a token.
mod back_to_the_start {
    opgen_macros::opgen! {
        skip none;
        token PATH = r"([a-z]+-)*[0-9]";
        pub Chain: String = {
            left { a:Chain sign:PATH b:Chain => format!("({a} {sign} {b})") }
            path:PATH => path.into(),
        }
    }

    #[test]
    fn the_first_byte_tells_only_the_first_step() {
        assert_eq!(parse_chain("ab-12c-d-3").unwrap(), "(ab-1 2 c-d-3)");
    }
}
