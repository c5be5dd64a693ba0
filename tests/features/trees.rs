//! `option tree;`

mod edits;
mod lexing;
mod names;
mod size;

use opgen_runtime::rowan::ast::AstNode;
use opgen_runtime::rowan::{Language, NodeOrToken, SyntaxElement, SyntaxNode};
use std::fmt::Display;

mod lets {
    opgen_macros::opgen! {
        token NAME = r"[a-z]+";
        option tree;
        pub File = { items:Stat* }
        Stat = { "let" name:NAME "=" value:Expr ";" }
        Expr = {
            left { #[node(Binary)] lhs:Expr op:("+" | "-") rhs:Expr }
            #[node(Name)] name:NAME,
        }
    }
}

/// Each node as its kind and its children in brackets, and each token as its text between bars.
fn outline<L: Language>(node: SyntaxNode<L>) -> String {
    let child = |child: SyntaxElement<L>| match child {
        NodeOrToken::Node(node) => outline(node),
        NodeOrToken::Token(token) => format!("|{token}|"),
    };
    format!("{:?}[{}]", node.kind(), String::from_iter(node.children_with_tokens().map(child)))
        .replace("||", "|")
}

fn texts(children: impl IntoIterator<Item: Display>) -> Vec<String> {
    children.into_iter().map(|child| child.to_string()).collect()
}

#[test]
fn a_tree_has_its_text_and_a_view_of_each_node() {
    use lets::{FileParser, SyntaxKind, ast};
    let text = " let a = b + c - d;\nlet e = f;\n";
    let tree = FileParser::new().parse_tree(text);
    assert_eq!((tree.text(), tree.syntax().to_string().as_str()), (text, text));
    assert!(tree.errors().is_empty());
    let root: ast::File = tree.root();
    let stats: Vec<ast::Stat> = root.items().collect();
    assert_eq!(texts(stats.iter().map(ast::Stat::name)), ["a", "e"]);
    let ast::Expr::Binary(difference) = stats[0].value() else { panic!() };
    assert_eq!((difference.op().text(), difference.op().kind().name()), ("-", "\"-\""));
    assert_eq!(outline(difference.lhs().syntax().clone()), "Binary[Name[|b|]| |+| |Name[|c|]]");
    assert!(matches!(difference.rhs(), ast::Expr::Name(name) if name.name().text() == "d"));
    assert_eq!(
        stats[1].syntax().text_range(),
        opgen_runtime::rowan::TextRange::new(20.into(), 30.into())
    );
    assert_eq!(tree.syntax().descendants().filter_map(ast::Expr::cast).count(), 6);
    assert!(ast::Expr::can_cast(SyntaxKind::Name) && !ast::Expr::can_cast(SyntaxKind::Stat));
}

#[test]
fn a_faulty_text_has_a_whole_tree() {
    let parser = lets::FileParser::new();
    for (text, wanted) in [
        ("", "File[]"),
        (" \n", "File[| \n|]"),
        ("let a=b ", "File[Stat[|let| |a|=|Name[|b|]|]| |]"),
        ("let a=b?;", "File[Stat[|let| |a|=|Name[|b|]ERROR[|?|]|;|]]"),
        ("? let a=b;", "File[ERROR[|?|]| |Stat[|let| |a|=|Name[|b|]|;|]]"),
        ("let a= ?b;;", "File[Stat[|let| |a|=| |ERROR[|?|]Name[|b|]|;|]ERROR[|;|]]"),
    ] {
        assert_eq!(outline(parser.parse_tree(text).syntax()), wanted, "{text:?}");
    }
    let tree = parser.parse_tree("let = ;");
    let stat = tree.root().items().next().unwrap();
    assert_eq!((stat.name().kind(), stat.name().text()), (lets::SyntaxKind::NAME, ""));
    assert!(matches!(stat.value(), lets::ast::Expr::Name(name) if name.name().text().is_empty()));
}

#[test]
fn each_kind_of_binding_has_its_type() {
    opgen_macros::opgen! {
        option tree;
        token NAME = r"[a-z]+";
        token NUM = r"[0-9]+";
        pub Call = {
            callee:NAME "(" arguments:Atom **? "," ")" result:("->" Type)? marks:Mark* rest:Rest,
            callee:NAME "!" any:(Type | "=" NUM) node:(Atom | Type) pair:Pair<NUM>,
        }
        Atom = { #[node(Word)] NAME, #[node(Word)] "'" NAME, #[node(Number)] digits:NUM }
        Type = { "<" Alias ">" }
        Alias = { Atom }
        Rest = { (), "..." }
        #[inline] Mark = { "@" label:NAME, "#" }
        #[inline] Pair<X> = { "[" X "," X "]" }
    }
    let parser = CallParser::new();
    let call = parser.parse_tree("f(a, 1, 'b,) -> <c> @d # @e").root();
    let callee: ast::SyntaxToken = call.callee();
    let arguments: Vec<ast::Atom> = call.arguments().collect();
    let result: Option<ast::Type> = call.result();
    let rest: Option<ast::Rest> = call.rest();
    assert_eq!(callee.text(), "f");
    assert!(matches!(
        arguments[..],
        [ast::Atom::Word(_), ast::Atom::Number(_), ast::Atom::Word(_)]
    ));
    assert_eq!(outline(result.unwrap().syntax().clone()), "Type[|<|Word[|c|]|>|]");
    assert_eq!(outline(rest.unwrap().syntax().clone()), "Rest[]");
    assert_eq!(texts(call.marks()), ["d", "#", "e"]);
    assert_eq!(texts(call.label()), ["d", "e"]);
    assert_eq!((call.any(), call.node(), call.pair().count()), (None, None, 0));

    let call = parser.parse_tree("f! = 1 <2> [3, 4]").root();
    let any: Option<ast::SyntaxElement> = call.any();
    let node: Option<ast::SyntaxNode> = call.node();
    assert_eq!(texts(any.into_iter().chain(node.map(Into::into))), ["1", "<2>"]);
    assert_eq!(texts(call.pair()), ["3", "4"]);
    assert_eq!((call.arguments().count(), call.result(), call.rest()), (0, None, None));
}

#[test]
fn one_grammar_has_both_actions_and_a_tree() {
    mod sums {
        opgen_macros::opgen! {
            option tree;
            error std::num::ParseIntError;
            generic T: From<u8> + std::ops::Add<Output = T>;
            context runs: &mut usize;
            token NUM: u8 = r"[0-9]+" => { *runs += 1; text.parse()? };
            pub Sum: T = {
                left { #[node(Plus)] a:Sum "+" b:Sum => { *runs += 1; a + b } }
                #[node(Pair)] "(" (first, _):(NUM NUM) ")" => first.into(),
                #[node(Number)] mut value:NUM => { value += 1; value.into() }
            }
        }
    }
    let (parser, runs) = (sums::SumParser::new(), &mut 0);
    assert_eq!(parser.parse::<u64>("1 + (2 3)", runs), Ok(4));
    assert!(parser.parse::<u64>("999", runs).is_err() && parser.errors("999").is_empty());
    let tree = parser.parse_tree("999 + 2");
    let errors: &[opgen_runtime::ParseError<std::num::ParseIntError>] = tree.errors();
    let sums::ast::Sum::Plus(plus) = tree.root() else { panic!() };
    assert!(matches!(plus.a(), sums::ast::Sum::Number(number) if number.value().text() == "999"));
    assert!(errors.is_empty());
}

#[test]
fn each_pub_rule_has_its_root() {
    opgen_macros::opgen! {
        option tree;
        pub Whole = { Part }
        pub Part = { #[node(Some)] "a" rest:Part, #[node(None)] () }
        pub Both = { first:Part "," second:Part }
    }
    assert!(matches!(WholeParser::new().parse_tree(" ").root(), ast::Whole::None(_)));
    assert_eq!(outline(PartParser::new().parse_tree(" a ").syntax()), "Some[| |a|None[]| |]");
    assert_eq!(
        outline(BothParser::new().parse_tree(" , ").syntax()),
        "Both[| |None[]|,|None[]| |]"
    );
}

#[test]
fn an_empty_item_of_a_list_has_all_its_nodes() {
    opgen_macros::opgen! {
        option tree;
        pub Row = { ("a"?) ++ "," ":" (Key Value) ++ ";" }
        Key = { "k"? }
        Value = { "v"? }
    }
    assert_eq!(outline(RowParser::new().parse_tree(":").syntax()), "Row[|:|Key[]Value[]]");
}

#[test]
fn a_tree_goes_to_other_threads() {
    fn shared<T: Send + Sync + 'static>(tree: T) -> T {
        tree
    }
    let mut tree = shared(lets::FileParser::new().parse_tree("let a = b;"));
    tree.edit(9.., "");
    let read = || (tree.root().items().count(), tree.errors().len(), tree.text().len());
    let seen = std::thread::scope(|scope| {
        [scope.spawn(read), scope.spawn(read)].map(|it| it.join().unwrap())
    });
    assert_eq!(seen, [(1, 1, 9); 2]);
}
