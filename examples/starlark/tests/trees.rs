//! The lossless tree, of valid text and after random edits.

#[path = "../../tree_properties.rs"]
mod properties;

use properties::{Example, touch};
use starlark::{FileParser, SyntaxKind, ast};

#[test]
fn trees_keep_their_text_and_follow_edits() {
    let example = Example {
        grammar: concat!(env!("CARGO_MANIFEST_DIR"), "/src/starlark.opg"),
        parse_tree: |text| FileParser::new().parse_tree(text),
        is_skip: SyntaxKind::is_skip,
        touch: touch! {
            Def: name body, If: condition body, Elif: condition body, Else: body,
            For: variables source body, Control: keyword, Load: module, LoadedName: original,
            Assignment: targets operator value, Lambda: body, Conditional: value condition other,
            Binary: a op b, Unary: op a, Comparison: a b, Variable: name, Literal: value,
            Entry: key value, Comprehension: first, ForClause: variables source,
            IfClause: condition, Dot: target attribute, Call: callee, Argument: value,
            Index: target, Slice: target,
        },
    };
    example.check(<[String]>::concat);
}
