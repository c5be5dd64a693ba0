//! Groups the words into nodes, and gives each its role.

use super::{Class, Node, NodeKind, Outline, Role, Sort};
use crate::syntax::{KEYWORDS, LevelKind};
use std::ops::Range;

/// Reads the node at the start of some words.
type ReadNode<'a> = fn(&mut Outline<'a>, Range<usize>) -> Node;

/// The head of a rule is not looked for over more words.
const LONGEST_HEAD: usize = 40;

impl<'a> Outline<'a> {
    pub(super) fn read_items(&mut self) -> Vec<Node> {
        self.list(0..self.words.len(), Self::item)
    }

    fn list(&mut self, words: Range<usize>, read: ReadNode<'a>) -> Vec<Node> {
        let mut nodes = Vec::new();
        let mut at = words.start;
        while at < words.end {
            let mut node = match self.word(at) {
                "," | ";" => {
                    at += 1;
                    continue;
                }
                _ if self.roles[at] == Role::Comment => {
                    Node { kind: NodeKind::Comment, words: at..at + 1 }
                }
                "#" => self.attribute(at..words.end),
                _ => read(self, at..words.end),
            };
            node.words.end = node.words.end.clamp(at + 1, words.end);
            at = node.words.end;
            nodes.push(node);
        }
        nodes
    }

    /// The first of `words`, outside brackets, that passes `test`.
    fn find(&self, words: Range<usize>, test: impl Fn(usize) -> bool) -> Option<usize> {
        self.outermost(words).find(|&index| test(index))
    }

    fn attribute(&mut self, words: Range<usize>) -> Node {
        let last = self.find(words.clone(), |index| !matches!(self.word(index), "#" | "!"));
        let end = last
            .filter(|&last| self.word(last) == "[")
            .map_or(words.start + 1, |last| self.after(last));
        self.assign(words.start..end, Role::Attribute);
        Node { kind: NodeKind::Attribute, words: words.start..end }
    }

    fn is_declaration(&self, index: usize) -> bool {
        let word = self.word(index);
        let next = self.next(index);
        let names_a_rule = match self.word(next) {
            "=" | ":" | ";" => true,
            "as" => self.class(self.next(next)) == Some(Class::String),
            "<" => word != "error",
            _ => false,
        };
        KEYWORDS.contains(&word) && !names_a_rule
    }

    /// Whether a line begins with an item here, so that the one before has been left unfinished.
    fn begins_item(&self, index: usize) -> bool {
        if self.class(index) != Some(Class::Name) || !self.space_before(index).ends_with('\n') {
            return false;
        }
        let same_line = (index + 1..self.words.len())
            .take_while(|&next| !self.space_before(next).contains('\n'));
        let has_body = same_line
            .take(LONGEST_HEAD)
            .any(|next| self.word(next) == "=" && self.word(next + 1) == "{");
        has_body || self.is_declaration(index) || self.word(index) == "pub"
    }

    fn item(&mut self, words: Range<usize>) -> Node {
        let start = words.start;
        let mut first = start;
        if self.word(start) == "pub" {
            first =
                self.find(start + 1..words.end, |index| self.word(index) != "(").unwrap_or(start);
            self.assign(start..first, Role::Keyword);
        }
        let is_line = self.word(first) == "use" || first == start && self.is_declaration(start);
        let stop = self.find(first + 1..words.end, |index| match self.word(index) {
            ";" => true,
            "{" => !is_line,
            _ => index != self.next(first) && self.begins_item(index),
        });
        let stop = stop.unwrap_or(words.end);
        if is_line {
            self.declaration(first..stop);
        } else if self.word(first) == "extern" {
            self.roles[first] = Role::Keyword;
            self.assign(first + 1..stop, Role::Type);
        } else {
            self.head(first..stop, Sort::Rule);
        }
        match self.word(stop) {
            "{" if self.word(first) == "extern" => self.block(start, stop, Self::outside_token),
            "{" => self.block(start, stop, Self::entry),
            last => Node { kind: NodeKind::Line, words: start..stop + usize::from(last == ";") },
        }
    }

    fn block(&mut self, start: usize, open: usize, read: ReadNode<'a>) -> Node {
        let inner = self.list(open + 1..self.words[open].partner, read);
        Node { kind: NodeKind::Block(open, inner), words: start..self.after(open) }
    }

    /// `Name<X> as "label": Type =`. Gives the index after it.
    fn head(&mut self, words: Range<usize>, sort: Sort) -> usize {
        let mut angles = 0_usize;
        let equals = self.outermost(words.clone()).find(|&index| {
            match self.word(index) {
                "<" => angles += 1,
                ">" => angles = angles.saturating_sub(1),
                _ => {}
            }
            angles == 0 && self.word(index) == "="
        });
        let end = equals.unwrap_or(words.end);
        let colon = self.find(words.start..end, |index| self.word(index) == ":").unwrap_or(end);
        self.assign(colon + 1..end, Role::Type);
        let named = Vec::from_iter(self.outermost(words.start..colon));
        for (position, index) in named.into_iter().enumerate() {
            self.roles[index] = match self.class(index) {
                Some(Class::Name) if position == 0 => Role::Defines(sort),
                Some(Class::String) if position == 0 => Role::Literal,
                _ if self.word(index) == "as" => Role::Keyword,
                Some(Class::Name) => Role::Defines(Sort::Parameter),
                _ => Role::Plain,
            };
        }
        words.end.min(end + 1)
    }

