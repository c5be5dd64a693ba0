//! A grammar as a parser of format 2 describes it.

use super::language::{self, Extras, Hints};
use super::tables::Tables;

/// A generated parser's tables and hints.
#[derive(Clone, Copy, Debug)]
pub struct Language {
    /// The parse table.
    pub tables: &'static Tables,
    /// What the table does not tell.
    pub hints: &'static Hints<'static>,
}

impl From<Language> for language::Language {
    #[inline]
    fn from(Language { tables, hints }: Language) -> Self {
        Self { tables, hints, extras: &Extras::NONE }
    }
}
