//! The lossless tree, of valid text and after random edits.

#[path = "../../tree_properties.rs"]
mod properties;

use jq::{ProgramParser, SyntaxKind, ast};
use properties::{Example, touch};

#[test]
fn trees_keep_their_text_and_follow_edits() {
    let example = Example {
        grammar: concat!(env!("CARGO_MANIFEST_DIR"), "/src/jq.opg"),
        parse_tree: |text| ProgramParser::new().parse_tree(text),
        is_skip: SyntaxKind::is_skip,
        touch: touch! {
            Program: body, Import: path, Definition: name body, Define: definition rest,
            Bind: source patterns rest, Label: name rest, Binary: a op b, Negate: minus operand,
            Try: body, Number: text, Format: name, Take: name, Break: label, Call: name,
            Reduce: source patterns start update, Foreach: source patterns start update,
            Variable: name, Group: inner, Entry: key, Key: name, EntryPattern: key,
        },
    };
    // A program with imports, or a library, cannot stand in parentheses.
    example.check(|programs| {
        let queries = programs.iter().map(|program| format!("({program})"));
        Vec::from_iter(queries.filter(|query| jq::parse(query).is_ok())).join(",\n")
    });
}
