//! A language whose programs declare their operators. It prints how each expression groups:
//! `infixl 6 <+>; infixr 7 **; a <+> b ** c ** d` gives `(a <+> (b ** (c ** d)))`.

opgen_runtime::include_parser!(fixity);

use opgen_runtime::Snippet;
use opgen_runtime::operators::{GroupError, Item, Node, OperatorTable};
use std::{ops::Range, process::ExitCode};

/// An operand is an index into the scope's nodes.
type Items<'a> = Vec<(Item<&'a str, usize>, Range<usize>)>;

/// An operator or a leaf, with its operands.
struct Tree {
    left: Option<usize>,
    text: String,
    right: Option<usize>,
}

#[derive(Default)]
struct Scope {
    operators: OperatorTable,
    /// Nodes that point into one vector are dropped without recursion, however deep they nest.
    nodes: Vec<Tree>,
    output: Vec<String>,
}

impl Scope {
    fn leaf(&mut self, text: impl ToString) -> usize {
        self.nodes.push(Tree { left: None, text: text.to_string(), right: None });
        self.nodes.len() - 1
    }

    fn group(&mut self, items: Items) -> Result<usize, GroupError> {
        self.operators.group(items, |node, _span| {
            let (left, text, right) = match node {
                Node::Prefix(operator, right) => (None, format!("{operator} "), Some(right)),
                Node::Infix(left, operator, right) => {
                    (Some(left), format!(" {operator} "), Some(right))
                }
                Node::Postfix(left, operator) => (Some(left), format!(" {operator}"), None),
            };
            self.nodes.push(Tree { left, text, right });
            self.nodes.len() - 1
        })
    }

    fn show(&mut self, items: Items) -> Result<(), GroupError> {
        let mut work = vec![Ok(self.group(items)?)];
        let mut line = String::new();
        while let Some(next) = work.pop() {
            match next.map(|index| &self.nodes[index]) {
                Ok(Tree { left: None, text, right: None }) => line += text,
                Ok(Tree { left, text, right }) => {
                    let pieces = [
                        Some(Err(")")),
                        right.map(Ok),
                        Some(Err(text)),
                        left.map(Ok),
                        Some(Err("(")),
                    ];
                    work.extend(pieces.into_iter().flatten());
                }
                Err(text) => line += text,
            }
        }
        self.output.push(line);
        Ok(())
    }
}

fn run(program: &str) -> Result<Vec<String>, String> {
    let mut scope = Scope::default();
    fixity::parse_program(program, &mut scope).map_err(|error| {
        // A grouping error knows the very operator at fault.
        let grouping = error.user_error().and_then(|error| error.downcast_ref::<GroupError>());
        Snippet::new(program, grouping.map_or(error.span(), GroupError::span), &error).to_string()
    })?;
    Ok(scope.output)
}

fn main() -> std::io::Result<ExitCode> {
    let program =
        std::env::args().nth(1).map_or_else(|| std::io::read_to_string(std::io::stdin()), Ok)?;
    let outcome = run(&program);
    match &outcome {
        Ok(lines) => println!("{}", lines.join("\n")),
        Err(error) => eprintln!("error: {error}"),
    }
    Ok(ExitCode::from(u8::from(outcome.is_err())))
}

#[cfg(test)]
mod tests {
    use super::run;

    #[test]
    fn a_declaration_changes_what_follows() {
        let program = "infixl 6 <+>; prefix 9 -; a <+> - b <+> c; infixr 6 <+>; postfix 8 !; a <+> b <+> (c !)";
        assert_eq!(run(program).unwrap(), ["((a <+> (- b)) <+> c)", "(a <+> (b <+> (c !)))"]);
    }

    #[test]
    fn an_error_points_at_its_operator() {
        let error = run("infix 4 ==;\na == b == c").unwrap_err();
        assert_eq!(
            error,
            "2:8: `==` and `==` of level 4 do not chain: add parentheses\n2 | a == b == c\n  |        ^^"
        );
    }

    #[test]
    fn a_long_chain_is_printed_and_dropped() {
        let lines = run(&format!("infixr 1 +; {}a", "a + ".repeat(500_000))).unwrap();
        assert_eq!(lines[0].len(), 6 * 500_000 + 1);
    }
}
