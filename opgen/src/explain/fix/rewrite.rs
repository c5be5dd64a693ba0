//! A change to a grammar, which can be tried on its syntax and spelled as replacements of text.

use crate::diagnostic::Loc;
use crate::syntax::{Arm, Entry, File, Level, LevelKind, Rule, Symbol, Word};
use crate::vecs::{IntoVec, MapBoth, PushAll, sorted_by_key, vec_of};

/// An alternative by its arm and its position there.
pub(super) type Position = (usize, usize);

/// An entry of a rule, by their indices.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Site {
    pub rule: usize,
    pub entry: usize,
}

/// An arm, and what stands in place of each of its alternatives.
type Changed<'a> = (&'a Arm, Vec<Option<Entry>>);

/// A change to something other than an alternative.
enum Addition {
    /// A name for the level there.
    Name(Site, String),
    /// Another arm in the level there.
    Arm(Site, Entry),
    /// A new entry after that one.
    After(Site, Entry),
    /// A new first entry of the rule.
    First(usize, Entry),
    Inline(usize),
    /// A new rule after that one.
    Rule(usize, Box<Rule>),
}

pub(super) struct Rewrite<'a> {
    file: &'a File,
    /// By the id of the arm.
    arms: Vec<Option<Changed<'a>>>,
    additions: Vec<Addition>,
}

/// A level that is not written anywhere yet.
pub(super) fn new_level(kind: LevelKind, name: Option<&str>, arms: Vec<Arm>) -> Entry {
    let loc = Loc::START;
    let name = name.map(|text| Word { text: text.into(), loc });
    Entry { level: Some(Level { kind, is_strict: false, name, loc, open: loc, whole: loc }), arms }
}

impl<'a> Rewrite<'a> {
    pub fn new(file: &'a File) -> Self {
        Self { file, arms: Vec::new(), additions: Vec::new() }
    }

    /// Where an alternative is written.
    pub fn site(&self, (id, _): Position) -> Site {
        let found = self.file.rules.iter().enumerate().find_map(|(rule, written)| {
            let entry = written
                .entries
                .iter()
                .position(|entry| entry.arms.iter().any(|arm| arm.id == id))?;
            Some(Site { rule, entry })
        });
        found.expect("an alternative is in an arm of the file")
    }

