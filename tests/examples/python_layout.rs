//! For `.ci/cpython`: reads paths of Python files, and prints a line for each with its NEWLINE,
//! INDENT and DEDENT, as `N12 I17 N20 D21`. The numbers are byte offsets.

use std::io::{Result, stdin};

opgen_macros::opgen! {
    indentation NEWLINE, INDENT, DEDENT;
    skip r"[ \t\f]+";
    skip r"#[^\r\n]*";
    skip r"\\\r?\n";
    token LONG_STRING = r#"(?s)"""(\\.|[^\\])*?"""|'''(\\.|[^\\])*?'''"#;
    token STRING = r#""(\\\r\n|\\(?s:.)|[^\\"\n])*"|'(\\\r\n|\\(?s:.)|[^\\'\n])*'"#;
    // Names, numbers and operators.
    token OTHER = r##"[^\s()\[\]{}'"#\\]+"##;
    context marks: &mut Vec<String>;

    pub(crate) File = { Line* }
    Line = { Item+ End, Block }
    Block = { INDENT Line+ DEDENT }
    End = { NEWLINE => marks.push(format!("N{}", span.start)) }
    Item = { LONG_STRING, STRING, OTHER, "(" Item* ")", "[" Item* "]", "{" Item* "}" }
}

fn layout(text: &str) -> String {
    let mut line_ends = Vec::new();
    if let Err(error) = parse_file(text, &mut line_ends) {
        return format!("error at {}: {error}", error.span().start);
    }
    let tokens = FileParser::new().tokens(text);
    let tokens = tokens.filter(|(name, _)| ["NEWLINE", "INDENT", "DEDENT"].contains(name));
    let marks = Vec::from_iter(tokens.map(|(name, span)| format!("{}{}", &name[..1], span.start)));
    assert!(marks.iter().filter(|mark| mark.starts_with('N')).eq(&line_ends));
    marks.join(" ")
}

fn main() -> Result<()> {
    for path in stdin().lines() {
        println!("{}", layout(&std::fs::read_to_string(path?)?));
    }
    Ok(())
}
