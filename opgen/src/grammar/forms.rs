//! A *form* is one way to read a run of symbols, with a value for each.

use super::{Build, Declined, Symbol};
use crate::ids::LevelId;

#[derive(Clone, Default)]
pub(super) struct Form {
    pub parts: Vec<Symbol>,
    pub values: Vec<Build>,
    /// The actions of the inline rules in it, in the order in which they run.
    pub locals: Vec<Build>,
    pub declined: Vec<Declined>,
    /// That of an alternative of an inline rule in it.
    pub level: Option<LevelId>,
}

impl Form {
    pub fn single(part: Symbol, value: Build) -> Self {
        Self { parts: vec![part], ..Self::nothing(value) }
    }

    pub fn nothing(value: Build) -> Self {
        Self { values: vec![value], ..Self::default() }
    }

    /// What it counts for against the limit on symbols.
    pub fn size(&self) -> usize {
        self.parts.len() + self.locals.len() + self.declined.len()
    }

    pub fn append(&mut self, other: &Self) {
        let offset = Offset { parts: self.parts.len(), locals: self.locals.len() };
        self.values.extend(offset.all(&other.values));
        self.locals.extend(offset.all(&other.locals));
        self.declined.extend(other.declined.iter().map(|declined| Declined {
            before: declined.before + offset.parts,
            forms: declined.forms.clone(),
        }));
        self.parts.extend(&other.parts);
        self.level = self.level.or(other.level);
    }

    /// The same form with one value, made of those that it has.
    pub fn map(mut self, value: impl FnOnce(Vec<Build>) -> Build) -> Self {
        self.values = vec![value(self.values)];
        self
    }
}

/// How far a form moves when it is put after another.
struct Offset {
    parts: usize,
    locals: usize,
}

impl Offset {
    fn all(&self, values: &[Build]) -> Vec<Build> {
        values.iter().map(|value| self.moved(value)).collect()
    }

    fn moved(&self, value: &Build) -> Build {
        let range =
            |parts: &std::ops::Range<usize>| parts.start + self.parts..parts.end + self.parts;
        match value {
            Build::Part(index) => Build::Part(index + self.parts),
            Build::Local(index) => Build::Local(index + self.locals),
            Build::Text(parts) => Build::Text(range(parts)),
            Build::Span(parts) => Build::Span(range(parts)),
            Build::Tuple(items) => Build::Tuple(self.all(items)),
            Build::Some(inner) => Build::Some(self.moved(inner).into()),
            Build::Push(list, item) => {
                Build::Push(self.moved(list).into(), self.moved(item).into())
            }
            Build::Call { action, arguments, parts } => {
                Build::Call { action: *action, arguments: self.all(arguments), parts: range(parts) }
            }
            Build::Unit | Build::None | Build::NoItems => value.clone(),
        }
    }
}
