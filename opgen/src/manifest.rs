//! The names that the user's crate has for its dependencies.

use crate::vecs::{IntoVec, PushAll, vec_of};
use std::path::Path;
use toml::de::{DeTable, DeValue};

pub(crate) struct Crates {
    /// What `opgen-runtime` is called.
    pub runtime: String,
    /// What `opgen-macros` is called.
    pub macros: String,
    names: Vec<String>,
    /// What rustc is given, which can be more than the manifest names.
    linked: Vec<String>,
}

impl Default for Crates {
    fn default() -> Self {
        Self::from_manifests([])
    }
}

impl Crates {
    /// Those of the crate that `folder` is in.
    pub fn around(folder: &Path) -> Self {
        let read = |folder: &Path| std::fs::read_to_string(folder.join("Cargo.toml")).ok();
        let texts = vec_of(folder.ancestors().filter_map(read));
        let mut manifests = vec_of(texts.iter().map(String::as_str));
        // A package can name a workspace that is not above it.
        let named = manifests.first().and_then(|own| {
            let root = folder.ancestors().find(|folder| folder.join("Cargo.toml").is_file())?;
            read(&root.join(at(&parse(own), ["package", "workspace"])?.as_str()?))
        });
        if let Some(workspace) = &named {
            manifests.insert(1, workspace);
        }
        Self { linked: given_to_rustc(), ..Self::from_manifests(manifests) }
    }

    /// The crate's own manifest comes first. The first that has a workspace gives what it inherits.
    fn from_manifests<'a>(texts: impl IntoIterator<Item = &'a str>) -> Self {
        let mut manifests = texts.into_iter().map(parse).peekable();
        let own = manifests.peek().cloned();
        let workspace = manifests.find(|manifest| manifest.get("workspace").is_some());
        let dependencies = own.as_ref().map(dependencies).unwrap_or_default();
        let name_of = |package: &str| {
            let is_package = |&&(name, entry): &&(&str, &DeValue)| {
                let inherited = at(entry, ["workspace"])
                    .and_then(|_| at(workspace.as_ref()?, ["workspace", "dependencies", name]));
                let renamed = at(inherited.unwrap_or(entry), ["package"]).and_then(DeValue::as_str);
                renamed.unwrap_or(name) == package
            };
            dependencies.iter().find(is_package).map_or(package, |one| one.0).replace('-', "_")
        };
        Self {
            runtime: name_of("opgen-runtime"),
            macros: name_of("opgen-macros"),
            names: dependencies.iter().map(|one| one.0.replace('-', "_")).into_vec(),
            linked: Vec::new(),
        }
    }

    pub fn is_dependency(&self, name: &str) -> bool {
        self.names.iter().any(|known| known == name)
    }

    pub fn is_linked(&self, name: &str) -> bool {
        self.linked.iter().any(|known| known == name)
    }
}

/// The crates in the arguments of rustc, if this is a macro that runs within it. Only these tell of
/// the package's own library, and of a library that is not named as its package is.
fn given_to_rustc() -> Vec<String> {
    let arguments = vec_of(std::env::args_os());
    let externs = arguments.windows(2).filter(|pair| pair[0] == "--extern");
    // `options:name=path`
    let name = |text: &str| Some(text.split('=').next()?.rsplit(':').next()?.to_string());
    externs.filter_map(|pair| name(&pair[1].to_string_lossy())).into_vec()
}

/// As much as can be read. Faults in a manifest are for Cargo to report.
fn parse(manifest: &str) -> DeValue<'_> {
    DeValue::Table(DeTable::parse_recoverable(manifest).0.into_inner())
}

fn at<'a, const N: usize>(value: &'a DeValue<'a>, keys: [&str; N]) -> Option<&'a DeValue<'a>> {
    keys.into_iter().try_fold(value, |value, key| Some(value.get(key)?.get_ref()))
}

fn entries<'a>(table: Option<&'a DeValue<'a>>) -> impl Iterator<Item = (&'a str, &'a DeValue<'a>)> {
    let entries = table.and_then(DeValue::as_table).into_iter().flatten();
    entries.map(|(key, value)| (&**key.get_ref(), value.get_ref()))
}

/// Those that the crate's own code can use, each with what is said of it.
fn dependencies<'a>(manifest: &'a DeValue<'a>) -> Vec<(&'a str, &'a DeValue<'a>)> {
    let mut tables = vec![manifest];
    tables.push_all(entries(at(manifest, ["target"])).map(|(_, target)| target));
    let mut all = Vec::new();
    for kind in ["dependencies", "dev-dependencies", "dev_dependencies"] {
        for table in &tables {
            all.push_all(entries(at(table, [kind])).filter(|(name, _)| is_name(name)));
        }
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
            ("[dependencies]\nrt = { path = 'c#/rt', package = 'opgen-runtime' }", "rt"),
            ("[package]\ndescription = '[ C#'\n[dependencies]\nrt.package = 'opgen-runtime'", "rt"),
            ("dependencies.rt = {\n  package = \"opgen\\u002druntime\",\n}", "rt"),
            ("a = '''\n[dependencies]\nrt.package = 'opgen-runtime'\n'''", "opgen_runtime"),
            ("[package.metadata.dependencies]\nrt.package = 'opgen-runtime'", "opgen_runtime"),
            ("[dependencies]\nmy-rt = '1'", "opgen_runtime"),
        ] {
            let crates = Crates::from_manifests([manifest, workspace]);
            assert_eq!(crates.runtime, wanted, "{manifest}");
        }
    }
}
