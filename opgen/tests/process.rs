//! What only the real process shows: pipes and colour.

#![cfg(feature = "cli")]

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};

fn spawn(arguments: &[&str], grammar: &str) -> Child {
    let path = format!("{}/{}.opg", env!("CARGO_TARGET_TMPDIR"), arguments[0]);
    std::fs::write(&path, grammar).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_opgen"));
    command.args(arguments).arg(path);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let mut child = spawn(&["parse", "--trace"], r#"pub A = { "a"+ }"#);
    child.stdin.take().unwrap().write_all(&[b'a'; 50_000]).unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_pipe_gets_no_colour() {
    let output = spawn(&["check"], "pub A = { B }").wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(output.stderr.starts_with(b"error[unknown-name]") && !output.stderr.contains(&0x1b));
}
