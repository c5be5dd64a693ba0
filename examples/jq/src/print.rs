//! A tree as text. Parentheses are nodes of the tree, so none are added here.

use crate::Syntax;
use crate::text::escape;
use crate::tree::*;
use std::fmt;

/// Something that is still to be printed.
#[derive(Clone, Copy)]
enum Piece<'t> {
    Text(&'t str),
    /// The text of a string.
    Escaped(&'t str),
    /// The dot of a step, which must not run into a number or dot before it.
    Dot,
    Term(TermId),
    Pattern(PatternId),
}

/// The pieces of one node, in their order.
#[derive(Default)]
struct Pieces<'t>(Vec<Piece<'t>>);

impl<'t> From<&'t str> for Piece<'t> {
    fn from(text: &'t str) -> Self {
        Self::Text(text)
    }
}

impl From<TermId> for Piece<'_> {
    fn from(id: TermId) -> Self {
        Self::Term(id)
    }
}

impl From<PatternId> for Piece<'_> {
    fn from(id: PatternId) -> Self {
        Self::Pattern(id)
    }
}

impl<'t> Pieces<'t> {
    fn add(&mut self, piece: impl Into<Piece<'t>>) -> &mut Self {
        self.0.push(piece.into());
        self
    }

    /// `piece` and the text before it, if there is a piece.
    fn maybe(&mut self, before: &'t str, piece: Option<impl Into<Piece<'t>>>) -> &mut Self {
        self.0.extend(piece.into_iter().flat_map(|piece| [before.into(), piece.into()]));
        self
    }

    fn list<T>(
        &mut self,
        items: &'t [T],
        separator: &'t str,
        add: impl for<'p> Fn(&'p mut Self, &'t T) -> &'p mut Self,
    ) -> &mut Self {
        for (index, item) in items.iter().enumerate() {
            add(self.add(if index == 0 { "" } else { separator }), item);
        }
        self
    }

    fn program(&mut self, program: &'t Program) -> &mut Self {
        if let Some(about) = program.module {
            self.add("module ").add(about).add(";\n");
        }
        for Import { path, name, about } in program.imports.iter().map(|node| &node.value) {
            self.add(if name.is_some() { "import " } else { "include " }).add(*path);
            self.maybe(" as ", name.as_ref().map(|name| name.value)).maybe(" ", *about).add(";\n");
        }
        match &program.body {
            Body::Query(query) => self.add(*query),
            Body::Library(all) => self.list(all, "\n", |out, one| out.definition(&one.value)),
        }
    }

    fn definition(&mut self, Definition { name, parameters, body }: &'t Definition) -> &mut Self {
        self.add("def ").add(name.value);
        if !parameters.is_empty() {
            self.add("(").list(parameters, "; ", |out, name| out.add(name.value)).add(")");
        }
        self.add(": ").add(*body).add(";")
    }

    fn term(&mut self, term: &'t Term) -> &mut Self {
        match term {
            Term::Identity => self.add("."),
            Term::Descendants => self.add(".."),
            Term::Location => self.add("$__loc__"),
            Term::Number(text) | Term::Variable(text) | Term::Key(text) => self.add(*text),
            Term::String(text) => self.add("\"").add(Piece::Escaped(text)).add("\""),
            Term::Interpolation(parts, tail) => {
                self.add("\"").list(parts, "", |out, (text, term)| {
                    out.add(Piece::Escaped(text)).add("\\(").add(*term).add(")")
                });
                self.add(Piece::Escaped(tail)).add("\"")
            }
            Term::Format(name, text) => self.add(*name).maybe(" ", *text),
            Term::Take(name) => self.add("$$$").add(*name),
            Term::Call(name, arguments) if arguments.is_empty() => self.add(*name),
            Term::Call(name, arguments) => {
                self.add(*name).add("(").list(arguments, "; ", |out, term| out.add(*term)).add(")")
            }
            Term::Group(inner) => self.add("(").add(*inner).add(")"),
            Term::Array(items) => self.add("[").maybe("", *items).add("]"),
            Term::Object(entries) => self
                .add("{")
                .list(entries, ", ", |out, entry| out.add(entry.key).maybe(": ", entry.value))
                .add("}"),
            Term::Path(target, step) => self.maybe("", *target).step(&step.value),
            Term::Negate(_, operand) => self.add("-").add(*operand),
            Term::Binary(left, operator, right) => {
                let space = if operator.value == Operator::Comma { "" } else { " " };
                self.add(*left).add(space).add(operator.value.text()).add(" ").add(*right)
            }
            Term::Try(body, handler) => self.add("try ").add(*body).maybe(" catch ", *handler),
            Term::If(branches, otherwise) => self
                .add("if ")
                .list(branches, " elif ", |out, (test, then)| {
                    out.add(*test).add(" then ").add(*then)
                })
                .maybe(" else ", *otherwise)
                .add(" end"),
            Term::Reduce(fold) => self.add("reduce ").fold(fold).add(")"),
            Term::Foreach(fold, extract) => {
                self.add("foreach ").fold(fold).maybe("; ", *extract).add(")")
            }
            Term::Bind(source, patterns, rest) => {
                self.binding(*source, patterns).add(" | ").add(*rest)
            }
            Term::Define(definition, rest) => {
                self.definition(&definition.value).add(" ").add(*rest)
            }
            Term::Label(name, rest) => self.add("label ").add(name.value).add(" | ").add(*rest),
            Term::Break(label) => self.add("break ").add(label.value),
        }
    }

    fn step(&mut self, step: &'t Step) -> &mut Self {
        match *step {
            Step::Field(name) => self.add(Piece::Dot).add(name),
            Step::Quoted(key) => self.add(Piece::Dot).add(key),
            Step::Index(index) => self.add("[").add(index).add("]"),
            Step::Slice(from, to) => self.add("[").maybe("", from).add(":").maybe("", to).add("]"),
            Step::Each => self.add("[]"),
            Step::Optional => self.add("?"),
        }
    }

    fn binding(&mut self, source: TermId, patterns: &'t [PatternId]) -> &mut Self {
        self.add(source).add(" as ").list(patterns, " ?// ", |out, pattern| out.add(*pattern))
    }

    fn fold(&mut self, fold: &'t Fold) -> &mut Self {
        self.binding(fold.source, &fold.patterns)
            .add(" (")
            .add(fold.start)
            .add("; ")
            .add(fold.update)
    }

    fn pattern(&mut self, pattern: &'t Pattern) -> &mut Self {
        match pattern {
            Pattern::Variable(name) => self.add(*name),
            Pattern::Array(items) => {
                self.add("[").list(items, ", ", |out, item| out.add(*item)).add("]")
            }
            Pattern::Object(entries) => self
                .add("{")
                .list(entries, ", ", |out, (key, value)| out.add(*key).maybe(": ", *value))
                .add("}"),
        }
    }
}

impl fmt::Display for Syntax<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        let mut next = Pieces::default();
        next.program(&self.program);
        let mut stack = Vec::from_iter(next.0.drain(..).rev());
        while let Some(piece) = stack.pop() {
            match piece {
                Piece::Text(more) => text += more,
                Piece::Escaped(more) => escape(more, &mut text),
                Piece::Dot if text.ends_with(|c| matches!(c, '0'..='9' | '.')) => text += " .",
                Piece::Dot => text += ".",
                Piece::Term(id) => stack.extend(next.term(&self.tree[id].value).0.drain(..).rev()),
                Piece::Pattern(id) => {
                    stack.extend(next.pattern(&self.tree[id].value).0.drain(..).rev())
                }
            }
        }
        f.write_str(&text)
    }
}
