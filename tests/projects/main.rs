//! Crates outside the checkout, built by Cargo as a user would. They take minutes, and need git
//! and clippy, so they only run with `--ignored`.

mod build_script;
mod distribution;

use opgen_tests::CHECKOUT;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs};

const BUILD_SCRIPT: &str = "fn main() -> Result<(), opgen::Error> {\n    opgen::build()\n}\n";
const SUM: &str =
    r#"token NUM: i64 = r"[0-9]+"; pub Sum: i64 = { left { a:Sum "+" b:Sum => a + b } NUM }"#;

/// All projects share their build folder, so that the dependencies are built once.
fn target() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("projects")
}

fn run(program: &str, arguments: &str, folder: &Path) -> Output {
    let mut command = Command::new(program);
    command.args(arguments.split(' ')).current_dir(folder).env("CARGO_TARGET_DIR", target());
    command.env("CARGO_TERM_COLOR", "never").output().unwrap()
}

/// Standard output and standard error of a command that must succeed, or must fail.
fn expect(success: bool, output: Output) -> (String, String) {
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.success(), success, "{out}\n{err}");
    (out, err)
}

struct Project(tempfile::TempDir);

impl Project {
    /// `source` gives the `path` or `git` key for each of our crates.
    fn new(name: &str, edition: &str, source: impl Fn(&str) -> String, more: &str) -> Self {
        let project = Self(tempfile::Builder::new().prefix("a project ").tempdir().unwrap());
        let [runtime, macros, opgen] = ["opgen-runtime", "opgen-macros", "opgen"].map(source);
        let manifest = format!(
            "[package]\nname = '{name}'\nedition = '{edition}'\n\
             [dependencies]\nopgen-runtime = {{ {runtime} }}\nopgen-macros = {{ {macros} }}\n\
             [build-dependencies]\nopgen = {{ {opgen}, default-features = false }}\n{more}"
        );
        project.write("Cargo.toml", &manifest).write("build.rs", BUILD_SCRIPT);
        project
    }

    fn on_checkout(name: &str, edition: &str) -> Self {
        Self::new(name, edition, |name| format!("path = '{CHECKOUT}/{name}'"), "")
    }

    fn write(&self, path: &str, text: &str) -> &Self {
        let path = self.0.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, text)).unwrap();
        self
    }

    fn cargo(&self, success: bool, arguments: &str) -> (String, String) {
        expect(success, run("cargo", arguments, self.0.path()))
    }
}
