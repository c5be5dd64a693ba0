//! The memory that a tree holds, as the growth of a process that keeps many.
//!
//! That counts the allocations of Rust and of C alike, with the allocator's overhead. Each tool gets
//! a new process, whose heap has no holes to fill.

use crate::language;
use crate::peer::Peer;
use std::error::Error;
use std::hint::black_box;
use std::process::{Command, Stdio};
use std::{env, iter};

/// Names the tool whose trees the process is to measure.
pub const FLAG: &str = "--memory-of";
const TREES: usize = 10;

/// The bytes of one tree of the long Lua file.
pub fn of(tool: &str) -> Result<usize, Box<dyn Error>> {
    let mut child = Command::new(env::current_exe()?);
    let output = child.args([FLAG, tool]).stderr(Stdio::inherit()).output()?;
    Ok(String::from_utf8(output.stdout)?.trim().parse()?)
}

/// The other side of [`of`].
pub fn report(tool: &str, text: &str) -> Result<(), Box<dyn Error>> {
    let lua = language::lua();
    let peer = Peer::new(&lua.peer);
    let bytes = match tool {
        "opgen" => growth(|| (lua.parse_tree)(text)),
        "tree-sitter" => growth(|| peer.parse(text)),
        _ => return Err(format!("`{tool}` is neither `opgen` nor `tree-sitter`").into()),
    };
    println!("{}", bytes.ok_or("this system does not tell a process's resident memory")?);
    Ok(())
}

/// The first tree does not count, for its parse also pages in code and makes room to work in.
fn growth<T>(parse: impl Fn() -> T) -> Option<usize> {
    let resident = || memory_stats::memory_stats().map(|stats| stats.physical_mem);
    let _first = black_box(parse());
    let before = resident()?;
    let _kept = black_box(Vec::from_iter(iter::repeat_with(parse).take(TREES)));
    Some(resident()?.saturating_sub(before) / TREES)
}
