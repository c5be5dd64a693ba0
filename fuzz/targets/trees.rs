//! Any text and any edits through `parse_tree`, `errors` and `edit`. Each NUL in the input begins an
//! edit, whose first three characters tell its place and how much it takes out.

#![no_main]

use opgen_runtime::rowan::ast::AstNode;
use opgen_runtime::{MAX_ERRORS, ParseError, repaired};

opgen_macros::opgen! {
    option tree;
    indentation NEWLINE, INDENT, DEDENT;
    skip r"[ \t]+";
    skip COMMENT = r"#[^\r\n]*";
    token NUM = r"[0-9]+";
    token NAME = r"\p{Alphabetic}\w*";
    token TEXT = r#""([^"\\\r\n]|\\[n"])*""#;
    soft "as" as NAME;

    pub File = { stats:Stat* }
    Stat = {
        #[node(Simple)] name:(NAME "=")? value:Expr NEWLINE,
        #[node(If)] "if" test:Expr ":" NEWLINE INDENT body:Stat+ DEDENT,
    }
    Expr = {
        nonassoc { #[node(Binary)] lhs:Expr op:("<" | "<=" | "as") rhs:Expr }
        left     { #[node(Binary)] lhs:Expr op:("-" | "*") rhs:Expr }
        prefix   { #[node(Minus)] "-" operand:Expr }
        #[node(List)] "[" items:Expr **? "," "]",
        #[node(Atom)] token:(NAME | NUM | TEXT),
    }
}

/// So many valid lines follow the text, for an edit keeps only what is some hundred tokens away.
const PADDING: usize = 20;

/// All that the errors tell. `==` leaves their repairs out.
fn told(errors: &[ParseError]) -> Vec<String> {
    errors.iter().map(|error| format!("{error} {error:?} {:?}", error.repair())).collect()
}

/// An accessor panics if its child is missing.
fn call_accessors(node: ast::SyntaxNode) {
    match (ast::Stat::cast(node.clone()), ast::Expr::cast(node)) {
        (Some(ast::Stat::Simple(stat)), _) => drop((stat.name(), stat.value())),
        (Some(ast::Stat::If(stat)), _) => drop((stat.test(), stat.body().next().unwrap())),
        (_, Some(ast::Expr::Binary(binary))) => drop((binary.lhs(), binary.op(), binary.rhs())),
        (_, Some(ast::Expr::Minus(minus))) => drop(minus.operand()),
        (_, Some(ast::Expr::List(list))) => list.items().for_each(drop),
        (_, Some(ast::Expr::Atom(atom))) => drop(atom.token()),
        (None, None) => {}
    }
}

fn check(input: &str) {
    let parser = FileParser::new();
    let mut parts = input.split('\0');
    let padding = "\nif a:\n  b = [1, -c * \"d\"] # e".repeat(PADDING);
    let mut text = parts.next().unwrap_or_default().to_string() + &padding;
    let mut tree = parser.parse_tree(&text);
    for part in [""].into_iter().chain(parts) {
        let mut new = part.chars();
        let [high, low, length] = [(); 3].map(|()| new.next().map_or(0, |c| c as usize));
        let boundary =
            |at| (0..=text.len().min(at)).rfind(|&at| text.is_char_boundary(at)).unwrap();
        let start = boundary((high * 128 + low) % (text.len() + 1));
        let span = start..boundary(start + length % 16);
        tree.edit(span.clone(), new.as_str());
        text.replace_range(span, new.as_str());

        let errors = parser.errors(&text);
        assert_eq!((tree.text(), tree.syntax().to_string()), (text.as_str(), text.clone()));
        assert!(*tree.syntax().green() == *parser.parse_tree(&text).syntax().green());
        assert_eq!(told(tree.errors()), told(&errors));
        let first = parser.parse(&text).err();
        assert_eq!(errors.first().map(ToString::to_string), first.map(|error| error.to_string()));
        tree.root().syntax().descendants().for_each(call_accessors);
        errors.iter().for_each(|error| drop(error.snippet(&text).to_string()));
        if errors.len() < MAX_ERRORS {
            parser.max_depth(usize::MAX).parse(&repaired(&text, &errors)).unwrap();
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: &str| check(input));
