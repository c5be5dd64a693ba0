//! Generates the parsers that `generated/` compares with `opgen parse`, and those of
//! `compatibility/`.
//!
//! `OPGEN_RANDOM_GRAMMARS` sets how many random grammars and lexers are compiled.

#[allow(dead_code)]
#[path = "../src/earley.rs"]
mod earley;
#[path = "../src/lalr.rs"]
mod lalr;
#[allow(dead_code)]
#[path = "../src/lexers.rs"]
mod lexers;
#[allow(dead_code)]
#[path = "../src/random.rs"]
mod random;
#[allow(dead_code, unused_imports)]
#[path = "../src/rich/mod.rs"]
mod rich;

mod derivations;
mod lexing;
mod recovering;
mod sentences;
mod stock;
mod trees;

use proc_macro2::TokenStream;
use std::{env, fs, path::PathBuf};

const LARGE: &str = "../benches/src/large.opg";

fn main() {
    println!("cargo::rerun-if-changed=grammars");
    println!("cargo::rerun-if-env-changed=OPGEN_RANDOM_GRAMMARS");
    let count = env::var("OPGEN_RANDOM_GRAMMARS").map_or(30, |count| count.parse().unwrap());
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    fs::write(out.join("random.rs"), sentences::random_parsers(count)).unwrap();
    fs::write(out.join("derivations.rs"), derivations::parsers(count / 2)).unwrap();
    fs::write(out.join("recovering.rs"), recovering::recovering_parsers(count / 5)).unwrap();
    fs::write(out.join("trees.rs"), trees::parsers(1 + count / 10)).unwrap();
    fs::write(out.join("lexers.rs"), lexing::random_lexers(count)).unwrap();
    fs::write(out.join("hostile_lexers.rs"), lexing::hostile_lexers(count / 4)).unwrap();
    fs::write(out.join("scouted_lexers.rs"), lexing::scouted_lexers(count / 3)).unwrap();
    println!("cargo::rerun-if-changed={LARGE}");
    let large = expand(fs::read_to_string(LARGE).unwrap().parse().unwrap());
    fs::write(out.join("large.rs"), large.unwrap()).unwrap();
    fs::write(out.join("ladder.opg"), ladder()).unwrap();
    fs::write(out.join("ladder.rs"), expand(ladder().parse().unwrap()).unwrap()).unwrap();
    fs::write(out.join("stock.rs"), stock::stock_parsers()).unwrap();
    for name in ["text", "outside", "contextual", "scouted", "layout", "tree"] {
        let path = format!("compatibility/{name}.opg");
        println!("cargo::rerun-if-changed={path}");
        let parser = opgen::__private::expand(fs::read_to_string(path).unwrap().parse().unwrap());
        fs::write(out.join(format!("{name}.rs")), parser.to_string()).unwrap();
    }
}

/// The operators `o0_` to `o129_`, each on a level of its own. The value is the greatest depth.
fn ladder() -> String {
    let level = |n| format!(r#"left {{ a:E "o{n}_" b:E => 1 + a.max(b) }}"#);
    let levels = String::from_iter((0..130).map(level));
    format!(r#"pub E: usize = {{ {levels} "x" => 0, "(" e:E ")" => e }}"#)
}

fn expand(grammar: TokenStream) -> Option<String> {
    Some(opgen::__private::expand(grammar).to_string())
        .filter(|code| !code.contains("compile_error"))
}
