//! The `opgen` command.

use opgen::__private::{Streams, run};
use std::io::{self, BufWriter, IsTerminal};
use std::{env, process::ExitCode};

fn main() -> ExitCode {
    let declined = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || env::var_os("TERM").is_some_and(|term| term == "dumb");
    let streams = Streams {
        input: &mut io::stdin(),
        out: &mut BufWriter::with_capacity(1 << 16, io::stdout()),
        err: &mut io::stderr(),
        colour: io::stderr().is_terminal() && !declined,
    };
    run(env::args_os(), streams).into()
}
