//! Skips with a name or an action.

use crate::steps::assert_linear;

mod block {
    opgen_macros::opgen! {
        context log: &mut Vec<String>;
        skip r"[ ]+";
        skip LINE = r"#[^\n]*" => log.push(format!("{text}@{}", span.start));
        skip BLOCK = nested "/*" "*/" => {
            if text.contains('!') { fail_at!(span.start..span.start + 2, "loud") }
            log.push(format!("{text}@{}", span.start))
        };
        skip QUIET = r"~+";
        token NEWLINE = r"\n";
        token NUM: u8 = r"[0-9]+";
        token STRING = r"'[^']*'";
        token RAW: () = r"<" take => ((), rest.find('>').map_or(1, |at| at + 1));
        soft NEWLINE, RAW as skip;

        pub Block: usize = { all:Statement* => all.len() }
        Statement: () = { Sum ";" => log.push(";".into()), @error ";" => log.push("?".into()) }
        pub Sum: () = { left { Sum "+" Sum => () } NUM => (), STRING => (), "(" Sum ")" => () }
    }
}

fn logged(parse: impl FnOnce(&mut Vec<String>)) -> String {
    let mut log = Vec::new();
    parse(&mut log);
    log.join(" ")
}

#[test]
fn actions_run_in_the_order_of_the_text() {
    let text = "#a\n1 /*b/*c*/*/+'#d' <#e> ~ #f\n;/*g*/2;#h";
    let log = logged(|log| assert_eq!(block::parse_block(text, log).unwrap(), 2));
    assert_eq!(log, "#a@0 /*b/*c*/*/@5 #f@28 ; /*g*/@32 ; #h@39");
    assert_eq!(logged(|log| _ = block::parse_block("\u{feff}#a", log)), "#a@3");
}

#[test]
fn tokens_lists_the_skips_with_a_name() {
    let text = "#a\n1 ~ <#b> ? /*c*/";
    let tokens = block::SumParser::new().tokens(text).map(|(name, span)| (name, &text[span]));
    assert_eq!(
        Vec::from_iter(tokens),
        [("LINE", "#a"), ("NUM", "1"), ("QUIET", "~"), ("@error", "?"), ("BLOCK", "/*c*/")]
    );
    assert!(block::SumParser::new().expected_after("1 /*a*/").unwrap().contains(&"\"+\""));
}

#[test]
fn a_growing_stack_runs_no_action_twice() {
    let text = "/**/(".repeat(3000) + "1" + &")".repeat(3000);
    let mut log = Vec::new();
    block::parse_sum(&text, &mut log).unwrap();
    assert_eq!(log, Vec::from_iter((0..3000).map(|index| format!("/**/@{}", 5 * index))));
}

#[test]
fn a_prefix_leaves_the_skips_after_it_to_the_caller() {
    let text = "/*a*/1/*b*/+2 /*c*/ 3 /*d*/";
    let log = logged(|log| {
        let parser = block::SumParser::new();
        assert_eq!(parser.parse_prefix(text, 0, log).unwrap().1, 13);
        log.push("|".into());
        assert_eq!(parser.parse_prefix(text, 13, log).unwrap().1, 21);
    });
    assert_eq!(log, "/*a*/@0 /*b*/@6 | /*c*/@14");
}

#[test]
fn a_failed_action_ends_a_parse_but_spoils_nothing_under_recovery() {
    let text = "1 /*!*/; + ; 2; /*!*/";
    assert_eq!(block::parse_block(text, &mut Vec::new()).unwrap_err().span(), 2..4);
    let mut log = Vec::new();
    let outcome = block::BlockParser::new().parse_recovering(text, &mut log);
    assert_eq!(Vec::from_iter(outcome.errors.iter().map(|error| error.span().start)), [2, 9, 16]);
    assert_eq!((outcome.value, log.join("")), (Some(3), ";?;".into()));
}

#[test]
fn recovery_runs_each_action_once_whatever_it_throws_away() {
    let tokens = ["1 ", "300 ", "+", ";", ";", "(", ")", "?", "'#/*x*/'", "<#/*x*/>", "\n", "~"];
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let (mut text, mut wanted) = (String::new(), Vec::new());
        for _ in 0..rng.usize(..24) {
            let Some(comment) = ["#;(", "/*'/*)*/*/"].get(rng.usize(..6)) else {
                text += rng.choice(tokens).unwrap();
                continue;
            };
            wanted.push(format!("{comment}@{}", text.len()));
            text += &comment.replace('(', "(\n");
        }
        let mut log = Vec::new();
        block::BlockParser::new().parse_recovering(&text, &mut log);
        log.retain(|entry| entry.contains('@'));
        assert_eq!(log, wanted, "{text:?}");
    }
}

#[test]
fn finding_the_skips_is_linear() {
    for piece in ["/**/", "/* ", "1 /*a*/ (#b\n", "+ /*a*/;"] {
        assert_linear(piece, 2000, |count| {
            let text = piece.repeat(count);
            let parser = block::BlockParser::new().max_depth(usize::MAX);
            (parser.parse_recovering(&text, &mut Vec::new()), parser.tokens(&text).count())
        });
    }
}

#[test]
fn white_space_and_a_skip_with_no_name_can_have_actions() {
    opgen_macros::opgen! {
        option precedence_functions;
        generic T: Extend<usize>;
        context widths: &mut T;
        skip r"\s+" => widths.extend([text.len()]);
        token NUM: u32 = r"[0-9]+";
        pub Sum: u32 = { left { a:Sum "+" b:Sum => a + b } NUM }
    }
    let mut widths = Vec::new();
    assert_eq!(parse_sum(" 1  +2   ", &mut widths).unwrap(), 3);
    assert_eq!(widths, [1, 2, 3]);
    assert_eq!(SumParser::new().tokens(" 1 ").count(), 1);
}
