//! Where `starlark_syntax` departs from the grammar of the specification. The README of the example
//! gives the reason for each.

use crate::verdict::{Difference, Side};
use std::ops::Range;

/// Text to put in place of some bytes.
pub type Edit = (Range<usize>, &'static str);

pub struct Departure {
    pub name: &'static str,
    pub example: &'static str,
    rule: Rule,
}

enum Rule {
    /// Only the peer takes it. The edit removes it, and then the verdicts must be alike.
    Takes(fn(&Difference) -> Option<Edit>),
    /// Only the example takes it.
    Refuses(fn(&Difference) -> bool),
    /// A check beyond the grammar, which is known by the peer's messages.
    Checks(&'static [&'static str]),
}

/// The name of the departure that explains a difference, and its edit if it has one.
pub fn explain(difference: &Difference) -> Option<(&'static str, Option<Edit>)> {
    DEPARTURES.iter().find_map(|departure| {
        let edit = match (&departure.rule, difference.refuser) {
            (Rule::Takes(mend), Side::Example) => Some(mend(difference)?),
            (Rule::Refuses(applies), Side::Peer) if applies(difference) => None,
            (Rule::Checks(messages), Side::Peer) if messages.contains(&&*difference.message) => {
                None
            }
            _ => return None,
        };
        Some((departure.name, edit))
    })
}

pub const DEPARTURES: &[Departure] = &[
    Departure { name: "An unknown escape", example: r"'\\ \d'", rule: Rule::Takes(unknown_escape) },
    Departure {
        name: "An escape above 127 in a string",
        example: r"'\200\xff'",
        rule: Rule::Takes(|at| at.mend(at.message.ends_with("is more than 127"), "?")),
    },
    Departure {
        name: "A float that is too large",
        example: "1e999",
        rule: Rule::Takes(|at| at.mend(at.message.ends_with("too large for a float"), "1.0")),
    },
    Departure { name: "A binary integer", example: "0b10", rule: Rule::Takes(binary_integer) },
    Departure {
        name: "A comma after the parameters of a lambda",
        example: "lambda a,: a",
        rule: Rule::Takes(|at| {
            let is_parameter = at.message.starts_with("expected a parameter");
            at.mend(is_parameter && at.text() == ":" && at.previous() == ",", "**_:")
        }),
    },
    Departure {
        name: "A tab between tokens",
        example: "a =\t1",
        rule: Rule::Refuses(|at| at.says("tabs are not allowed") && at.rest().starts_with('\t')),
    },
    Departure {
        name: "A name that is not ASCII",
        example: "é = 1",
        rule: Rule::Refuses(|at| {
            let is_letter = |first: char| first.is_alphabetic() && !first.is_ascii();
            at.says("invalid input") && at.rest().starts_with(is_letter)
        }),
    },
    Departure {
        name: "A bare tuple as a statement",
        example: "a, b",
        rule: Rule::Refuses(|at| {
            at.says("expected assignment operator") && at.outside_brackets().contains(&",")
        }),
    },
    Departure {
        name: "A bare tuple to loop over",
        example: "for a in b, c: pass",
        rule: Rule::Refuses(|at| {
            let head = at.outside_brackets();
            let is_operand = head.first() == Some(&"for") && head.contains(&"in");
            at.says("expected symbol ':'") && at.text() == "," && is_operand
        }),
    },
    Departure {
        name: "A tuple as an index, unless it is a plain pair",
        example: "a[b, c, d]",
        rule: Rule::Refuses(|at| {
            let goes_on = at.says("expected symbol ']'") && [",", ":"].contains(&at.text());
            let trails = at.says("expected expression") && at.text() == "]";
            (goes_on || trails)
                && at.in_bracket().starts_with(&["["])
                && at.in_bracket().contains(&",")
        }),
    },
    Departure {
        name: "Bytes after a comma in a tuple",
        example: "a = (1, b'2')",
        rule: Rule::Refuses(|at| {
            let is_bytes = |text: &str| {
                starlark::FileParser::new()
                    .tokens(text)
                    .next()
                    .is_some_and(|(name, _)| name == "BYTES")
            };
            let after = &at.source[at.span.end..];
            at.previous() == "," && is_bytes(at.rest())
                || at.says("unparenthesized tuple with trailing comma") && is_bytes(after)
        }),
    },
    Departure {
        name: "A blank line between a one-line branch and the next",
        example: "if a: b\n\nelse: c",
        rule: Rule::Refuses(|at| {
            let mut lines_above = at.source[..at.span.start].rsplit('\n').skip(1).map(str::trim);
            let is_blank = lines_above.find(|line| !line.starts_with('#')) == Some("");
            at.says("expected expression") && ["elif", "else"].contains(&at.text()) && is_blank
        }),
    },
    Departure {
        name: "What can be assigned to",
        example: "f() = 1",
        rule: Rule::Checks(&[
            "left-hand-side of assignment must take the form `a`, `a.b` or `a[b]`",
            "left-hand-side of modifying assignment cannot be a list or tuple",
        ]),
    },
    Departure {
        name: "The order and the names of arguments",
        example: "f(a=1, 2)",
        rule: Rule::Checks(&[
            "positional argument after non positional",
            "named argument after *args or **kwargs",
            "repeated named argument",
            "Args array after another args or kwargs",
            "Multiple kwargs dictionary in arguments",
        ]),
    },
    Departure {
        name: "The order and the names of parameters",
        example: "def f(a, a): pass",
        rule: Rule::Checks(&[
            "duplicated parameter name",
            "positional parameter after non positional",
            "Parameter after kwargs",
            "Args parameter after another args or kwargs parameter",
            "Multiple kwargs dictionary in parameters",
            "`*` parameter must not be last",
            "`*` must be followed by named parameter",
        ]),
    },
    Departure {
        name: "Where a statement can stand",
        example: "break",
        rule: Rule::Checks(&[
            "`break` cannot be used outside of a `for` loop",
            "`continue` cannot be used outside of a `for` loop",
            "`return` cannot be used outside of a `def` function",
            "`load` must only occur at the top of a module",
        ]),
    },
];

