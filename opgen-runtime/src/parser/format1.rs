//! What stands in for the hints that a parser of format 1 lacks.

use super::language::{Extras, Hints, Language, Supply, Traits};
use super::tables::{Role, Tables};

const NO_HINTS: Hints<'static> =
    Hints { terminals: &[], operator_states: &[], unchained: &[], names: &[] };

impl From<&'static Tables> for Language {
    #[inline]
    fn from(tables: &'static Tables) -> Self {
        Self { tables, hints: &NO_HINTS, extras: &Extras::NONE }
    }
}

impl Traits {
    /// What a terminal's role tells of it.
    pub(super) fn by_role(role: Role) -> Self {
        let is_literal = matches!(role, Role::Landmark | Role::Operator | Role::Close(_));
        Self { supply: if is_literal { Supply::Always } else { Supply::Never }, ..Self::PLAIN }
    }
}
