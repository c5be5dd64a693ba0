//! Named levels, and `E@level` against precedence climbing on random tables of operators.

use crate::codes;
use fastrand::Rng;
use opgen_tests::command::{diagnostics, errors, groupings, on_grammar};
use opgen_tests::seeds;

const OPERATORS: [&str; 6] = ["+", "*", "^", "!", "~", "%"];

/// Level `n` has the operator `OPERATORS[n]`, and there is one more form of operand:
/// `[ E@floor closer ]`, where the closer is looser than the floor if it is an operator.
struct Table {
    kinds: Vec<&'static str>,
    strict: Vec<usize>,
    /// Each pair with its looser level first.
    apart: Vec<(usize, usize)>,
    floor: usize,
    closer: &'static str,
}

impl Table {
    fn new(rng: &mut Rng) -> Self {
        let kind = |_| rng.choice(["left", "right", "nonassoc", "prefix", "postfix"]).unwrap();
        let kinds = Vec::from_iter((0..OPERATORS.len()).map(kind));
        let floor = rng.usize(..kinds.len());
        let closer = OPERATORS[..floor].get(rng.usize(..=floor)).unwrap_or(&";");
        Self { kinds, strict: Vec::new(), apart: Vec::new(), floor, closer }
    }

    /// One with some `strict` levels, and some that are `apart`.
    fn partial(rng: &mut Rng) -> Self {
        let levels = 0..OPERATORS.len();
        let pairs =
            levels.clone().flat_map(|tighter| (0..tighter).map(move |looser| (looser, tighter)));
        let apart = pairs.filter(|_| rng.usize(..6) == 0).collect();
        let strict = levels.filter(|_| rng.bool()).collect();
        Self { strict, apart, closer: ";", ..Self::new(rng) }
    }

    /// Whether a token of the level `next` may come after an operand of the operator of `own`.
    fn mixes(&self, own: Option<usize>, next: usize) -> bool {
        own.is_none_or(|own| !self.apart.contains(&(own.min(next), own.max(next))))
    }

    fn is_too_loose(&self, operand: usize, operator: usize) -> bool {
        self.strict.contains(&operand) && operand < operator
    }

    fn grammar(&self) -> String {
        let level = |(index, &kind): (usize, &&str)| {
            let left = if kind == "prefix" { "" } else { "E" };
            let right = if kind == "postfix" { "" } else { "E" };
            let strict = if self.strict.contains(&index) { "strict" } else { "" };
            format!("{strict} {kind} l{index} {{ {left} {:?} {right} }}\n", OPERATORS[index])
        };
        let levels = String::from_iter(self.kinds.iter().enumerate().map(level));
        let apart = self.apart.iter().map(|(one, other)| format!("apart l{one} from l{other};\n"));
        String::from_iter(apart)
            + &format!(r#"pub E = {{ {levels} "[" E@l{} {:?} "]", "x" }}"#, self.floor, self.closer)
    }

    /// Operands and operators in turns, with no regard for levels.
    fn input(&self, rng: &mut Rng, depth: usize, out: &mut Vec<&'static str>) {
        let mut due = true;
        for _ in 0..rng.usize(..9) {
            let level = rng.usize(..self.kinds.len());
            if due && self.kinds[level] != "prefix" {
                self.operand(rng, depth, out);
                due = false;
            } else if due == (self.kinds[level] == "prefix") {
                out.push(OPERATORS[level]);
                due = self.kinds[level] != "postfix";
            }
        }
        if due {
            self.operand(rng, depth, out);
        }
    }

    fn operand(&self, rng: &mut Rng, depth: usize, out: &mut Vec<&'static str>) {
        if depth > 1 || rng.usize(..2 + 2 * depth) > 0 {
            return out.push("x");
        }
        out.push("[");
        self.input(rng, depth + 1, out);
        out.extend([self.closer, "]"]);
    }

    fn level(&self, token: Option<&&str>) -> Option<(usize, &str)> {
        let level = OPERATORS.iter().position(|operator| Some(operator) == token)?;
        Some((level, self.kinds[level]))
    }

    /// The grouping of the operand at the start of `rest`, whose operators are at `least` or above.
    /// It is the last operand of the level `own`, if that is given.
    fn climb(&self, rest: &mut &[&str], least: usize, own: Option<usize>) -> Option<String> {
        let mut left = match *rest.split_off_first()? {
            "x" => "x".to_string(),
            "[" => {
                if self.level(rest.first()).is_some_and(|(level, _)| level < self.floor) {
                    return None;
                }
                let inner = self.climb(rest, self.floor, None)?;
                *rest = rest.strip_prefix(&[self.closer, "]"])?;
                format!("([ {inner} {} ])", self.closer)
            }
            operator => {
                let (level, _) = self.level(Some(&operator)).filter(|found| found.1 == "prefix")?;
                if own.is_some_and(|own| self.is_too_loose(level, own)) {
                    return None;
                }
                format!("({operator} {})", self.climb(rest, level, Some(level))?)
            }
        };
        let mut last = None;
        while let Some((level, kind)) = self.level(rest.first())
            && kind != "prefix"
        {
            if !self.mixes(own, level) {
                return None;
            } else if level < least {
                break;
            } else if last.is_some_and(|last| self.is_too_loose(last, level)) {
                return None;
            }
            let operator = rest.split_off_first()?;
            left = match kind {
                "nonassoc" if last == Some(level) => return None,
                "postfix" => format!("({left} {operator})"),
                "right" => format!("({left} {operator} {})", self.climb(rest, level, Some(level))?),
                _ => format!("({left} {operator} {})", self.climb(rest, level + 1, Some(level))?),
            };
            last = Some(level);
        }
        Some(left)
    }
}

/// Holds the parser of each table against climbing. Gives each input that they accept or refuse, the
/// latter only if the table would take it without `strict` and `apart`.
fn compare(tables: std::ops::Range<u64>, new: fn(&mut Rng) -> Table) -> Vec<(String, bool)> {
    let mut verdicts = Vec::new();
    for seed in tables {
        let rng = &mut Rng::with_seed(seed);
        let table = new(rng);
        let inputs = Vec::from_iter((0..60).map(|_| {
            let mut tokens = Vec::new();
            table.input(rng, 0, &mut tokens);
            tokens
        }));
        let texts = Vec::from_iter(inputs.iter().map(|tokens| tokens.join(" ")));
        let total =
            Table { kinds: table.kinds.clone(), strict: Vec::new(), apart: Vec::new(), ..table };
        for (tokens, found) in inputs.iter().zip(groupings(&table.grammar(), &texts)) {
            let [wanted, otherwise] = [&table, &total].map(|table| {
                let rest = &mut &tokens[..];
                table.climb(rest, 0, None).filter(|_| rest.is_empty())
            });
            let found = Some(found).filter(|found| !found.starts_with("error"));
            assert_eq!(found, wanted, "`{}`\n{}", tokens.join(" "), table.grammar());
            verdicts.extend(otherwise.map(|_| (tokens.join(" "), wanted.is_some())));
        }
    }
    verdicts
}

#[test]
fn an_operand_at_a_level_is_what_precedence_climbing_parses_from_there() {
    let verdicts = compare(seeds(150), Table::new);
    let accepted = verdicts.iter().filter(|(text, _)| text.contains('[')).count();
    assert!(accepted > 1_000, "{accepted}");
}

#[test]
fn strict_and_apart_refuse_what_precedence_climbing_does() {
    let verdicts = compare(seeds(150), Table::partial);
    let refused = verdicts.iter().filter(|verdict| !verdict.1).count();
    assert!(refused > 500 && verdicts.len() > refused + 2_000, "{refused} of {}", verdicts.len());
}

#[test]
fn strict_and_apart_add_no_state_and_show_in_the_table() {
    let grammar = |strict: &str, apart: &str| {
        format!(
            r#"{apart} pub E = {{
            {strict} prefix {{ "not" E }}
            {strict} postfix {{ E "isnull" }}
            left and {{ E "&" E }}
            left sum {{ E "+" E }}
            "x",
        }}"#
        )
    };
    let [plain, partial] = [grammar("", ""), grammar("strict", "apart and, sum;")];
    let states = |grammar| {
        on_grammar("check --format json", grammar, "").json()["summaries"][0]["states"]
            .as_u64()
            .unwrap()
    };
    assert_eq!(states(&plain), states(&partial));
    let table = on_grammar("table", &partial, "").out;
    assert!(table.contains("the levels are apart") && table.contains("by strict"), "{table}");
    assert!(table.contains("Precedence functions"), "{table}");
}

