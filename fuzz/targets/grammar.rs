//! Any bytes as a grammar, through one of the commands. What follows a NUL is the input to parse.

#![no_main]

use opgen::__private::{Streams, run};
use std::io::sink;

const COMMANDS: [&str; 13] = [
    "fmt",
    "sample --count 3",
    "diagram",
    "check",
    "check --format json --strict",
    "check --method simple",
    "generate",
    "table --format text",
    "table --format html",
    "table --format dot --method simple",
    "parse --trace --format rpn",
    "parse --lines --format parens",
    "parse --method simple --format json",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(2, |&byte| byte == 0);
    let [grammar, mut input] = [(); 2].map(|()| parts.next().unwrap_or(&[]));
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, grammar).unwrap();
    let command = COMMANDS[bytes.len() % COMMANDS.len()].split(' ');
    let arguments = ["opgen"].into_iter().chain(command).chain(file.path().to_str());
    let streams = Streams { input: &mut input, out: &mut sink(), err: &mut sink(), colour: false };
    assert!(run(arguments, streams) < 2);
});
