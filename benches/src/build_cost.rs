//! What a generator costs a user's build: small crates, made and built from clean.

use std::path::Path;
use std::process::Command;
use std::time::{Instant, SystemTime};
use std::{fs, io};

const ROUNDS: usize = 3;
const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
/// Cargo compiles a dependency incrementally if it comes by a path, but not from git or a registry.
const NOT_INCREMENTAL: &str = "[profile.dev.package.'*']\nincremental = false\n";
/// A call that keeps all of the JSON example but its parser in the binary.
const NO_PARSER: &str = "Ok::<_, String>(Value::Array(vec![Value::Number(number(&text)), Value::String(string(&text))])).map(std::hint::black_box)";

/// The JSON example's value type and helpers, with a `main` that parses its argument by `call`.
fn program(declaration: &str, call: &str) -> io::Result<String> {
    let library = fs::read_to_string(format!("{ROOT}/examples/json/src/lib.rs"))?;
    let own = |line: &&str| {
        !line.starts_with("//!")
            && !line.contains("include_parser")
            && !line.contains("JsonParser,")
    };
    let library = library.lines().filter(own).collect::<Vec<_>>().join("\n");
    let main = format!(
        r#"let text = std::env::args().nth(1).unwrap_or_default(); match {call} {{ Ok(value) => println!("{{value}}"), Err(error) => println!("{{error}}") }}"#
    );
    Ok(format!("{library}\n{declaration}\nfn main() {{ {main} }}\n"))
}

fn write_crate(folder: &Path, dependencies: &str, files: &[(&str, String)]) -> io::Result<()> {
    fs::create_dir_all(folder.join("src"))?;
    let head = "[package]\nname = 'user'\nedition = '2024'\n[profile.release]\nstrip = true\n";
    fs::write(folder.join("Cargo.toml"), format!("{head}{dependencies}"))?;
    files.iter().try_for_each(|(name, text)| fs::write(folder.join(name), text))?;
    cargo(folder, "fetch").map(drop)
}

/// Seconds.
fn time(command: &mut Command) -> io::Result<f64> {
    let start = Instant::now();
    let output = command.output()?;
    let failure = || io::Error::other(String::from_utf8_lossy(&output.stderr));
    output.status.success().then(|| start.elapsed().as_secs_f64()).ok_or_else(failure)
}

fn cargo(folder: &Path, arguments: &str) -> io::Result<f64> {
    time(
        Command::new("cargo")
            .args(arguments.split(' '))
            .current_dir(folder)
            .env("CARGO_TARGET_DIR", folder.join("target")),
    )
}

fn median(mut measure: impl FnMut() -> io::Result<f64>) -> io::Result<f64> {
    let mut times = (0..ROUNDS).map(|_| measure()).collect::<io::Result<Vec<_>>>()?;
    Ok(*times.select_nth_unstable_by(ROUNDS / 2, f64::total_cmp).1)
}

