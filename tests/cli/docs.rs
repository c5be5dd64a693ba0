//! The grammars, commands and links of the manual.

use opgen_tests::CHECKOUT;
use opgen_tests::command::{diagnostics, opgen};
use opgen_tests::docs::{PAGES, blocks, commands, file_name};
use std::fs;
use std::path::Path;

#[test]
fn each_command_prints_what_the_page_shows() {
    let mut count = 0;
    for (path, page) in PAGES {
        let folder = tempfile::tempdir().unwrap();
        let root = format!("{}/", folder.path().display());
        fs::create_dir(folder.path().join("src")).unwrap();
        for (language, text) in blocks(page) {
            match (language.as_str(), file_name(&text)) {
                ("opg", Some(name)) => fs::write(folder.path().join(name), &text).unwrap(),
                ("opg", None) => assert!(diagnostics(&text).is_empty(), "{path}: {text}"),
                ("console", _) => {
                    for (command, shown) in commands(&text) {
                        let Some(words) = command.strip_prefix("opgen ") else { continue };
                        let place = |word: String| match word.split_once('/') {
                            _ if !word.ends_with(".opg") => word,
                            Some(("tests" | "examples", _)) => format!("{CHECKOUT}/{word}"),
                            _ => format!("{root}{word}"),
                        };
                        let words =
                            Vec::from_iter(shlex::split(words).unwrap().into_iter().map(place));
                        let output = opgen(&Vec::from_iter(words.iter().map(String::as_str)), "");
                        let printed = (output.err + &output.out)
                            .replace(&root, "")
                            .replace(&format!("{CHECKOUT}/"), "");
                        assert!(
                            printed.trim_end() == shown.trim_end(),
                            "{path}: {command}\n{printed}"
                        );
                        count += 1;
                    }
                }
                _ => {}
            }
        }
    }
    assert!(count > 10, "{count}");
}

#[test]
fn every_page_is_listed_and_every_link_leads_somewhere() {
    for entry in fs::read_dir(format!("{CHECKOUT}/docs")).unwrap() {
        let path = format!("docs/{}", entry.unwrap().file_name().display());
        let listed = PAGES.iter().any(|page| page.0 == path) && PAGES[0].1.contains(&path);
        assert!(listed || !path.ends_with(".md"), "{path}");
    }
    for (path, page) in PAGES {
        for target in page.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let file = Path::new(CHECKOUT).join(path).with_file_name(target);
            assert!(file.exists(), "{path}: {target}");
        }
    }
}
