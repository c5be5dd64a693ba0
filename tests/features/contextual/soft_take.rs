//! A soft `take` or `scan` token has its own length, also where it cannot stand.

use opgen_runtime::ErrorKind;

/// The length of a line break and of the bodies that are `waiting` for it.
fn bodies(waiting: &mut Vec<String>, rest: &str) -> Result<usize, &'static str> {
    waiting.drain(..).try_fold(1, |at, tag| {
        let body = rest[at..].find(&format!("{tag}\n")).ok_or("not closed")?;
        Ok(at + body + tag.len() + 1)
    })
}

mod heredocs {
    opgen_macros::opgen! {
        use super::bodies;
        context waiting: &mut Vec<String>;
        token NAME = r"[a-z]+";
        token DOC: () = r"<<[A-Z]+" => waiting.push(text[2..].into());
        token NL: () = r"\n" take => ((), bodies(waiting, rest)?);
        soft NL as skip;
        pub File: Vec<&str> = { Call **? NL }
        Call: &str = { name:NAME "(" Argument ** "," ")" => name, @error => "?" }
        Argument = { DOC, NAME, "!" => Err("fails")? }
    }
}

fn quoted(rest: &str) -> Option<usize> {
    rest[1..].find('\'').map(|at| at + 2)
}

mod notes {
    opgen_macros::opgen! {
        use super::quoted;
        option parallel;
        token NAME = r"[a-z]+";
        token NOTE: () = r"<" take => ((), rest.find('>').map_or(0, |at| at + 1));
        token ASIDE = r"'" scan quoted;
        token LABEL: () = r"\[" take => ((), rest.find(']').map_or(0, |at| at + 1));
        soft NOTE, ASIDE as skip;
        soft LABEL as NAME;
        pub Sums: Vec<&str> = { Sum* }
        Sum: &str = { (NOTE | ASIDE | LABEL)? NAME "+" last:NAME ";" => last }
    }
}

#[test]
fn a_skipped_line_break_takes_its_heredocs() {
    let calls = |text| heredocs::parse_file(text, &mut Vec::new());
    assert_eq!(calls("f(<<A, <<B)\n$\nA\n$\nB\ng(x)").unwrap(), ["f", "g"]);
    assert_eq!(calls("f(<<A,\n$\nA\nx)\ng(x)").unwrap(), ["f", "g"]);
    let error = calls("f(<<A,\n$").unwrap_err();
    assert_eq!((error.to_string().as_str(), error.span()), ("not closed", 6..7));
}

#[test]
fn recovery_does_not_read_a_skipped_body_again() {
    for (input, value, errors) in [
        ("f(<<A,\n$\ng(x)\nA\n, x)\nh(x)", &["?", "h"][..], 1),
        ("f(<<A,\n$\nA\n!)\nh(x)", &["?", "h"], 1),
        ("f(<<A, !,\n$\nA\nx)\nh(x)", &["?", "h"], 1),
        ("f(<<A,\nx)\nh(x)", &["?", "h"], 1),
    ] {
        let recovered = heredocs::FileParser::new().parse_recovering(input, &mut Vec::new());
        assert_eq!(recovered.value.as_deref(), Some(value), "{input:?}");
        assert_eq!(recovered.errors.len(), errors, "{input:?}");
    }
}

#[test]
fn recovery_measures_a_soft_token_once() {
    opgen_macros::opgen! {
        context seen: &mut Vec<usize>;
        token NAME = r"[a-z]+";
        token NOTE: () = r"%" take => { seen.push(span.start); ((), 2) };
        token NEVER: () = r"&" take => { seen.push(span.start); ((), 0) };
        token LABEL: () = r"\$" take => { seen.push(span.start); ((), 2) };
        soft NOTE, NEVER as skip;
        soft LABEL as NAME;
        pub Program: usize = { all:Stat* => all.len() }
        Stat = { NAME "=" Value ";", "#" (NOTE | NEVER | LABEL), @error ";" }
        Value = { NAME, "!" "!"? => Err("fails")? }
    }
    for input in ["a %; %; a; a = $;;", "a = ! %; %; ; %; a = a;", "a $; ; a = a;", "a & ; a = a;"]
    {
        let mut seen = Vec::new();
        let recovered = ProgramParser::new().parse_recovering(input, &mut seen);
        let soft = Vec::from_iter(input.match_indices(['%', '&', '$']).map(|found| found.0));
        assert_eq!((seen, recovered.errors.len(), recovered.value), (soft, 1, Some(2)), "{input}");
    }
}