    /// Without its `;`.
    fn declaration(&mut self, words: Range<usize>) {
        self.roles[words.start] = Role::Keyword;
        let rest = words.start + 1..words.end;
        match self.word(words.start) {
            "token" => {
                let matcher = self.head(rest, Sort::Token);
                self.matcher(matcher..words.end);
            }
            "pattern" => {
                let matcher = self.head(rest, Sort::Pattern);
                self.matcher(matcher..words.end);
            }
            "skip" => self.matcher(rest),
            "soft" => {
                self.symbols(rest.clone());
                if let Some(fallback) = self.find(rest, |index| self.word(index) == "as") {
                    let is_skip = self.word(self.next(fallback)) == "skip";
                    self.assign(
                        fallback..if is_skip { words.end } else { fallback + 1 },
                        Role::Keyword,
                    );
                }
            }
            "include" => self.assign(rest, Role::Path),
            "option" => self.assign(rest, Role::Keyword),
            "use" => self.assign(rest, Role::Code),
            _ => self.assign(rest, Role::Type),
        }
    }

    /// `r"…" unless r"…" scan function => action`
    fn matcher(&mut self, words: Range<usize>) {
        let arrow = self.find(words.clone(), |index| self.word(index) == "=>").unwrap_or(words.end);
        self.assign(arrow + 1..words.end, Role::Code);
        for index in Vec::from_iter(self.outermost(words.start..arrow)) {
            let is_regex = self.class(index) == Some(Class::String);
            self.roles[index] = if is_regex { Role::Regex } else { Role::Keyword };
            if self.word(index) == "scan" {
                return self.assign(index + 1..arrow, Role::Code);
            }
        }
    }

    /// The end of what comes before the action or the next entry, and the end of the whole.
    fn line_ends(&mut self, words: Range<usize>) -> (usize, usize) {
        let mut angles = 0_usize;
        let mut end = words.start + 1;
        for index in self.outermost(words.clone()) {
            match self.word(index) {
                "<" if self.roles[words.start] != Role::Code => angles += 1,
                ">" => angles = angles.saturating_sub(1),
                "," if angles == 0 => break,
                "=>" => {
                    let end = self.action_end(index + 1..words.end);
                    return (index, end);
                }
                _ if index > words.start && self.level_brace(index).is_some() => break,
                _ => {}
            }
            end = self.after(index);
        }
        (end, end)
    }

    fn outside_token(&mut self, words: Range<usize>) -> Node {
        let pattern = self.head(words.clone(), Sort::Token);
        self.assign(pattern..words.end.min(pattern + 1), Role::Code);
        let (arrow, end) = if pattern < words.end {
            self.line_ends(pattern..words.end)
        } else {
            (pattern, pattern)
        };
        self.assign(pattern..arrow, Role::Code);
        self.assign(arrow + 1..end, Role::Code);
        Node { kind: NodeKind::Line, words: words.start..end }
    }

    /// The brace of the level that begins here, if one does.
    fn level_brace(&self, index: usize) -> Option<usize> {
        LevelKind::ALL.iter().find(|kind| kind.keyword() == self.word(index))?;
        let next = self.next(index);
        let brace = if self.class(next) == Some(Class::Name) { self.next(next) } else { next };
        Some(brace).filter(|&brace| self.word(brace) == "{")
    }

    fn entry(&mut self, words: Range<usize>) -> Node {
        let Some(open) = self.level_brace(words.start) else { return self.arm(words) };
        self.roles[words.start] = Role::Keyword;
        self.assign(words.start + 1..open, Role::Defines(Sort::Level));
        self.block(words.start, open, Self::arm)
    }

    fn arm(&mut self, words: Range<usize>) -> Node {
        let (arrow, end) = self.line_ends(words.clone());
        self.symbols(words.start..arrow);
        self.assign(arrow + 1..end, Role::Code);
        Node { kind: NodeKind::Line, words: words.start..end }
    }

    fn symbols(&mut self, words: Range<usize>) {
        let mut index = words.start;
        let mut last = "";
        while index < words.end {
            let word = self.word(index);
            let after = self.after(index);
            let is_bound = self.word(self.next(after - 1)) == ":";
            self.roles[index] = match self.words[index].class {
                Class::Comment => {
                    index += 1;
                    continue;
                }
                _ if is_bound || word == "mut" => {
                    self.assign(index..after, Role::Binding);
                    index = after;
                    continue;
                }
                Class::Name if last == "@" && word == "error" => Role::Keyword,
                Class::Name if last == "@" => Role::Floor,
                Class::Name => Role::Symbol,
                Class::String => Role::Literal,
                Class::Quoted | Class::Sign => Role::Plain,
            };
            last = word;
            index += 1;
        }
    }
}
