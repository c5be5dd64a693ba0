//! A grammar as it is written.

use super::{Alternative, Grammar, Input, List, NUM, Rule, Symbol, WORD};
use std::fmt::{self, Display, Formatter};

impl Grammar {
    /// The same, with every level `strict`. That refuses no derivation of an exact grammar.
    pub fn with_strict_levels(mut self) -> Self {
        self.rules.iter_mut().for_each(|rule| rule.has_strict_levels = true);
        self
    }

    /// The grammar with its actions. They need `Log`, `Value` and `Token` from `crate::derivations`.
    pub fn text(&self, input: Input) -> String {
        let mut text = String::from("use crate::derivations::*;\ncontext log: &mut Log;\n");
        let span = if self.has_spans { ", &span" } else { "" };
        let number = format!("log.value(\"NUM\", &[&text{span}])");
        text += &match input {
            Input::Text => {
                format!("token NUM: Value = r\"[0-9]+\" => {number};\ntoken WORD = r\"[A-Z]+\";\n")
            }
            Input::Outside => {
                let entry =
                    |literal| format!("{} = Token({literal}, _), ", Symbol::Terminal(literal));
                let literals: String = (WORD + 1..self.terminals).map(entry).collect();
                format!(
                    "extern Token {{ {literals}NUM: Value = Token({NUM}, text) => {number}, \
                     WORD: String = Token({WORD}, text) }}\n"
                )
            }
        };
        text += &self.soft_declarations();
        text.extend(self.rules.iter().enumerate().map(|(index, rule)| {
            let ty = if rule.is_typed { ": Value" } else { "" };
            rule.text(index, ty, |number, one| one.text(&action_name(index, number), rule.is_typed))
        }));
        text
    }

    pub(super) fn soft_declarations(&self) -> String {
        let declaration = |&(literal, role)| format!("soft {}{role};\n", Symbol::Terminal(literal));
        self.soft.iter().map(declaration).collect()
    }
}

impl Rule {
    /// With `ty` after its name, and each alternative as `arm` writes it.
    pub(super) fn text(
        &self,
        index: usize,
        ty: &str,
        arm: impl Fn(usize, &Alternative) -> String,
    ) -> String {
        let inline = if self.is_inline { "#[inline] " } else { "" };
        let public = if index == 0 { "pub " } else { "" };
        let parameter = if self.has_parameter { "<X>" } else { "" };
        let strict = if self.has_strict_levels { "strict " } else { "" };
        let arms = |level: Option<usize>| -> String {
            let arms = self.alternatives.iter().enumerate().filter(|(_, one)| one.level == level);
            arms.map(|(number, one)| arm(number, one)).collect()
        };
        let mut text = format!("{inline}{public}R{index}{parameter}{ty} = {{\n");
        for (level, keyword) in self.levels.iter().enumerate() {
            text +=
                &format!("  {strict}{keyword} l{index}_{level} {{\n{}  }}\n", arms(Some(level)));
        }
        text + &arms(None) + "}\n"
    }
}

/// What the action of an alternative calls itself in the log.
pub(super) fn action_name(rule: usize, alternative: usize) -> String {
    format!("R{rule}.{alternative}")
}

impl Alternative {
    fn text(&self, name: &str, is_typed: bool) -> String {
        let bound = self.action.as_ref().map_or(&[][..], |action| &action.bound);
        let symbols =
            self.symbols.iter().enumerate().map(|(at, symbol)| match bound.contains(&at) {
                true => format!("s{at}:{symbol}"),
                false => symbol.to_string(),
            });
        let symbols = if self.symbols.is_empty() { "()".into() } else { joined(symbols, " ") };
        let Some(action) = &self.action else { return format!("    {symbols},\n") };
        let seen = bound.iter().map(|at| format!("&s{at}"));
        let seen = joined(seen.chain(action.sees_span.then(|| "&span".into())), ", ");
        let method = if is_typed { "value" } else { "note" };
        format!("    {symbols} => log.{method}({name:?}, &[{seen}]),\n")
    }
}

pub(super) fn joined(items: impl IntoIterator<Item: Display>, between: &str) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(between)
}

impl Symbol {
    /// As the operand of `?` or of a list. The brackets leave its value as it is.
    fn enclosed(&self) -> String {
        match self {
            Self::Optional { .. } | Self::List(_) => format!("({self})"),
            _ => self.to_string(),
        }
    }
}

impl Display for Symbol {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let mark = |is_set: bool, mark| if is_set { mark } else { "" };
        match self {
            Self::Terminal(NUM) => write!(f, "NUM"),
            Self::Terminal(WORD) => write!(f, "WORD"),
            Self::Terminal(literal) => write!(f, "\"k{literal}\""),
            Self::Rule(rule) | Self::Operand(rule, _) => write!(f, "R{rule}"),
            Self::Floor(rule, level) => write!(f, "R{rule}@l{rule}_{level}"),
            Self::Applied(rule, argument) => write!(f, "R{rule}<{argument}>"),
            Self::Parameter => write!(f, "X"),
            Self::Group(choices) => {
                write!(f, "({})", joined(choices.iter().map(|choice| joined(choice, " ")), " | "))
            }
            Self::Optional { inner, is_greedy } => {
                write!(f, "{}?{}", inner.enclosed(), mark(*is_greedy, "!"))
            }
            Self::List(list) => {
                let List { item, separator, may_be_empty, may_trail, is_greedy } = &**list;
                let (item, sign) = (item.enclosed(), if *may_be_empty { "*" } else { "+" });
                let marks = [mark(*may_trail, "?"), mark(*is_greedy, "!")].concat();
                match separator {
                    Some(separator) => {
                        write!(f, "{item} {sign}{sign}{marks} {}", separator.enclosed())
                    }
                    None => write!(f, "{item}{sign}{marks}"),
                }
            }
            Self::Spanned(inner) => write!(f, "Spanned<{inner}>"),
        }
    }
}