mod failing {
    opgen_macros::opgen! {
        token NAME = r"[a-z]+";
        token NUM: u8 = r"[0-9]+" => text.parse().map_err(|_| "too large")?;
        token NOTE: () = r"%" take => ((), if rest.starts_with("%?") { Err("bad note")? } else { 2 });
        token RAW: () = r"<" take => ((), rest.find('>').ok_or("open")? + 1);
        soft NOTE as skip;
        pub Program: Vec<&str> = { Stat* }
        Stat: &str = { "let" name:NAME "=" Value ++ "." ";" => name, "#" NOTE => "#", @error ";" => "?" }
        Value = { NUM, NAME, RAW }
    }

    /// The names of the statements, and each error with its start.
    pub fn recovered(input: &str) -> (String, Vec<String>) {
        let recovered = ProgramParser::new().parse_recovering(input);
        let errors =
            recovered.errors.iter().map(|error| format!("{}: {error}", error.span().start));
        (recovered.value.unwrap().join(" "), errors.collect())
    }
}

#[test]
fn a_failure_in_measuring_is_the_users_error() {
    let (value, errors) = failing::recovered("let a = 300 . %? ; let b = 1;");
    assert_eq!(value, "? b");
    assert_eq!(errors, ["8: too large", "14: bad note"]);
    let (value, errors) = failing::recovered("let a = 300; %? let b = 1; let c = 1;");
    assert_eq!(value, "? ? c");
    assert_eq!(errors, ["8: too large", "13: bad note"]);
}

#[test]
fn the_body_of_a_failed_token_has_no_errors_of_its_own() {
    for (input, value, errors) in [
        ("let a = <x y; let b = 1;", "? b", &["8: open"][..]),
        ("let a = <. $; let b = 1;", "? b", &["8: open"]),
        ("let a = 300 . <x y; let b = 1;", "? b", &["8: too large", "14: open"]),
        ("let a = <; let b = 1; let 1;", "? b ?", &["8: open", "26: expected NAME, found `1`"]),
        ("let a = <x; let 1;", "? ?", &["8: open", "16: expected NAME, found `1`"]),
    ] {
        let recovered = failing::recovered(input);
        assert_eq!(recovered.0, value, "{input}");
        assert_eq!(recovered.1, errors, "{input}");
    }
}

#[test]
fn every_way_to_parse_measures_it() {
    let parser = notes::SumsParser::new();
    let sum = "<;> a <b + c;> + 'd;' [e f]; ";
    assert_eq!(parser.parse(sum).unwrap(), ["[e f]"]);
    let many = sum.repeat(40);
    for size in [1, 7, 50] {
        assert_eq!(parser.piece_size(size).parse_parallel(&many).unwrap(), ["[e f]"; 40]);
    }
    assert_eq!(parser.parse_prefix("a + <;> b; )", 0).unwrap(), (vec!["b"], 10));
    assert_eq!(parser.expected_after("a <+> + [;]").unwrap(), ["\";\""]);
    let tokens = Vec::from_iter(parser.tokens("a <+> + [;]"));
    assert_eq!(tokens, [("NAME", 0..1), ("\"+\"", 6..7), ("NAME", 8..11)]);
}

#[test]
fn with_no_possible_length_it_is_no_token() {
    let parser = notes::SumsParser::new();
    for input in ["a < + b;", "a [ + b;"] {
        for error in [parser.parse(input).unwrap_err(), parser.expected_after(input).unwrap_err()] {
            assert_eq!((error.kind(), error.span()), (ErrorKind::InvalidToken, 2..3), "{input}");
        }
        assert_eq!(parser.tokens(input).nth(1), Some(("@error", 2..3)), "{input}");
    }
}

#[test]
fn tokens_does_not_name_what_it_cannot_measure() {
    let tokens = |text| Vec::from_iter(heredocs::FileParser::new().tokens(text));
    assert_eq!(tokens("f()\n")[3], ("@error", 3..4));
    assert_eq!(tokens("f(\n")[2], ("@error", 2..3));
    assert_eq!(notes::SumsParser::new().tokens("<").next(), Some(("@error", 0..1)));
}
