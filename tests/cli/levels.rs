//! Named levels, and `E@level` against precedence climbing on random tables of operators.

use crate::codes;
use fastrand::Rng;
use opgen_tests::command::{diagnostics, errors, groupings};
use opgen_tests::seeds;

const OPERATORS: [&str; 6] = ["+", "*", "^", "!", "~", "%"];

/// Level `n` has the operator `OPERATORS[n]`, and there is one more form of operand:
/// `[ E@floor closer ]`, where the closer is looser than the floor if it is an operator.
struct Table {
    kinds: Vec<&'static str>,
    floor: usize,
    closer: &'static str,
}

impl Table {
    fn new(rng: &mut Rng) -> Self {
        let kind = |_| rng.choice(["left", "right", "nonassoc", "prefix", "postfix"]).unwrap();
        let kinds = Vec::from_iter((0..OPERATORS.len()).map(kind));
        let floor = rng.usize(..kinds.len());
        let closer = OPERATORS[..floor].get(rng.usize(..=floor)).unwrap_or(&";");
        Self { kinds, floor, closer }
    }

    fn grammar(&self) -> String {
        let level = |(index, &kind): (usize, &&str)| {
            let left = if kind == "prefix" { "" } else { "E" };
            let right = if kind == "postfix" { "" } else { "E" };
            format!("{kind} l{index} {{ {left} {:?} {right} }}\n", OPERATORS[index])
        };
        let levels = String::from_iter(self.kinds.iter().enumerate().map(level));
        format!(r#"pub E = {{ {levels} "[" E@l{} {:?} "]", "x" }}"#, self.floor, self.closer)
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
    fn climb(&self, rest: &mut &[&str], least: usize) -> Option<String> {
        let mut left = match *rest.split_off_first()? {
            "x" => "x".to_string(),
            "[" => {
                if self.level(rest.first()).is_some_and(|(level, _)| level < self.floor) {
                    return None;
                }
                let inner = self.climb(rest, self.floor)?;
                *rest = rest.strip_prefix(&[self.closer, "]"])?;
                format!("([ {inner} {} ])", self.closer)
            }
            operator => {
                let (level, _) = self.level(Some(&operator)).filter(|found| found.1 == "prefix")?;
                format!("({operator} {})", self.climb(rest, level)?)
            }
        };
        let mut last = None;
        while let Some((level, kind)) = self.level(rest.first())
            && level >= least
            && kind != "prefix"
        {
            let operator = rest.split_off_first()?;
            left = match kind {
                "nonassoc" if last == Some(level) => return None,
                "postfix" => format!("({left} {operator})"),
                "right" => format!("({left} {operator} {})", self.climb(rest, level)?),
                _ => format!("({left} {operator} {})", self.climb(rest, level + 1)?),
            };
            last = Some(level);
        }
        Some(left)
    }
}

#[test]
fn an_operand_at_a_level_is_what_precedence_climbing_parses_from_there() {
    let mut accepted = 0;
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let table = Table::new(rng);
        let inputs = Vec::from_iter((0..60).map(|_| {
            let mut tokens = Vec::new();
            table.input(rng, 0, &mut tokens);
            tokens
        }));
        let texts = Vec::from_iter(inputs.iter().map(|tokens| tokens.join(" ")));
        for (tokens, found) in inputs.iter().zip(groupings(&table.grammar(), &texts)) {
            let rest = &mut &tokens[..];
            let wanted = table.climb(rest, 0).filter(|_| rest.is_empty());
            let found = Some(found).filter(|found| !found.starts_with("error"));
            assert_eq!(found, wanted, "`{}`\n{}", tokens.join(" "), table.grammar());
            accepted += usize::from(wanted.is_some() && tokens.contains(&"["));
        }
    }
    assert!(accepted > 1_000, "{accepted}");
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
