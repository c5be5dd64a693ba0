//! The parser against Lua's own compiler, on the sources of Penlight. These tests need Debian's
//! `lua5.4` and `lua-penlight`, and are run with `--ignored`.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

const MUTANTS_PER_FILE: usize = 60;
/// What `luac` refuses though its syntax is fine.
const NOT_SYNTAX: [&str; 5] = [
    "break outside a loop",
    "no visible label",
    "outside a vararg function",
    "attempt to assign to const",
    "already defined",
];

fn penlight() -> Vec<(PathBuf, String)> {
    let folder = std::fs::read_dir("/usr/share/lua/5.4/pl").expect("lua-penlight is installed");
    let mut paths: Vec<PathBuf> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    assert!(paths.len() > 30);
    paths.into_iter().map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

/// The listing, or the complaint.
fn luac(source: &str) -> Result<String, String> {
    let mut command = Command::new("luac5.4");
    command
        .args(["-l", "-l", "-p", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().expect("lua5.4 is installed");
    // It stops reading at the first error.
    let _ = child.stdin.take().unwrap().write_all(source.as_bytes());
    let output = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    if output.status.success() { Ok(text(&output.stdout)) } else { Err(text(&output.stderr)) }
}

/// Instructions, constants and locals, without line numbers and addresses.
fn instructions(source: &str) -> Vec<String> {
    let is_stable = |field: &&str| !field.starts_with('[') && !field.starts_with("; 0x");
    let listing = luac(source).unwrap();
    let lines = listing.lines().filter(|line| line.starts_with('\t'));
    lines.map(|line| line.split('\t').filter(is_stable).collect::<Vec<_>>().join(" ")).collect()
}

#[test]
#[ignore = "needs lua5.4 and lua-penlight"]
fn the_printed_tree_compiles_to_the_same_instructions() {
    for (path, source) in penlight() {
        let (tree, root) = lua::parse(&source)
            .unwrap_or_else(|error| panic!("{path:?}:{}", error.snippet(&source)));
        let original = instructions(&source);
        assert!(!original.is_empty());
        assert!(instructions(&lua::print(&tree, root)) == original, "{path:?}");
    }
}

#[test]
#[ignore = "needs lua5.4 and lua-penlight"]
fn with_one_token_removed_both_refuse_the_same() {
    let mut seed = 1_u64;
    let mut refused = 0;
    for (path, source) in penlight() {
        let mut tokens = Vec::new();
        lua::BlockParser::__tokens(&source, |_, span| tokens.push(span));
        for _ in 0..MUTANTS_PER_FILE {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let span = tokens[(seed >> 33) as usize % tokens.len()].clone();
            let mutant = format!("{} {}", &source[..span.start], &source[span.end..]);
            let verdict = luac(&mutant).err();
            if !NOT_SYNTAX.iter().any(|reason| verdict.iter().any(|text| text.contains(reason))) {
                assert_eq!(
                    lua::parse(&mutant).is_err(),
                    verdict.is_some(),
                    "{path:?} without {span:?}: {verdict:?}"
                );
                refused += usize::from(verdict.is_some());
            }
        }
    }
    assert!(refused > 1000, "only {refused} copies were refused");
}