    pub fn entry(&self, site: Site) -> &'a Entry {
        &self.file.rules[site.rule].entries[site.entry]
    }

    fn arm(&self, at: Position) -> &'a Arm {
        let arms = &self.entry(self.site(at)).arms;
        &arms[arms.partition_point(|arm| arm.id < at.0)]
    }

    /// The symbols of an alternative as they are written.
    pub fn written(&self, at: Position) -> &'a [Symbol] {
        &self.arm(at).alternatives[at.1].symbols
    }

    pub fn touches(&self, (id, _): Position) -> bool {
        self.arms.get(id).is_some_and(Option::is_some)
    }

    /// What stands in place of an alternative.
    pub fn slot(&mut self, at: Position) -> &mut Option<Entry> {
        let arm = self.arm(at);
        let alone = arm
            .alternatives
            .iter()
            .map(|one| Arm { alternatives: vec![one.clone()], ..arm.clone() });
        let split =
            || (arm, alone.map(|arm| Some(Entry { level: None, arms: vec![arm] })).into_vec());
        self.arms.resize_with(self.arms.len().max(at.0 + 1), || None);
        &mut self.arms[at.0].get_or_insert_with(split).1[at.1]
    }

    /// Takes alternatives out of their places.
    pub fn take(&mut self, members: &[Position]) -> Vec<Arm> {
        members
            .iter()
            .filter_map(|&at| self.slot(at).take())
            .flat_map(|entry| entry.arms)
            .into_vec()
    }

    /// The symbols of an alternative, to be changed.
    pub fn symbols(&mut self, at: Position) -> &mut [Symbol] {
        self.slot(at).as_mut().map_or(&mut [], |entry| &mut entry.arms[0].alternatives[0].symbols)
    }

    pub fn name_level(&mut self, site: Site, name: &str) {
        self.additions.push(Addition::Name(site, name.into()));
    }

    pub fn add_to_level(&mut self, site: Site, arms: Vec<Arm>) {
        self.additions.push(Addition::Arm(site, Entry { level: None, arms }));
    }

    /// Adds `entry` to a rule: after another, or else as its first.
    pub fn insert(&mut self, rule: usize, after: Option<usize>, entry: Entry) {
        self.additions.push(match after {
            Some(after) => Addition::After(Site { rule, entry: after }, entry),
            None => Addition::First(rule, entry),
        });
    }

    pub fn inline(&mut self, rule: usize) {
        self.additions.push(Addition::Inline(rule));
    }

    pub fn add_rule(&mut self, after: usize, rule: Rule) {
        self.additions.push(Addition::Rule(after, rule.into()));
    }

    /// `wanted`, or with a number after it if a level or a rule has that name.
    pub fn fresh_name(&self, wanted: &str) -> String {
        let written = self.file.rules.iter().flat_map(|rule| &rule.entries);
        let added = self.additions.iter().filter_map(|addition| match addition {
            Addition::After(_, entry) | Addition::First(_, entry) => Some(entry),
            _ => None,
        });
        let levels = written
            .chain(added)
            .filter_map(|entry| Some(entry.level.as_ref()?.name.as_ref()?.text.clone()));
        let named = self.additions.iter().filter_map(|addition| match addition {
            Addition::Name(_, name) => Some(name.clone()),
            _ => None,
        });
        let rules = self.file.rules.iter().map(|rule| rule.name.to_string());
        let taken = vec_of(levels.chain(named).chain(rules).chain(["error".into()]));
        let mut names =
            [wanted.into()].into_iter().chain((2..).map(|number| format!("{wanted}{number}")));
        names.find(|name| !taken.contains(name)).expect("there are more numbers than names")
    }

    pub fn apply(&self) -> File {
        let mut file = self.file.clone();
        for (index, rule) in file.rules.iter_mut().enumerate() {
            let entries = std::mem::take(&mut rule.entries);
            for addition in &self.additions {
                match addition {
                    Addition::First(own, entry) if *own == index => {
                        rule.entries.push(entry.clone())
                    }
                    Addition::Inline(own) if *own == index => rule.inline = true,
                    _ => {}
                }
            }
            for (entry, written) in entries.into_iter().enumerate() {
                rule.entries.push_all(self.changed(Site { rule: index, entry }, written));
            }
        }
        for addition in &self.additions {
            if let Addition::Rule(_, rule) = addition {
                file.rules.push((**rule).clone());
            }
        }
        file
    }

    /// What stands in place of the entry `written`.
    fn changed(&self, site: Site, written: Entry) -> Vec<Entry> {
        let replaced = |arm: Arm| match self.arms.get(arm.id).and_then(Option::as_ref) {
            Some((_, entries)) => entries.iter().flatten().cloned().into_vec(),
            None => vec![Entry { level: None, arms: vec![arm] }],
        };
        let entries = written.arms.into_iter().flat_map(replaced);
        let mut entries: Vec<Entry> = match written.level {
            None => entries.into_vec(),
            level => vec![Entry { level, arms: entries.flat_map(|entry| entry.arms).into_vec() }],
        };
        for addition in &self.additions {
            match addition {
                Addition::Name(own, text) if *own == site => {
                    entries[0].level.iter_mut().for_each(|level| {
                        level.name = Some(Word { text: text.clone(), loc: level.loc })
                    });
                }
                Addition::Arm(own, more) if *own == site => {
                    _ = entries[0].arms.splice(..0, more.arms.clone())
                }
                Addition::After(own, entry) if *own == site => entries.push(entry.clone()),
                _ => {}
            }
        }
        entries
    }

    pub fn replacements(&self) -> Vec<(Loc, String)> {
        let arms = self.arms.iter().flatten().map(|(arm, entries)| {
            let texts = vec_of(entries.iter().flatten().map(|entry| format!("{entry:#}")));
            (arm.loc, texts.join(" "))
        });
        joined(
            arms.chain(self.additions.iter().filter_map(|addition| self.spelled(addition)))
                .into_vec(),
        )
    }

    fn spelled(&self, addition: &Addition) -> Option<(Loc, String)> {
        let rules = &self.file.rules;
        Some(match addition {
            Addition::Name(site, name) => {
                (self.entry(*site).level.as_ref()?.loc.after(), format!(" {name}"))
            }
            Addition::Arm(site, arms) => {
                (self.entry(*site).level.as_ref()?.open.after(), format!(" {arms:#}"))
            }
            Addition::After(site, entry) => {
                let loc = extent(self.entry(*site))?;
                (loc.after(), format!("{}{entry:#}", line_break(rules[site.rule].open, loc)))
            }
            Addition::First(rule, entry) => {
                let open = rules[*rule].open;
                let first = extent(rules[*rule].entries.first()?)?;
                (open.after(), format!("{}{entry:#}", line_break(open, first)))
            }
            Addition::Inline(rule) => {
                let Rule { visibility, name, .. } = &rules[*rule];
                (Loc::of(&quote::quote!(#visibility #name)).before(), "#[inline] ".into())
            }
            Addition::Rule(after, rule) => {
                let entries = vec_of(rule.entries.iter().map(Entry::to_string));
                (
                    rules[*after].loc.after(),
                    format!("\n{} = {{ {} }}", rule.name, entries.join(", ")),
                )
            }
        })
    }
}

/// Where `entry` is written: all of its level, or its one arm.
fn extent(entry: &Entry) -> Option<Loc> {
    entry.level.as_ref().map(|level| level.whole).or(entry.arms.first().map(|arm| arm.loc))
}

/// What puts a new entry beside `entry`, in the body that begins at `open`.
fn line_break(open: Loc, entry: Loc) -> String {
    let [open, entry] = [open, entry].map_both(|loc| loc.spans().0.start());
    if open.line == entry.line { " ".into() } else { format!("\n{}", " ".repeat(entry.column)) }
}

/// The replacements in order, with those that touch made one, so that any way to apply them works.
fn joined(all: Vec<(Loc, String)>) -> Vec<(Loc, String)> {
    let key = |loc: Loc| (loc.spans().0.file(), loc.bytes().start, loc.bytes().end);
    let mut joined = Vec::<(Loc, String)>::new();
    for (loc, text) in sorted_by_key(&all, |one| key(one.0)) {
        match joined.last_mut() {
            Some(last)
                if key(last.0).0 == key(*loc).0 && last.0.bytes().end == loc.bytes().start =>
            {
                last.0 = last.0.through(*loc);
                last.1 += text;
            }
            _ => joined.push((*loc, text.clone())),
        }
    }
    joined
}