#[test]
fn what_apart_and_strict_cannot_do_is_an_error() {
    let levels = r#"pub E = { left a { E "+" E } left b { E "*" E } "x" }"#;
    for (grammar, message) in [
        (format!("apart a, c; {levels}"), "no level is named `c`"),
        (format!("apart a from b, a; {levels}"), "named twice"),
        (format!("apart a; {levels}"), "expected `,` or `from`"),
        (
            r#"pub E = { strict prefix { "not" E } prefix { "-" E } "x" }
               pub S = { "(" E ")", "(" "-" E ":" }"#
                .into(),
            "only one takes an operand of a `strict` level",
        ),
    ] {
        let found = errors(&grammar);
        assert!(found[0]["message"].as_str().unwrap().contains(message), "{found:?}");
    }
    let rules = r#"pub apart = { strict, immediate } strict = { "a" } immediate = { indentation } indentation = { "b" }"#;
    assert_eq!(groupings(rules, &["a", "b"]), ["a", "b"]);
}

#[test]
fn names_that_contradict_each_other_are_errors() {
    let rows = [
        (
            r#"pub E = { left a { E "+" E } left b { E "*" E } F } F = { left b {} left a {} "x" }"#,
            "circle",
        ),
        (r#"pub E = { left a { E "+" E } F } F = { right a { "-" E } "x" }"#, "`a`"),
        (r#"pub E = { left a { E "+" E } "(" E@b ")", "x" }"#, "`b`"),
        (r#"pub E = { left error { E "+" E } "x" }"#, "`error`"),
    ];
    for (grammar, name) in rows {
        let found = errors(grammar);
        assert!(found.len() == 1 && found[0]["message"].to_string().contains(name), "{found:?}");
    }
}

#[test]
fn a_repetition_that_can_never_repeat_gets_a_warning() {
    let grammar = r#"pub P = { Run+! } Run = { "a"+ }"#;
    assert_eq!(codes(&diagnostics(grammar)), ["dead-alternative"]);
}

#[test]
fn a_tail_that_would_lead_into_a_conflict_is_cut_off_with_a_warning() {
    let grammar = r#"pub E = { nonassoc { E "(" E E **? "d", E "+" E } "a" }"#;
    assert_eq!(errors(grammar), [] as [serde_json::Value; 0]);
    assert!(codes(&diagnostics(grammar)).contains(&"dead-alternative"));
    assert_eq!(groupings(grammar, &["a ( a"]), ["(a ( a)"]);
}
