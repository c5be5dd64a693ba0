//! Generates the expression parsers, and the first of them and the JSON parser again with precedence functions.

use std::{env, fs, path::PathBuf};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("no OUT_DIR")?);
    let mut builder = opgen::Builder::new().file("src/expr.opg").file("src/formula.opg");
    for (path, name) in
        [("src/expr.opg", "expr_compared"), ("../examples/json/src/json.opg", "json_compared")]
    {
        println!("cargo::rerun-if-changed={path}");
        let text =
            fs::read_to_string(path)?.replace("option parallel;", "option precedence_functions;");
        let copy = out.join(format!("{name}.opg"));
        fs::write(&copy, text.replace("crate::", "json::"))?;
        builder = builder.file(copy);
    }
    Ok(builder.generate()?)
}
