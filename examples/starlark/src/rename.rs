//! Renames a function in one module, and leaves every other byte as it is.

use crate::scopes::{MODULE, ScopeId, Scopes};
use crate::{FileParser, parse};
use std::fmt;
use std::ops::Range;

/// Why a function is not renamed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// The module has syntax errors, so what its names mean is a guess.
    Broken,
    /// The new name is a keyword, or no name at all.
    BadName(String),
    /// No function has this path.
    Unknown(String),
    /// The path leads through a function that is defined more than once.
    Ambiguous(String),
    /// The function shares its variable with a parameter or a loaded name.
    Given(String),
    /// With the new name, some name of the module would mean something else.
    Taken(String),
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Broken => write!(f, "mend the syntax errors first"),
            Self::BadName(name) => write!(f, "`{name}` cannot be a name"),
            Self::Unknown(path) => {
                write!(f, "there is no function `{path}`; one within another is `outer.inner`")
            }
            Self::Ambiguous(name) => write!(f, "`{name}` is defined more than once"),
            Self::Given(name) => write!(f, "`{name}` is also a parameter or a loaded name"),
            Self::Taken(name) => write!(f, "the name `{name}` is taken"),
        }
    }
}

impl std::error::Error for Refusal {}

/// Gives `source` with the function at `path` called `new`. A path is `name` or `outer.inner`.
///
/// It knows only this module: not those that load the function, nor strings that spell its name.
pub fn rename(source: &str, path: &str, new: &str) -> Result<String, Refusal> {
    if !FileParser::new().tokens(new).take(1).eq([("NAME", 0..new.len())]) {
        return Err(Refusal::BadName(new.into()));
    }
    let tree = parse(source);
    if !tree.errors().is_empty() {
        return Err(Refusal::Broken);
    }
    let scopes = Scopes::of(&tree.root());
    let (old, home) = find(&scopes, path)?;
    if old == new {
        return Ok(source.into());
    }
    // Whether the variable `new`, in `home`, would be what `new` means in `scope`.
    let reaches = |scope| {
        let binder = scopes.resolve(new, scope);
        scopes.outwards(scope).find(|&outer| outer == home || Some(outer) == binder) == Some(home)
    };
    let taken = Err(Refusal::Taken(new.into()));
    if scopes.resolve(new, home) == Some(home) {
        return taken;
    }
    let (mut renamed, mut done) = (String::new(), 0);
    for (name, scope) in &scopes.names {
        if name.text() == old && scopes.resolve(old, *scope) == Some(home) {
            if !reaches(*scope) {
                return taken;
            }
            let span = Range::<usize>::from(name.text_range());
            renamed.extend([&source[done..span.start], new]);
            done = span.end;
        } else if name.text() == new && reaches(*scope) {
            return taken;
        }
    }
    Ok(renamed + &source[done..])
}

/// The name of the function at `path`, and the scope that it is defined in.
fn find<'a>(scopes: &Scopes, path: &'a str) -> Result<(&'a str, ScopeId), Refusal> {
    let functions = |scope: ScopeId, name: &str| {
        scopes.all[scope].functions.get(name).ok_or_else(|| Refusal::Unknown(path.into()))
    };
    let mut steps = path.split('.');
    let name = steps.next_back().unwrap_or(path);
    let home = steps.try_fold(MODULE, |scope, step| match functions(scope, step)?[..] {
        [only] => Ok(only),
        _ => Err(Refusal::Ambiguous(step.into())),
    })?;
    functions(home, name)?;
    if scopes.all[home].given.contains(name) {
        return Err(Refusal::Given(name.into()));
    }
    Ok((name, home))
}
