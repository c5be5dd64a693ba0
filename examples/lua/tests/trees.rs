//! The lossless tree, of valid text and after random edits.

#[path = "../../tree_properties.rs"]
mod properties;

use lua::{BlockParser, SyntaxKind, ast};
use properties::{Example, touch};

#[test]
fn trees_keep_their_text_and_follow_edits() {
    let example = Example {
        grammar: concat!(env!("CARGO_MANIFEST_DIR"), "/src/lua.opg"),
        parse_tree: |text| BlockParser::new().parse_tree(text),
        is_skip: SyntaxKind::is_skip,
        touch: touch! {
            CallStat: call, Label: name, Goto: name, Do: body, While: test body, Repeat: body test,
            NumericFor: name from to body, GenericFor: body, FunctionStat: function,
            LocalFunction: name function, Branch: test body, Local: name, Function: body,
            Binary: a op b, Unary: op a, Numeral: text, Closure: function, Text: text,
            Parenthesized: inner, Name: name, Index: table key, Member: table name, Call: callee,
            Field: value,
        },
    };
    example.check(|blocks| format!("do {} end", blocks.join(" end\ndo ")));
}
