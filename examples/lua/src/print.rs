//! A tree back to Lua, with every unary and binary operation in parentheses.
//!
//! A node is replaced by its pieces on a list of work, so depth costs no recursion.

use crate::tree::*;

#[derive(Clone, Copy)]
enum Piece<'t> {
    Word(&'t str),
    Exp(ExpId),
    Block(BlockId),
    Function(FunctionId),
}

/// What can be printed.
trait Print<'t> {
    fn print(&self, out: &mut Vec<Piece<'t>>);
}

macro_rules! print_all {
    ($out:ident: $($piece:expr),*) => {{ $($piece.print($out);)* }};
}

macro_rules! printing {
    ($($ty:ty => |$this:ident, $out:ident| $body:expr;)*) => {$(
        impl<'t> Print<'t> for $ty {
            fn print(&self, $out: &mut Vec<Piece<'t>>) {
                let $this = self;
                $body
            }
        }
    )*};
}

printing! {
    &'t str => |word, out| out.push(Piece::Word(word));
    ExpId => |id, out| out.push(Piece::Exp(*id));
    BlockId => |id, out| out.push(Piece::Block(*id));
    FunctionId => |id, out| out.push(Piece::Function(*id));
    (ExpId, BlockId) => |branch, out| print_all!(out: branch.0, "then", branch.1);
    Local<'t> => |local, out| print_all!(out: local.name, Maybe("<", local.attribute), local.attribute.map(|_| ">"));
    Field<'t> => |field, out| match field {
        Field::Keyed(key, value) => print_all!(out: "[", key, "]", "=", value),
        Field::Named(name, value) => print_all!(out: name, "=", value),
        Field::Positional(value) => value.print(out),
    };
    Function<'t> => |function, out| {
        let names: Vec<&str> = function.parameters.iter().copied().chain(function.variadic.then_some("...")).collect();
        print_all!(out: "(", Separated(&names, ","), ")", function.body, "end");
    };
    Block<'t> => |block, out| {
        // The `;` keeps a statement that begins with `(` from going on with the one before.
        let statements = block.statements.iter().filter(|statement| !matches!(statement, Stat::Empty));
        statements.for_each(|statement| print_all!(out: "\n", statement, ";"));
        block.returned.iter().for_each(|values| print_all!(out: "\n", "return", Separated(values, ",")));
        "\n".print(out);
    };
    Stat<'t> => |statement, out| match statement {
        Stat::Empty => {}
        Stat::Assign(targets, values) => print_all!(out: Separated(targets, ","), "=", Separated(values, ",")),
        Stat::Call(call) => call.print(out),
        Stat::Label(name) => print_all!(out: "::", name, "::"),
        Stat::Break => "break".print(out),
        Stat::Goto(name) => print_all!(out: "goto", name),
        Stat::Do(body) => print_all!(out: "do", body, "end"),
        Stat::While(test, body) => print_all!(out: "while", test, "do", body, "end"),
        Stat::Repeat(body, test) => print_all!(out: "repeat", body, "until", test),
        Stat::If(branches, otherwise) => {
            print_all!(out: "if", Separated(branches, "elseif"), Maybe("else", *otherwise), "end");
        }
        Stat::NumericFor { name, from, to, step, body } => {
            print_all!(out: "for", name, "=", from, ",", to, Maybe(",", *step), "do", body, "end");
        }
        Stat::GenericFor { names, values, body } => {
            print_all!(out: "for", Separated(names, ","), "in", Separated(values, ","), "do", body, "end");
        }
        Stat::Function { path, method, function } => {
            print_all!(out: "function", Separated(path, "."), Maybe(":", *method), function);
        }
        Stat::LocalFunction(name, function) => print_all!(out: "local function", name, function),
        Stat::Local(names, values) => {
            print_all!(out: "local", Separated(names, ","), values.first().map(|_| "="), Separated(values, ","));
        }
    };
    Exp<'t> => |exp, out| match exp {
        Exp::Nil => "nil".print(out),
        Exp::Boolean(value) => if *value { "true" } else { "false" }.print(out),
        Exp::Varargs => "...".print(out),
        Exp::Numeral(text) | Exp::String(text) | Exp::Name(text) => text.print(out),
        Exp::Function(function) => print_all!(out: "function", function),
        Exp::Table(fields) => print_all!(out: "{", Separated(fields, ","), "}"),
        Exp::Index(table, key) => print_all!(out: table, "[", key, "]"),
        Exp::Field(table, name) => print_all!(out: table, ".", name),
        Exp::Call(callee, method, arguments) => {
            print_all!(out: callee, Maybe(":", *method), "(", Separated(arguments, ","), ")");
        }
        Exp::Parenthesized(inner) => print_all!(out: "(", inner, ")"),
        Exp::Unary(operator, operand) => print_all!(out: "(", operator, operand, ")"),
        Exp::Binary(left, operator, right) => print_all!(out: "(", left, operator, right, ")"),
    };
}

impl<'t, T: Print<'t>> Print<'t> for Option<T> {
    fn print(&self, out: &mut Vec<Piece<'t>>) {
        self.iter().for_each(|inner| inner.print(out));
    }
}

/// A word and what it introduces, or nothing.
struct Maybe<T>(&'static str, Option<T>);

impl<'t, T: Print<'t>> Print<'t> for Maybe<T> {
    fn print(&self, out: &mut Vec<Piece<'t>>) {
        self.1.iter().for_each(|inner| print_all!(out: self.0, inner));
    }
}

struct Separated<'s, T>(&'s [T], &'static str);

impl<'t, T: Print<'t>> Print<'t> for Separated<'_, T> {
    fn print(&self, out: &mut Vec<Piece<'t>>) {
        for (index, item) in self.0.iter().enumerate() {
            print_all!(out: (index > 0).then_some(self.1), item);
        }
    }
}

/// The Lua source of `root`.
pub fn print(tree: &Tree, root: BlockId) -> String {
    let mut work = vec![Piece::Block(root)];
    let mut text = String::new();
    while let Some(piece) = work.pop() {
        let first = work.len();
        match piece {
            Piece::Word(word) => {
                let tight = text.is_empty()
                    || text.ends_with(['(', '\n'])
                    || [")", ",", ";", "\n"].contains(&word);
                text.extend([if tight { "" } else { " " }, word]);
            }
            Piece::Exp(id) => tree[id].print(&mut work),
            Piece::Block(id) => tree[id].print(&mut work),
            Piece::Function(id) => tree[id].print(&mut work),
        }
        work[first..].reverse();
    }
    text.trim_start().into()
}
