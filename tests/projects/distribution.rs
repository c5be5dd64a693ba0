//! The ways in which opgen reaches a user: a git URL, and packages.

use crate::{CHECKOUT, Project, SUM, expect, run, target};
use std::path::Path;
use std::{env, fs};

fn both_doors_work(project: &Project) {
    let main = format!(
        "opgen_runtime::include_parser!(sum);
        mod inline {{ opgen_macros::opgen! {{ {SUM} }} }}
        fn main() {{ print!(\"{{:?}}\", [sum::parse_sum(\"1+2\").ok(), inline::parse_sum(\"3+4\").ok()]) }}"
    );
    project.write("src/sum.opg", SUM).write("src/main.rs", &main);
    assert_eq!(project.cargo(true, "run").0, "[Some(3), Some(7)]");
    let locked = fs::read_to_string(project.0.path().join("Cargo.lock")).unwrap();
    assert!(locked.contains("petgraph") && !locked.contains("rowan"), "only trees need rowan");
}

/// A repository of the files as they are now, committed or not.
fn snapshot() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let checkout = Path::new(CHECKOUT);
    let (files, _) =
        expect(true, run("git", "ls-files -z --cached --others --exclude-standard", checkout));
    for file in files.split('\0').filter(|file| checkout.join(file).is_file()) {
        let copy = folder.path().join(file);
        fs::create_dir_all(copy.parent().unwrap())
            .and_then(|()| fs::copy(checkout.join(file), copy))
            .unwrap();
    }
    for arguments in
        ["init", "add .", "-c user.name=test -c user.email=test@example.invalid commit -m snapshot"]
    {
        expect(true, run("git", arguments, folder.path()));
    }
    folder
}

#[test]
#[ignore = "runs Cargo and git"]
fn a_git_url_serves_a_crate_and_cargo_install() {
    let repository = snapshot();
    let root = tempfile::tempdir().unwrap();
    let url = format!("file://{}", repository.path().display());
    both_doors_work(&Project::new("by-git", "2024", |_| format!("git = '{url}'"), ""));

    expect(
        true,
        run("cargo", &format!("install --debug --locked --root . --git {url} opgen"), root.path()),
    );
    fs::write(root.path().join("sum.opg"), SUM).unwrap();
    let command = root.path().join("bin/opgen").display().to_string();
    let (out, _) = expect(true, run(&command, "parse sum.opg -e 1+2 --format rpn", root.path()));
    assert_eq!(out, "1 2 +\n");
}

#[test]
#[ignore = "runs Cargo and git"]
fn the_unpacked_packages_serve_a_crate() {
    const PACKAGES: [&str; 4] = ["opgen-terms", "opgen-runtime", "opgen", "opgen-macros"];
    let repository = snapshot();
    let unpacked = tempfile::tempdir().unwrap();
    // Cargo's own verification keeps what it unpacks in its home, by name and version. It would
    // build today's packages against those of an earlier run, so they are built below instead.
    let package = format!("package --no-verify -p {}", PACKAGES.join(" -p "));
    expect(true, run("cargo", &package, repository.path()));
    let version = env!("CARGO_PKG_VERSION");
    let folder = |name: &str| unpacked.path().join(format!("{name}-{version}"));
    for name in PACKAGES {
        fs::copy(
            target().join(format!("package/{name}-{version}.crate")),
            unpacked.path().join("package.tgz"),
        )
        .unwrap();
        expect(true, run("tar", "xzf package.tgz", unpacked.path()));
        assert!(folder(name).join("LICENSE-MIT").is_file());
    }
    // The packages name each other by version, so the patch keeps them off the registry.
    let path = |name: &str| format!("path = '{}'", folder(name).display());
    let patches = ["opgen", "opgen-runtime", "opgen-terms"]
        .map(|name| format!("{name} = {{ {} }}", path(name)));
    let patch = format!("[patch.crates-io]\n{}", patches.join("\n"));
    both_doors_work(&Project::new("by-package", "2024", path, &patch));

    // Neither door builds the command line.
    fs::write(folder("opgen").join("patch.toml"), patch).unwrap();
    expect(true, run("cargo", "check --all-features --config patch.toml", &folder("opgen")));
}
