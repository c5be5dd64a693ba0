//! Random sentences, each with the derivation that made it.

use super::text::joined;
use super::{Grammar, List, NUM, Style, Symbol, WORD};
use fastrand::Rng;
use std::ops::Range;

/// A sentence of a grammar.
pub struct Sentence {
    /// The tokens, with uneven space around them.
    pub text: String,
    /// The terminal and the bytes of each token.
    pub tokens: Vec<(usize, Range<usize>)>,
    pub(super) root: Node,
}

pub(super) struct Node {
    pub kind: Kind,
    /// The positions of the tokens that it has matched.
    pub tokens: Range<usize>,
    pub children: Vec<Node>,
    /// Whether its symbol is written with the name of a token or a rule.
    pub has_name: bool,
}

pub(super) enum Kind {
    Token,
    Alternative {
        rule: usize,
        number: usize,
    },
    /// With the positions of the children that are not written as literals.
    Group(Vec<usize>),
    Optional,
    /// Its children are `Items`, if it has any, and a separator that trails.
    List,
    /// Its children are the `Items` so far and a separator, where there are any, and one more item.
    Items,
    Spanned,
}

struct Deriver<'a> {
    grammar: &'a Grammar,
    rng: &'a mut Rng,
    terminals: Vec<usize>,
    /// How many more choices are free. After them each takes the short way.
    fuel: usize,
}

impl Grammar {
    /// A random sentence. In a loose grammar, levels and greed may refuse it or read it otherwise.
    pub fn sentence(&self, rng: &mut Rng) -> Sentence {
        let fuel = rng.usize(2..40);
        let mut deriver = Deriver { grammar: self, rng, terminals: Vec::new(), fuel };
        let root = deriver.rule(0, 0, None);
        let mut sentence = Sentence { text: String::new(), tokens: Vec::new(), root };
        for terminal in deriver.terminals {
            let text = &mut sentence.text;
            *text += &" ".repeat(rng.usize(..2));
            let start = text.len();
            *text += &spell(terminal, rng);
            sentence.tokens.push((terminal, start..text.len()));
            text.push(' ');
        }
        sentence
    }

    /// The text of `sentence` after one mistake.
    pub fn damaged(&self, sentence: &Sentence, rng: &mut Rng) -> String {
        let words = sentence.text.split_whitespace();
        let mut words = Vec::from_iter(words.map(String::from));
        let at = rng.usize(..=words.len());
        let next = words.len().min(at + 1);
        let any = spell(rng.usize(..self.terminals), rng);
        match rng.u8(..12) {
            0..2 => words.truncate(at),
            2..4 => _ = words.drain(at..next),
            4..6 => words.insert(at, any),
            6..8 => _ = words.splice(at..next, [any]),
            8 => words.insert(at, "?".into()),
            9 => words[at.saturating_sub(1)..next].reverse(),
            _ => {
                let again = words[rng.usize(..=at)..at].to_vec();
                words.splice(at..at, again);
            }
        }
        joined(words, " ")
    }
}

fn spell(terminal: usize, rng: &mut Rng) -> String {
    match terminal {
        NUM => rng.u16(..).to_string(),
        WORD => (0..rng.u8(1..4)).map(|_| rng.uppercase()).collect(),
        literal => format!("k{literal}"),
    }
}

/// What the parameter stands for, and what it stands for within that.
#[derive(Clone, Copy)]
struct Argument<'a>(&'a Symbol, Option<&'a Argument<'a>>);

fn has_name(symbol: &Symbol, argument: Option<&Argument>) -> bool {
    let within = |inner| has_name(inner, argument);
    match symbol {
        Symbol::Parameter => argument.is_some_and(|own| has_name(own.0, own.1)),
        Symbol::Group(choices) => choices.iter().flatten().any(within),
        Symbol::Optional { inner, .. } | Symbol::Spanned(inner) => within(inner),
        Symbol::List(list) => within(&list.item) || list.separator.as_ref().is_some_and(within),
        _ => !symbol.is_literal(),
    }
}

impl Deriver<'_> {
    /// One of `count` ways, of which the first is the shortest.
    fn choose(&mut self, count: usize) -> usize {
        if self.fuel == 0 || count == 1 {
            return 0;
        }
        self.fuel -= 1;
        self.rng.usize(..count)
    }

    fn node(&self, kind: Kind, children: Vec<Node>) -> Node {
        let end = self.terminals.len();
        Node {
            kind,
            tokens: children.first().map_or(end, |first| first.tokens.start)..end,
            children,
            has_name: true,
        }
    }

    fn all(&mut self, symbols: &[Symbol], argument: Option<&Argument>) -> Vec<Node> {
        symbols.iter().map(|symbol| self.symbol(symbol, argument)).collect()
    }

    fn rule(&mut self, rule: usize, floor: usize, argument: Option<&Argument>) -> Node {
        let alternatives = &self.grammar.rules[rule].alternatives;
        let floor = if self.grammar.style == Style::Loose && self.rng.bool() { 0 } else { floor };
        let is_allowed = |&at: &usize| alternatives[at].level.is_none_or(|level| level >= floor);
        let allowed = Vec::from_iter((0..alternatives.len()).filter(is_allowed));
        let number = allowed[self.choose(allowed.len())];
        let children = self.all(&alternatives[number].symbols, argument);
        self.node(Kind::Alternative { rule, number }, children)
    }

    fn symbol(&mut self, symbol: &Symbol, argument: Option<&Argument>) -> Node {
        let (kind, children) = match symbol {
            Symbol::Terminal(terminal) => {
                let at = self.terminals.len();
                self.terminals.push(*terminal);
                let (children, has_name) = (Vec::new(), !symbol.is_literal());
                return Node { kind: Kind::Token, tokens: at..at + 1, children, has_name };
            }
            Symbol::Rule(rule) => return self.rule(*rule, 0, None),
            Symbol::Operand(rule, floor) | Symbol::Floor(rule, floor) => {
                return self.rule(*rule, *floor, None);
            }
            Symbol::Applied(rule, inner) => {
                return self.rule(*rule, 0, Some(&Argument(inner, argument)));
            }
            Symbol::Parameter => {
                let Argument(inner, outer) = *argument.unwrap();
                return self.symbol(inner, outer);
            }
            Symbol::Group(choices) => {
                let choice = &choices[self.choose(choices.len())];
                let valued = (0..choice.len()).filter(|&at| !choice[at].is_literal());
                (Kind::Group(valued.collect()), self.all(choice, argument))
            }
            Symbol::Optional { inner, .. } => {
                let present = (self.choose(2) == 1).then(|| self.symbol(inner, argument));
                (Kind::Optional, Vec::from_iter(present))
            }
            Symbol::List(list) => (Kind::List, self.list(list, argument)),
            Symbol::Spanned(inner) => (Kind::Spanned, vec![self.symbol(inner, argument)]),
        };
        Node { has_name: has_name(symbol, argument), ..self.node(kind, children) }
    }

    fn list(&mut self, list: &List, argument: Option<&Argument>) -> Vec<Node> {
        let separator = list.separator.as_slice();
        let mut children = Vec::new();
        for count in 0..usize::from(!list.may_be_empty) + self.choose(5) {
            if count > 0 {
                children.extend(self.all(separator, argument));
            }
            children.push(self.symbol(&list.item, argument));
            children = vec![self.node(Kind::Items, children)];
        }
        if list.may_trail && !children.is_empty() && self.rng.bool() {
            children.extend(self.all(separator, argument));
        }
        children
    }
}
