//! Gives `large.opg` values and actions, and generates its parsers: opgen's on text and on outside
//! tokens, and LALRPOP's with a lexer of logos.

mod grammar;
mod written;

use grammar::Grammar;
use std::{env, error::Error, fs, path::PathBuf};

const SOURCE: &str = "../src/large.opg";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={SOURCE}");
    let source = fs::read_to_string(SOURCE)?;
    let grammar = Grammar::read(&source);
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("no OUT_DIR")?);
    let write = |name: &str, text: String| {
        let path = out.join(name);
        // A file that is written anew would make Cargo run this script again.
        if !fs::read_to_string(&path).is_ok_and(|old| old == text) {
            fs::write(&path, text)?;
        }
        std::io::Result::Ok(path)
    };

    write("token.rs", written::for_logos(&grammar))?;
    let peer = write("peer.lalrpop", written::for_lalrpop(&grammar))?;
    lalrpop::Configuration::new().set_out_dir(&out).process_file(peer)?;
    let on_text = write("on_text.opg", written::on_text(&grammar))?;
    let on_tokens = write("on_tokens.opg", written::on_tokens(&grammar))?;
    Ok(opgen::Builder::new().file(on_text).file(on_tokens).generate()?)
}
