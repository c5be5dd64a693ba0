//! The door for `build.rs`.

use crate::{CHECKOUT, Project, SUM};
use opgen_tests::command::opgen;
use opgen_tests::docs;
use std::fs;

#[test]
#[ignore = "runs Cargo"]
fn a_parser_is_written_again_only_when_a_file_of_its_grammar_changes() {
    let project = Project::on_checkout("rebuilds", "2024");
    let main = r#"opgen_runtime::include_parser!(sum);
        fn main() { print!("{} {}", sum::parse_sum("5 + 2").unwrap(), env!("OUT_DIR")) }"#;
    // The result, and when the parser was written.
    let run = || {
        let out = project.cargo(true, "run").0;
        let (result, folder) = out.split_once(' ').unwrap();
        let parser = fs::metadata(format!("{folder}/opgen/parsers/src/sum.opg.rs")).unwrap();
        (result.to_string(), parser.modified().unwrap())
    };
    let (tokens, rule) = SUM.split_once("pub").unwrap();
    project.write("src/sum.opg", &format!("include \"tokens.opg\"; pub {rule}"));
    project.write("src/tokens.opg", tokens).write("src/main.rs", main);
    let (result, written) = run();
    assert_eq!(result, "7");
    project.write("src/main.rs", &main.replace('5', "6"));
    assert_eq!(run(), ("8".into(), written));
    project.write("src/tokens.opg", &tokens.replace(";", " => 1;"));
    assert_eq!(run().0, "2");

    project.write("src/new.opg", SUM);
    project.write("src/main.rs", &main.replace("(sum)", "(new)").replace("sum::", "new::"));
    assert_eq!(run().0, "7");
}

#[test]
#[ignore = "runs Cargo"]
fn a_grammar_that_the_script_writes_does_not_rebuild_every_time() {
    let project = Project::on_checkout("written", "2024");
    let script = format!(
        r#"fn main() {{
            println!("cargo::rerun-if-changed=build.rs");
            let path = std::env::var("OUT_DIR").unwrap() + "/sum.opg";
            std::fs::write(&path, {SUM:?}).unwrap();
            opgen::Builder::new().file(path).generate().unwrap()
        }}"#
    );
    project.write("build.rs", &script).write("src/lib.rs", "opgen_runtime::include_parser!(sum);");
    assert!(project.cargo(true, "build").1.contains("Compiling written"));
    assert!(!project.cargo(true, "build").1.contains("Compiling written"));
}

#[test]
#[cfg(unix)]
#[ignore = "runs Cargo"]
fn links_features_and_a_renamed_runtime_work_in_both_doors() {
    let source = |name: &str| format!("path = '{CHECKOUT}/{name}', package = '{name}'");
    let project = Project::new("unusual", "2024", source, "[features]\nminus = []\n");
    let manifest = fs::read_to_string(project.0.path().join("Cargo.toml")).unwrap();
    project.write("Cargo.toml", &manifest.replace("\nopgen-runtime =", "\nrt ="));
    let grammar =
        SUM.replace("a + b", r#"a + b, #[cfg(feature = "minus")] a:Sum "-" b:Sum => a - b"#);
    let main = r#"rt::include_parser!(sum);
        opgen_macros::opgen! { include "elsewhere/sum.opg"; }
        fn main() { print!("{:?}", [sum::parse_sum("5 - 2").ok(), parse_sum("5 - 2").ok()]) }"#;
    project.write("elsewhere/sum.opg", &grammar).write("src/main.rs", main);
    std::os::unix::fs::symlink("../elsewhere", project.0.path().join("src/linked")).unwrap();
    assert_eq!(project.cargo(true, "run").0, "[None, None]");
    assert_eq!(project.cargo(true, "run --features minus").0, "[Some(3), Some(3)]");
    project.write("elsewhere/sum.opg", &grammar.replace("a - b", "b - a"));
    assert_eq!(project.cargo(true, "run --features minus").0, "[Some(-3), Some(-3)]");
}

#[test]
#[ignore = "runs Cargo"]
fn cfg_agrees_with_rustc_or_says_that_it_cannot() {
    let project = Project::on_checkout("configured", "2024");
    let script = r#"fn main() {
        println!("cargo::rustc-cfg=Py_3_8");
        println!("cargo::rustc-cfg=feature=\"printed\"");
        opgen::build().unwrap()
    }"#;
    let grammar = r#"pub Word = {
        #[cfg(test)] "test",
        #[cfg(all(Py_3_8, any(unix, windows)))] "py",
        #[cfg(panic = "abort")] "abort",
        "word",
    }"#;
    let main = r#"#![deny(warnings)]
        opgen_runtime::include_parser!(word);
        fn main() { print!("{:?}", ["test", "py", "abort"].map(|text| word::parse_word(text).is_ok())) }
        #[test] fn prints() { main() }"#;
    project.write("build.rs", script).write("src/word.opg", grammar).write("src/main.rs", main);
    assert_eq!(project.cargo(true, "run").0, "[false, true, false]");
    assert!(project.cargo(true, "test -- --nocapture").0.contains("[true, true, false]"));
    let aborting = project.cargo(true, "run --config profile.dev.panic='abort'").0;
    assert_eq!(aborting, "[false, true, true]");

    let unasked = r#"#[cfg(any())] Off = { #[cfg(feature = "printed")] "off" }
        pub Word = {
            #[cfg(any())] #[cfg(feature = "printed")] "test",
            #[cfg(any(Py_3_8, overflow_checks, sanitize = "address"))] "py",
            #[cfg(not(Py_3_8))] "abort",
        }"#;
    project.write("src/word.opg", unasked);
    let (out, err) = project.cargo(true, "run");
    assert_eq!(out, "[false, true, false]");
    assert!(err.contains("`cfg(overflow_checks)` is unstable"), "{err}");

    project.write("src/word.opg", &grammar.replace("(test)", "(feature = \"printed\")"));
    let (_, err) = project.cargo(false, "build");
    assert!(err.contains("cannot know how rustc decides `#[cfg]` in src/word.opg"), "{err}");
}

