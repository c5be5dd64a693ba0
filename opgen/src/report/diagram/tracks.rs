//! A rule as a railroad diagram.

use super::anchor;
use super::recovery::Recovery;
use crate::syntax::{List, Rule, Sequence, Symbol, SymbolKind};
use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, Node, NonTerminal, Optional, Repeat,
};
use railroad::{SimpleEnd, SimpleStart, Stack, Terminal};

/// A wider alternative goes on in another row.
const WIDEST: i64 = 760;

type Track = Box<dyn Node>;

pub(super) struct Tracks<'a> {
    pub rule: &'a Rule,
    pub recovery: &'a Recovery,
    pub is_token: &'a dyn Fn(&str) -> bool,
    /// Whether a rule with one parameter matches just that, as `Spanned` does.
    pub passes_on: &'a dyn Fn(&str) -> bool,
}

fn row(tracks: Vec<Track>) -> Track {
    Box::new(railroad::Sequence::new(tracks))
}

impl Tracks<'_> {
    /// An SVG element.
    pub fn draw(&self) -> String {
        let body = self.choice(self.rule.alternatives());
        let diagram = Diagram::new(row(vec![Box::new(SimpleStart), body, Box::new(SimpleEnd)]));
        diagram.to_string().replacen("<svg", &format!("<svg width=\"{}\"", diagram.width()), 1)
    }

    fn choice<'s>(&self, sequences: impl Iterator<Item = &'s Sequence>) -> Track {
        let sequences = sequences.filter(|sequence| !self.recovery.is_needed_by_any(sequence));
        let mut tracks = Vec::from_iter(sequences.map(|sequence| self.sequence(sequence)));
        if tracks.len() == 1 { tracks.remove(0) } else { Box::new(Choice::new(tracks)) }
    }

    fn sequence(&self, sequence: &Sequence) -> Track {
        let mut rows = Vec::new();
        let mut last = Vec::new();
        let mut width = 0;
        let symbols = sequence.symbols.iter().filter(|symbol| !self.recovery.owns(symbol));
        for track in symbols.map(|symbol| self.symbol(symbol)) {
            if width > 0 && width + track.width() > WIDEST {
                rows.push(row(std::mem::take(&mut last)));
                width = 0;
            }
            width += track.width();
            last.push(track);
        }
        rows.push(if last.is_empty() { Box::new(Empty) } else { row(last) });
        if rows.len() == 1 { rows.remove(0) } else { Box::new(Stack::new(rows)) }
    }

    fn name(&self, name: &str) -> Track {
        let target = format!("#{}", anchor(name));
        if self.rule.parameters.iter().any(|parameter| parameter.text == name) {
            Box::new(NonTerminal::new(name.into()))
        } else if (self.is_token)(name) {
            Box::new(Link::new(Terminal::new(name.into()), target))
        } else {
            Box::new(Link::new(NonTerminal::new(name.into()), target))
        }
    }

    fn symbol(&self, symbol: &Symbol) -> Track {
        match &symbol.kind {
            SymbolKind::Literal(literal) => Box::new(Terminal::new(super::shown(&literal.text))),
            SymbolKind::Name(name) => self.name(name),
            SymbolKind::End => Box::new(Comment::new("end of input".into())),
            SymbolKind::Recovery => Box::new(Comment::new("error".into())),
            SymbolKind::Group(choices) => self.choice(choices.iter()),
            SymbolKind::Optional { inner, .. } => Box::new(Optional::new(self.symbol(inner))),
            SymbolKind::List(list) => self.list(list),
            SymbolKind::Floor(inner, level) => {
                let label = Comment::new(format!("from level {}", level.text));
                Box::new(LabeledBox::new(self.symbol(inner), label))
            }
            SymbolKind::Applied(name, arguments)
                if (self.passes_on)(&name.text) && arguments.len() == 1 =>
            {
                self.symbol(&arguments[0])
            }
            SymbolKind::Applied(name, arguments) => {
                let label = Link::new(
                    Comment::new(format!("{} of", name.text)),
                    format!("#{}", anchor(&name.text)),
                );
                let arguments = arguments.iter().map(|argument| self.symbol(argument));
                Box::new(LabeledBox::new(row(arguments.collect()), label))
            }
            SymbolKind::Spanned(inner) | SymbolKind::Argument(inner) => self.symbol(inner),
        }
    }

    fn list(&self, list: &List) -> Track {
        let separator =
            || list.separator.as_ref().map_or(Box::new(Empty) as Track, |one| self.symbol(one));
        let mut track: Track = Box::new(Repeat::new(self.symbol(&list.item), separator()));
        if list.may_trail {
            track = row(vec![track, Box::new(Optional::new(separator()))]);
        }
        if list.may_be_empty { Box::new(Optional::new(track)) } else { track }
    }
}