/// The dependencies of a crate with these `features` of the runtime, and its build script.
fn ours(features: &[&str]) -> (String, (&'static str, String)) {
    let runtime =
        format!("opgen-runtime = {{ path = '{ROOT}/opgen-runtime', features = {features:?} }}");
    let generator = format!("opgen = {{ path = '{ROOT}/opgen', default-features = false }}");
    (
        format!("[dependencies]\n{runtime}\n[build-dependencies]\n{generator}\n"),
        ("build.rs", "fn main() { opgen::build().unwrap() }".into()),
    )
}

pub fn run() -> io::Result<()> {
    let scratch = tempfile::tempdir()?;
    let read = |path: &str| fs::read_to_string(format!("{ROOT}/{path}"));
    let [none, opgen, fetched, lalrpop] =
        ["none", "opgen", "fetched", "lalrpop"].map(|name| scratch.path().join(name));
    write_crate(&none, "", &[("src/main.rs", program("", NO_PARSER)?)])?;
    let (dependencies, script) = ours(&[]);
    let grammar = read("examples/json/src/json.opg")?.replace("option parallel;", "");
    let main = program("opgen_runtime::include_parser!(json);", "json::parse_json(&text)")?;
    let files = [script, ("src/json.opg", grammar), ("src/main.rs", main)];
    write_crate(&opgen, &dependencies, &files)?;
    write_crate(&fetched, &(dependencies + NOT_INCREMENTAL), &files)?;
    let dependencies = "[dependencies]\nlalrpop-util = { version = '0.23', features = ['lexer', 'unicode'] }\n[build-dependencies]\nlalrpop = '0.23'\n";
    let grammar = read("benches/peers/src/json/own_lexer.lalrpop")?.replace("json::", "crate::");
    let main =
        program("lalrpop_util::lalrpop_mod!(json);", "json::JsonParser::new().parse(&text)")?;
    let script = ("build.rs", "fn main() { lalrpop::process_src().unwrap() }".into());
    write_crate(
        &lalrpop,
        dependencies,
        &[script, ("src/json.lalrpop", grammar), ("src/main.rs", main)],
    )?;

    let size = |folder: &Path| {
        cargo(folder, "build --release")
            .and_then(|_| Ok(fs::metadata(folder.join("target/release/user"))?.len()))
    };
    let base = size(&none)?;
    let builds =
        [("opgen, by a path", &opgen), ("opgen, not incremental", &fetched), ("LALRPOP", &lalrpop)];
    let mut times = builds.map(|_| f64::MAX);
    for _ in 0..ROUNDS {
        for ((_, folder), best) in builds.iter().zip(&mut times) {
            *best = best.min(cargo(folder, "clean").and_then(|_| cargo(folder, "build"))?);
        }
    }
    println!("\n### Build cost of a JSON crate\n");
    println!(
        "| Generator | Debug build from clean | Of LALRPOP's | Added to the stripped binary |"
    );
    println!("|---|--:|--:|--:|");
    for ((name, folder), seconds) in builds.into_iter().zip(times) {
        let ratio = seconds / times[2];
        let added = size(folder)?.saturating_sub(base) / 1000;
        println!("| {name} | {seconds:.1} s | {ratio:.2}× | {added} KB |");
    }
    large(&opgen, base, size)?;
    lua(&opgen)
}

/// Turns the crate in `folder` into a parser of the large grammar. Without one, it has `base` bytes.
fn large(folder: &Path, base: u64, size: impl Fn(&Path) -> io::Result<u64>) -> io::Result<()> {
    fs::remove_file(folder.join("src/json.opg"))?;
    let call =
        format!("large::parse_unit(&text).map_err(|error| error.to_string()).and({NO_PARSER})");
    fs::write(
        folder.join("src/main.rs"),
        program("opgen_runtime::include_parser!(large);", &call)?,
    )?;
    let once = fs::read_to_string(format!("{ROOT}/benches/src/large.opg"))?;
    for (name, grammar) in
        [("The large grammar", &once), ("Two copies of it in one", &twice(&once))]
    {
        fs::write(folder.join("src/large.opg"), grammar)?;
        let added = size(folder)?.saturating_sub(base) / 1000;
        cargo(folder, "build")?;
        let seconds = generation(folder)?;
        println!(
            "\n{name}: {added} KB added, generated by an unoptimized build script in {seconds:.2} s."
        );
    }
    Ok(())
}

/// The large grammar with two copies of its rules, which share nothing but the terminals.
fn twice(grammar: &str) -> String {
    let (tokens, rules) = grammar.split_once("pub ").unwrap_or_default();
    let copy = |prefix: &str| {
        let rename = |word: &str| {
            let is_rule = word.starts_with(char::is_uppercase) && word.contains(char::is_lowercase);
            format!("{}{word}", if is_rule { prefix } else { "" })
        };
        rules.split_inclusive(|c: char| !c.is_alphanumeric()).map(rename).collect::<String>()
    };
    let start = r#"pub Unit = { "1" FirstUnit, "2" SecondUnit }"#;
    format!("{tokens}{start}\n{}{}", copy("First"), copy("Second"))
}

/// The time of the unoptimized build script of the crate in `folder`, from nothing.
fn generation(folder: &Path) -> io::Result<f64> {
    let scripts = fs::read_dir(folder.join("target/debug/build"))?.flatten();
    let mut scripts = scripts
        .filter(|entry| entry.file_name().to_string_lossy().starts_with("user-"))
        .map(|entry| entry.path().join("build-script-build"));
    let script =
        scripts.find(|path| path.exists()).ok_or_else(|| io::Error::other("no build script"))?;
    median(|| {
        let out = tempfile::tempdir()?;
        time(Command::new(&script).env("CARGO_MANIFEST_DIR", folder).env("OUT_DIR", out.path()))
    })
}

/// Turns the crate in `folder` into the Lua example.
fn lua(folder: &Path) -> io::Result<()> {
    fs::remove_dir_all(folder.join("src"))?;
    fs::create_dir(folder.join("src"))?;
    for name in ["lib.rs", "lua.opg", "print.rs", "scan.rs", "tree.rs"] {
        fs::copy(format!("{ROOT}/examples/lua/src/{name}"), folder.join("src").join(name))?;
    }
    write_crate(folder, &ours(&["tree"]).0, &[])?;
    let path = folder.join("src/lua.opg");
    let grammar = fs::read_to_string(&path)?
        .replace("[A-Za-z_][A-Za-z0-9_]*", r"[\p{XID_Start}_]\p{XID_Continue}*");
    let edit = || {
        fs::write(
            &path,
            grammar.replace(
                "\"break\"",
                &format!(
                    "\"break{}\"",
                    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() % 1000
                ),
            ),
        )
    };
    edit().and_then(|()| cargo(folder, "build"))?;
    let rebuild = median(|| edit().and_then(|()| cargo(folder, "build")))?;
    let generation = generation(folder)?;
    println!(
        "\nThe Lua grammar with Unicode names: generated in {generation:.2} s by an unoptimized build script; a debug rebuild after an edit takes {rebuild:.1} s."
    );
    Ok(())
}
