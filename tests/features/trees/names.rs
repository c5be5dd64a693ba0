//! The names of kinds and views, among each other and beside the user's.

use super::outline;

mod strict {
    #![deny(warnings)]
    #![forbid(dead_code, unreachable_pub, unused_results, missing_debug_implementations)]

    opgen_macros::opgen! {
        option tree;
        /// A rule's [docs].
        pub List = { "[" items:Item* "]" }
        Item = {
            /// An alternative's docs.
            #[node(Inner)] list:List,
            "x" unused:"y"?,
        }
    }

    #[test]
    fn unused_views_need_no_lint_allowed() {
        assert_eq!(ListParser::new().parse_tree("[x []]").root().items().count(), 2);
    }
}

#[allow(dead_code, unused_macros)]
mod shadowed {
    pub struct Option;
    pub struct Some;
    pub struct Tree;
    pub struct Vec;
    mod core {}
    mod rowan {}
    macro_rules! matches {
        () => {};
    }

    opgen_macros::opgen! {
        option tree;
        skip WHITESPACE = r" +";
        skip SKIP = r"~";
        token ERROR = r"!";
        token Plus = r"p";
        token r#type = r"t";
        pub Self = { all:(Option | Iterator | SyntaxNode | AstNode | str | Result)* }
        Option = { #[node(Some)] syntax:ERROR, #[node(None)] cast:"+" node:Plus, #[node(Option)] "o" }
        Iterator = { r#fn:r#type clone:"i" can_cast:"i"? }
        SyntaxNode = { #[node(SyntaxKind)] "k", #[node(Language)] "l", #[node(Self)] "s" }
        AstNode = { #[node(Plus)] "a" }
        str = { #[node(u16)] "u", #[node(Err)] "e" }
        Result = { "r" }
    }
}

#[test]
fn any_name_can_be_a_node_a_token_or_a_binding() {
    use shadowed::{SelfParser, ast};
    let tree = SelfParser::new().parse_tree("! +p~o ti k l s a u e r ?");
    let all = Vec::from_iter(tree.root().all());
    let names = all.iter().map(|node| node.kind().name());
    let wanted = "Some None Option Iterator SyntaxKind Language Self Plus u16 Err Result";
    assert_eq!(Vec::from_iter(names).join(" "), wanted);
    use opgen_runtime::rowan::ast::AstNode;
    let cast = |index: usize| ast::Option::cast(all[index].clone()).unwrap();
    assert!(
        matches!(cast(0), ast::Option::Some(some) if some.syntax().kind() == ast::SyntaxKind::ERROR)
    );
    assert!(
        matches!(cast(1), ast::Option::None(none) if none.cast().text() == "+" && none.node().text() == "p")
    );
    assert!(matches!(cast(2), ast::Option::Option(ast::OptionNode { .. })));
    assert_eq!(ast::Iterator::cast(all[3].clone()).unwrap().r#fn().text(), "t");
    assert_ne!(tree.syntax().last_child().unwrap().kind(), ast::SyntaxKind::ERROR);
}

#[test]
fn a_rule_with_parameters_has_a_node_for_each_use() {
    opgen_macros::opgen! {
        option tree;
        pub Both = { first:Round<"a"> second:Round<Square<"b">> }
        Round<X> = { "(" inner:X ")" }
        Square<X> = { #[node(Square)] "[" inner:X "]" }
    }
    let both = BothParser::new().parse_tree("(a)([b])").root();
    assert_eq!((both.first().inner().text(), both.second().inner().inner().text()), ("a", "b"));
    assert_eq!(outline(both.second().inner().syntax().clone()), "Square[|[|b|]|]");
}
