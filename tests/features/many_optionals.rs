//! Alternatives with too many combinations to write out, beside every other feature.

use opgen_runtime::ErrorKind;
use std::ops::Range;

#[test]
fn values_spans_and_the_order_of_actions_are_those_of_any_alternative() {
    type Clauses<'a> = (Option<&'a str>, Vec<u8>, u8, (Option<u8>, Range<usize>), i8, Range<usize>);
    opgen_macros::opgen! {
        context log: &mut Vec<(&'static str, usize)>;
        token NUM: u8 = r"[0-9]+";
        pub Query: Clauses<'_> = {
            mode:("all" "of" | "any")? items:NUM **? "," limit:Limit skip:Spanned<("skip" NUM)?>
                way:Way "a"? "b"? "c"? "d"? "e"? "f"? "g"? "h"? "i"? "j"? Last
                => (mode, items, limit, skip, way, span),
        }
        Limit: u8 = { "limit" NUM, () => { log.push(("no limit", span.start)); 99 } }
        Last = { () => log.push(("last", span.start)) }
        #[inline] Way: i8 = { "up" => { log.push(("up", span.start)); 1 }, "down" => -1, () => 0 }
    }
    let log = &mut Vec::new();
    let query = parse_query(" all  of 1, 2,  up c j ", log).unwrap();
    assert_eq!(query, (Some("all  of"), vec![1, 2], 99, (None, 16..16), 1, 1..22));
    assert_eq!(*log, [("no limit", 16), ("last", 22), ("up", 16)]);
    let query = parse_query("limit 7 skip 3 down", log).unwrap();
    assert_eq!(query, (None, vec![], 7, (Some(3), 8..14), -1, 0..19));
    assert_eq!(parse_query("5", log).unwrap(), (None, vec![5], 99, (None, 1..1), 0, 0..1));
    assert_eq!(parse_query("", log).unwrap(), (None, vec![], 99, (None, 0..0), 0, 0..0));
    assert_eq!(parse_query("h b", log).unwrap_err().expected(), ["\"i\"", "\"j\"", "$"]);
}

macro_rules! statements {
    ($($option:tt)*) => {
        opgen_macros::opgen! {
            $($option)*
            token NAME = r"[a-z]+";
            token NUM: u32 = r"[0-9]+";
            soft "by" as NAME;
            pub File: Vec<Option<u32>> = { Stat* }
            Stat: Option<u32> = {
                "sum" NAME? a:("a" Sum)? b:("by" Sum)? c:("c" Sum)? d:("d" Sum)? e:("e" Sum)? ";"
                    => Some([a, b, c, d, e].into_iter().flatten().try_fold(0, u32::checked_add).ok_or("too large")?),
                @error ";" => None,
            }
            Sum: u32 = { left { a:Sum "+" b:Sum => a + b } NUM, "(" s:Stat ")" => s.unwrap_or(0) }
        }
    };
}

#[test]
fn a_failed_action_comes_before_a_later_mistake_and_recovery_keeps_the_rest() {
    statements!();
    let error = parse_file("sum a 4294967295 e 1; ?").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::User, 0..21));
    let text =
        "sum x by 1 + 2 d 4; ? ; sum a 4294967295 c 1; sum c (sum e 5;) e 1; sum d 1 a 2; sum;";
    let outcome = FileParser::new().parse_recovering(text);
    assert_eq!(outcome.value.unwrap(), [Some(7), None, None, Some(6), None, Some(0)]);
    assert_eq!(Vec::from_iter(outcome.errors.iter().map(|error| error.span().start)), [20, 24, 76]);
    assert_eq!(
        FileParser::new().parse_prefix("sum a 1; sum e 2; ?", 0).unwrap(),
        (vec![Some(1), Some(2)], 17)
    );
}

#[test]
fn threads_and_precedence_functions_give_the_same() {
    mod parallel {
        statements!(option parallel;);
    }
    mod compared {
        statements!(option precedence_functions;);
    }
    let text = "sum x a 1 + 2 d (sum by 3 e 4;); sum; sum c 5;".repeat(40);
    let wanted = [Some(10), Some(0), Some(5)].repeat(40);
    assert_eq!(compared::parse_file(&text).unwrap(), wanted);
    assert_eq!(compared::parse_file("sum e 1 a").unwrap_err().expected(), ["\";\"", "\"+\""]);
    for size in [1, 5, 17, 100] {
        assert_eq!(
            parallel::FileParser::new().piece_size(size).parse_parallel(&text).unwrap(),
            wanted
        );
    }
}
