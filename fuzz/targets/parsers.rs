//! Any text through generated parsers. Their entry points must agree with each other, JSON with
//! serde_json, and Lua with its own printed tree.

#![no_main]

opgen_macros::opgen! {
    option parallel;
    skip r"[ \t]+";
    skip r"(?s)/\*.*?\*/";
    token NUM: u8 = r"[0-9]+";
    token NAME = r"\p{Alphabetic}\w*";
    token TEXT = r#""([^"\\]|\\.)*""#;
    soft "as" as NAME;
    soft "\n" as skip;

    pub Block: usize = { all:Stat* => all.into_iter().fold(1, mix) }
    Stat: usize = {
        name:NAME "=" value:Expr end:(";" | "\n") => mix(value, name.len() + end.len()),
        "if"i test:Expr "{" body:Block "}" => mix(test, body),
        @error ";" => span.len(),
    }
    Expr: usize = {
        nonassoc { a:Expr op:("<" | "<=" | "as") b:Expr => mix(a + op.len(), b) }
        left     { a:Expr ("-" | "/" | "*") b:Expr => mix(mix(a, b), span.start) }
        prefix   { "-" Expr }
        left     { a:Expr b:Expr => mix(b, a) }
        "[" all:Item **? "," "]" => all.into_iter().fold(2, mix),
        "(" Expr ")",
        text:(NAME | TEXT) => text.len(),
        number:NUM => number.into(),
    }
    Item: usize = { Expr, @error => 0 }
}

fn mix(a: usize, b: usize) -> usize {
    (a * 31 + b) % 1_000_003
}

fn entry_points_agree(text: &str) {
    let parser = BlockParser::new().max_depth(40);
    let whole = parser.parse(text);
    let parallel = parser.piece_size(1 + text.len() % 23).parse_parallel(text);
    assert_eq!(format!("{parallel:?}"), format!("{whole:?}"));
    let recovered = parser.parse_recovering(text);
    let prefix = parser.parse_prefix(text, 0);
    recovered.errors.iter().for_each(|error| drop(error.snippet(text).to_string()));
    match whole {
        Ok(value) => assert_eq!((recovered.value, prefix.unwrap().0), (Some(value), value)),
        Err(error) => assert_eq!(format!("{:?}", recovered.errors[0]), format!("{error:?}")),
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    entry_points_agree(text);

    let theirs = serde_json::from_str::<serde::de::IgnoredAny>(
        text.strip_prefix('\u{feff}').unwrap_or(text),
    );
    assert_eq!(json::parse_json(text).is_ok(), theirs.is_ok());

    if let Ok((tree, root)) = lua::parse(text) {
        lua::parse(&lua::print(&tree, root)).unwrap();
    }
});