#[test]
#[ignore = "runs Cargo"]
fn the_macro_imports_from_a_local_module_that_is_named_like_a_crate() {
    let project = Project::on_checkout("shadowed", "2024");
    let main = r#"mod shadowed { pub const ONE: u8 = 1; }
        opgen_macros::opgen! { use shadowed::ONE; pub One: u8 = { "1" => ONE } }
        fn main() {
            mod alloc { pub const TWO: u8 = 2; }
            opgen_macros::opgen! { use alloc::TWO; pub Two: u8 = { "2" => TWO } }
            print!("{}", parse_one("1").unwrap() + parse_two("2").unwrap());
        }"#;
    project.write("build.rs", "fn main() {}").write("src/lib.rs", "").write("src/main.rs", main);
    assert_eq!(project.cargo(true, "run").0, "3");
}

#[test]
#[ignore = "runs Cargo"]
fn two_calls_of_the_macro_can_import_from_any_crate() {
    let project = Project::on_checkout("twice", "2024");
    let call = |rule| {
        format!(
            "opgen_macros::opgen! {{ use alloc::rc::Rc; use twice::One; use core as base;
                pub {rule}: Rc<One> = {{ \"1\" => base::convert::Into::into(One) }} }}"
        )
    };
    let calls = call("A") + &call("B");
    let main = format!(
        "extern crate alloc; {calls} mod inner {{ {calls} }}
        fn main() {{ {calls} print!(\"{{:?}}\", [parse_a(\"1\"), inner::parse_b(\"1\")].map(Result::unwrap)) }}"
    );
    project
        .write("build.rs", "fn main() {}")
        .write("src/lib.rs", "#[derive(Debug)] pub struct One;");
    assert_eq!(project.write("src/main.rs", &main).cargo(true, "run").0, "[One, One]");
}

#[test]
#[ignore = "runs Cargo"]
fn rustc_shows_the_line_of_the_grammar() {
    let project = Project::on_checkout("mistyped", "2024");
    project.write("src/lib.rs", "opgen_runtime::include_parser!(calc);");
    for (ty, action, place) in [("u8", "\"one\"", "calc.opg:4"), ("Missing", "1", "calc.opg:2")] {
        project.write(
            "src/calc.opg",
            &format!("\npub One: {ty} = {{\n    \"1\"\n        => {action},\n}}"),
        );
        let (_, err) = project.cargo(false, "build");
        assert!(err.contains(place), "{err}");
    }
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
    let project = Project(tempfile::tempdir().unwrap());
    let mut runs = 0;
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
