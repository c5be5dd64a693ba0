//! The door for `build.rs`.

use crate::{CHECKOUT, Project, SUM};
use opgen_tests::command::opgen;
use opgen_tests::docs;
use std::fs;

#[test]
#[ignore = "runs Cargo"]
fn the_script_runs_again_only_when_a_grammar_changes() {
    let project = Project::on_checkout("rebuilds", "2024");
    let main = "opgen_runtime::include_parser!(sum);
        fn main() { print!(\"{}\", sum::parse_sum(\"5 + 2\").unwrap()) }";
    let run = || {
        let (out, err) = project.cargo(true, "run -v");
        (
            out,
            err.lines().any(|line| {
                line.contains("Running")
                    && line.ends_with("build-script-build`")
                    && line.contains("rebuilds-")
            }),
        )
    };
    project.write("src/sum.opg", SUM).write("src/main.rs", main);
    assert_eq!(run(), ("7".into(), true));
    project.write("src/main.rs", &main.replace('5', "6"));
    assert_eq!(run(), ("8".into(), false));
    project.write("src/sum.opg", &SUM.replace("a + b", "a - b"));
    assert_eq!(run(), ("4".into(), true));

    project
        .write("src/new.opg", SUM)
        .write("src/main.rs", &main.replace("(sum)", "(new)").replace("sum::", "new::"));
    assert!(
        project.cargo(false, "build").1.contains("no parser for new: it has those of src/sum.opg")
    );
    project.write("build.rs", crate::BUILD_SCRIPT);
    assert_eq!(run(), ("7".into(), true));
}

#[test]
#[ignore = "runs Cargo"]
fn a_fault_reads_as_a_diagnostic() {
    let project = Project::on_checkout("faulty", "2024");
    project.write("src/main.rs", "fn main() {}").write("src/g.opg", "pub A = {\n    B,\n}");
    for script in [crate::BUILD_SCRIPT, "fn main() { opgen::build().unwrap() }"] {
        let (_, err) = project.write("build.rs", script).cargo(false, "build");
        assert!(err.contains("error[unknown-name]: unknown name `B`\n"), "{err}");
        assert!(err.contains("--> src/g.opg:2:5\n") && err.contains("2 |     B,\n"), "{err}");
    }
    let (_, err) = project.write("src/g.opg", "pub A = { \"a\" } B = { A }").cargo(true, "build");
    assert!(err.contains("rule `B` is never used"), "{err}");
}

#[test]
#[ignore = "runs Cargo"]
fn grammars_of_one_name_do_not_overwrite_each_other() {
    let project = Project::on_checkout("namesakes", "2024");
    project.write("src/v 1/sum.opg", SUM).write("src/v2/sum.opg", &SUM.replace("a + b", "a * b"));
    project.write("src/main.rs", "opgen_runtime::include_parser!(sum); fn main() {}");
    assert!(project.cargo(false, "build").1.contains("several grammars are named `sum`"));
    let main = r#"
        opgen_runtime::include_parser!(old = "src/v 1/sum.opg");
        opgen_runtime::include_parser!(pub new = "src/v2/sum.opg");
        fn main() { print!("{:?}", [old::parse_sum("5+2").unwrap(), new::parse_sum("5+2").unwrap()]) }"#;
    assert_eq!(project.write("src/main.rs", main).cargo(true, "run").0, "[7, 10]");
}

#[test]
#[ignore = "runs Cargo"]
fn generated_code_passes_clippy_and_rustdoc_in_both_editions() {
    for edition in ["2021", "2024"] {
        let project = Project::on_checkout(&format!("lints{edition}"), edition);
        let mut library = "//! Parsers.\n#![forbid(unsafe_code)]\n\
            #![deny(warnings, missing_docs, missing_debug_implementations, rust_2018_idioms, clippy::pedantic)]\n"
            .to_string();
        for entry in fs::read_dir(format!("{CHECKOUT}/tests/grammars")).unwrap() {
            let path = entry.unwrap().path();
            let Some(name) = path.file_name().unwrap().to_str().unwrap().strip_suffix(".opg")
            else {
                continue;
            };
            let grammar = fs::read_to_string(&path).unwrap();
            project.write(&format!("src/{name}.opg"), &grammar);
            project.write(
                &format!("src/{name}_file.rs"),
                &opgen(&["generate", path.to_str().unwrap()], "").out,
            );
            library += &format!(
                "opgen_runtime::include_parser!(#[doc = \"Built.\"] pub {name});\n\
                 /// Checked in.\npub mod {name}_file;\n\
                 mod {name}_macro {{ opgen_macros::opgen! {{ {grammar} }} }}\n"
            );
        }
        project.write("build.rs", &format!("//! Builds.\n{}", crate::BUILD_SCRIPT));
        project.write("src/lib.rs", &library).cargo(true, "clippy");
        project.cargo(true, "doc --no-deps");
    }
}

#[test]
#[ignore = "runs Cargo"]
fn the_tutorial_works_as_written() {
    let page = docs::PAGES.iter().find(|page| page.0 == "docs/tutorial.md").unwrap().1;
    let (project, mut runs) = (Project(tempfile::tempdir().unwrap()), 0);
    for (language, text) in docs::blocks(page) {
        if let Some(name) = docs::file_name(&text) {
            project.write(name, &text.replace("../opgen/", &format!("{CHECKOUT}/")));
        } else if language == "console" {
            for (command, shown) in docs::commands(&text) {
                let Some(input) = command.strip_prefix("cargo run -q -- ") else { continue };
                let mut cargo = std::process::Command::new("cargo");
                cargo
                    .args(["run", "-q", "--", input.trim_matches('\'')])
                    .current_dir(project.0.path());
                let output = cargo.env("CARGO_TARGET_DIR", crate::target()).output().unwrap();
                let printed = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
                assert_eq!(printed.trim_end(), shown.trim_end());
                runs += 1;
            }
        }
    }
    assert!(runs >= 3);
}