/// Doubles the first backslash of the refused literal that begins no escape.
fn unknown_escape(at: &Difference) -> Option<Edit> {
    let literal = at.rest().strip_prefix('b').unwrap_or(at.rest());
    let quote =
        ["'''", "\"\"\"", "'", "\""].into_iter().find(|quote| literal.starts_with(quote))?;
    let mut rest = &literal[quote.len()..];
    loop {
        let (text, escape) = rest.split_once('\\').filter(|(text, _)| !text.contains(quote))?;
        let backslash = at.source.len() - rest.len() + text.len();
        match escape.strip_prefix(|kind| "abfnrtvxuU01234567\\'\"\r\n".contains(kind)) {
            Some(after) => rest = after,
            None => return Some((backslash..backslash, "\\")),
        }
    }
}

/// The example reads `0b1` as `0` and a name. It becomes `0o1`.
fn binary_integer(at: &Difference) -> Option<Edit> {
    let start = at.span.start;
    let opening = at.source.get(start.checked_sub(1)?..start + 2)?;
    ["0b0", "0b1", "0B0", "0B1"].contains(&opening).then_some((start..start + 1, "o"))
}

/// What the rules ask about the place of the error.
impl Difference<'_> {
    fn says(&self, words: &str) -> bool {
        self.message.contains(words)
    }

    fn text(&self) -> &str {
        &self.source[self.span.clone()]
    }

    fn rest(&self) -> &str {
        &self.source[self.span.start..]
    }

    fn mend(&self, applies: bool, text: &'static str) -> Option<Edit> {
        applies.then_some((self.span.clone(), text))
    }

    /// The tokens of the logical line before the error, without what closed brackets hold.
    fn line(&self) -> Vec<&str> {
        let tokens = starlark::FileParser::new().tokens(self.source);
        let mut line = Vec::new();
        for (name, span) in tokens.take_while(|(_, span)| span.start < self.span.start) {
            match (name, &self.source[span]) {
                ("COMMENT", _) => {}
                ("NEWLINE" | "INDENT" | "DEDENT", _) => line.clear(),
                (_, closer @ (")" | "]" | "}")) => {
                    line.truncate(last_opener(&line).unwrap_or(0));
                    line.push(closer);
                }
                (_, text) => line.push(text),
            }
        }
        line
    }

    fn previous(&self) -> &str {
        self.line().pop().unwrap_or_default()
    }

    /// The line, or nothing if the error is in a bracket.
    fn outside_brackets(&self) -> Vec<&str> {
        Some(self.line()).filter(|line| last_opener(line).is_none()).unwrap_or_default()
    }

    /// The line from the innermost open bracket on.
    fn in_bracket(&self) -> Vec<&str> {
        let mut line = self.line();
        line.split_off(last_opener(&line).unwrap_or(line.len()))
    }
}

fn last_opener(line: &[&str]) -> Option<usize> {
    line.iter().rposition(|text| ["(", "[", "{"].contains(text))
}
