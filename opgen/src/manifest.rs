//! The names that the user's crate has for its dependencies.
//!
//! Only the keys of `Cargo.toml` are needed, and a library for all of TOML would cost every user's
//! build several seconds. So this reads it line by line.

use std::path::Path;

pub(crate) struct Crates {
    /// What `opgen-runtime` is called.
    pub runtime: String,
    /// What `opgen-macros` is called.
    pub macros: String,
    names: Vec<String>,
}

/// A key in a table of dependencies, and what is said of it.
struct Dependency {
    name: String,
    /// Without white space, and with `"` for all quotes.
    text: String,
}

impl Default for Crates {
    fn default() -> Self {
        Self::named(&[], &[])
    }
}

impl Crates {
    /// Those of the crate that `folder` is in.
    pub fn around(folder: &Path) -> Self {
        let read = |folder: &Path| std::fs::read_to_string(folder.join("Cargo.toml")).ok();
        let mut manifests = folder.ancestors().filter_map(read);
        let own = manifests.next().unwrap_or_default();
        let workspace =
            [own.clone()].into_iter().chain(manifests).find(|text| text.contains("[workspace"));
        Self::named(&dependencies(&own, false), &dependencies(&workspace.unwrap_or_default(), true))
    }

    fn named(own: &[Dependency], workspace: &[Dependency]) -> Self {
        let name_of = |package: &str| {
            let renames = |one: &Dependency| one.text.contains(&format!("package=\"{package}\""));
            let inherits = |one: &Dependency| {
                workspace.iter().any(|other| other.name == one.name && renames(other))
            };
            let renamed = own.iter().find(|one| renames(one) || inherits(one));
            renamed.map_or(package, |one| &one.name).replace('-', "_")
        };
        Self {
            runtime: name_of("opgen-runtime"),
            macros: name_of("opgen-macros"),
            names: own.iter().map(|one| one.name.replace('-', "_")).collect(),
        }
    }

    pub fn is_dependency(&self, name: &str) -> bool {
        self.names.iter().any(|known| known == name)
    }
}

/// Those that the crate's own code can use, or those `of_workspace`.
fn dependencies(manifest: &str, of_workspace: bool) -> Vec<Dependency> {
    let mut all = Vec::<Dependency>::new();
    // Within a table of dependencies, what its header has after that word.
    let mut table = None;
    let mut open_brackets = 0;
    for line in manifest.lines() {
        let line = line
            .split('#')
            .next()
            .unwrap_or("")
            .replace(char::is_whitespace, "")
            .replace('\'', "\"");
        let name = match line.strip_prefix('[').filter(|_| open_brackets == 0) {
            Some(header) => {
                let (kind, rest) = header.split_once("dependencies").unwrap_or(("build-", ""));
                let counts =
                    !kind.ends_with("build-") && kind.starts_with("workspace") == of_workspace;
                table = counts.then(|| rest.trim_matches(['.', ']']).to_string());
                table.as_deref()
            }
            None if open_brackets == 0 && table.as_deref() == Some("") => {
                line.split(['=', '.']).next()
            }
            None => None,
        };
        let name = name.map(|name| name.trim_matches('"')).filter(|name| is_name(name));
        all.extend(name.map(|name| Dependency { name: name.into(), text: String::new() }));
        if let Some(last) = all.last_mut().filter(|_| table.is_some()) {
            last.text += &line;
        }
        open_brackets += line.matches(['[', '{']).count();
        open_brackets = open_brackets.saturating_sub(line.matches([']', '}']).count());
    }
    all
}

fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_renamed_runtime_is_found_however_it_is_written() {
        let workspace =
            "[workspace.dependencies]\nmy-rt = { package = 'opgen-runtime', path = '.' }";
        for (manifest, wanted) in [
            ("[dependencies]\nopgen-runtime = '1' # package = 'x'", "opgen_runtime"),
            ("[dependencies]\na = '1'\nrt = { package = \"opgen-runtime\" }\nb = '1'", "rt"),
            (
                "[dependencies]\nrt = { features = [\n  'parallel',\n], package = 'opgen-runtime' }",
                "rt",
            ),
            ("[dependencies.rt]\npath = '..'\npackage = 'opgen-runtime'\n[lints]", "rt"),
            ("[target.'cfg(unix)'.dependencies]\nrt.package = 'opgen-runtime'", "rt"),
            ("[build-dependencies]\nrt = { package = 'opgen-runtime' }", "opgen_runtime"),
            ("[dependencies]\nmy-rt.workspace = true", "my_rt"),
        ] {
            let crates =
                Crates::named(&dependencies(manifest, false), &dependencies(workspace, true));
            assert_eq!(crates.runtime, wanted, "{manifest}");
        }
    }
}
