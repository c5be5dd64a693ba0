//! Random grammars, as text and as plain context-free rules, and inputs for them.

use crate::lalr::is_lalr;
use fastrand::Rng;

/// Each terminal as JSON spells it, and a text of it.
pub const TERMINALS: [(&str, &str); 12] = [
    ("NUM", "12"),
    ("WORD", "XY"),
    ("\"a\"", "a"),
    ("\"b\"", "b"),
    ("\"c\"", "c"),
    ("\"d\"", "d"),
    ("\"(\"", "("),
    ("\")\"", ")"),
    ("\"+\"", "+"),
    ("\"++\"", "++"),
    ("\",\"", ","),
    ("\"é\"", "é"),
];
/// So many of [`TERMINALS`] are tokens, and the rest are literals.
const TOKENS: usize = 2;

/// A symbol of a plain rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    /// An index into [`TERMINALS`].
    Terminal(usize),
    /// An index into [`Grammar::plain`].
    Rule(usize),
}

/// An alternative as it is written.
pub struct Alternative {
    /// The keyword of its level, and its name.
    pub level: Option<String>,
    /// The text of each symbol.
    pub symbols: Vec<String>,
}

/// What a random grammar is like.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Up to four rules, with every form that leaves the language as it is. Most have conflicts.
    Free,
    /// The same with operators in levels, `R@level` and `X?!`.
    Levels,
    /// The same with operators that lack their levels.
    Operators,
    /// Up to ten plain rules, which are LALR(1).
    Lalr,
}

/// A grammar whose start symbol is `R0`.
pub struct Grammar {
    /// The alternatives of `R0`, `R1` and so on.
    pub written: Vec<Vec<Alternative>>,
    /// The same rules and then their helpers, with no groups, optionals, lists or levels.
    pub plain: Vec<Vec<Vec<Symbol>>>,
    kind: Kind,
    /// Each rule with a level, and the name of the level.
    levels: Vec<(usize, String)>,
}

/// A symbol as it is written, and as a plain one.
type Spelled = (String, Symbol);

/// Rules with parameters, which the symbols of any random grammar may use.
const LIBRARY: [(&str, &str); 2] = [
    ("Pair<", r#"Pair<X>: X = { "(" x:X ")" => x }"#),
    ("Marked<", r#"#[inline] Marked<X>: Option<X> = { "d" => None, "c" x:X => Some(x) }"#),
];

fn terminal(index: usize) -> Spelled {
    (TERMINALS[index].0.to_string(), Symbol::Terminal(index))
}

fn literal(rng: &mut Rng) -> Spelled {
    terminal(rng.usize(TOKENS..TERMINALS.len()))
}

fn named(text: &str) -> Symbol {
    Symbol::Terminal(TERMINALS.iter().position(|terminal| terminal.1 == text).unwrap())
}

fn rule(index: usize) -> Spelled {
    (format!("R{index}"), Symbol::Rule(index))
}

/// Adds alternatives and rules at random, and keeps each that leaves the grammar LALR(1).
fn grow_lalr(rng: &mut Rng) -> Vec<Vec<Vec<Symbol>>> {
    let terminals = rng.usize(3..=TERMINALS.len());
    let body = |rng: &mut Rng, rules: usize| {
        let length = [0, 1, 1, 2, 2, 2, 3, 3, 4][rng.usize(..9)];
        Vec::from_iter((0..length).map(|_| match rules > 0 && rng.bool() {
            true => Symbol::Rule(rng.usize(..rules)),
            false => Symbol::Terminal(rng.usize(..terminals)),
        }))
    };
    let mut rules = vec![vec![body(rng, 0)]];
    for _ in 0..rng.usize(20..70) {
        let mut grown = rules.clone();
        let mut added = body(rng, rules.len());
        if rules.len() < 10 && rng.bool() {
            added.insert(rng.usize(..=added.len()), Symbol::Rule(rules.len()));
            grown.push(vec![body(rng, rules.len())]);
        }
        grown[rng.usize(..rules.len())].push(added);
        if is_lalr(&grown) {
            rules = grown;
        }
    }
    rules
}

impl Grammar {
    /// The grammar of this seed.
    pub fn new(seed: u64, kind: Kind) -> Self {
        let rng = &mut Rng::with_seed(seed);
        if kind == Kind::Lalr {
            return Self::of_plain(grow_lalr(rng));
        }
        let count = rng.usize(1..5);
        let plain = vec![Vec::new(); count];
        let mut grammar = Self { written: Vec::new(), plain, kind, levels: Vec::new() };
        for own in 0..count {
            let numbers = 0..rng.usize(1..5);
            let alternatives = numbers.map(|number| grammar.alternative(rng, count, own, number));
            let alternatives = alternatives.collect();
            grammar.written.push(alternatives);
        }
        grammar
    }

    fn of_plain(plain: Vec<Vec<Vec<Symbol>>>) -> Self {
        let spell = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(index) => terminal(index).0,
            Symbol::Rule(index) => rule(index).0,
        };
        let alternative = |body: &Vec<Symbol>| Alternative {
            level: None,
            symbols: body.iter().map(spell).collect(),
        };
        let written = plain.iter().map(|bodies| bodies.iter().map(alternative).collect()).collect();
        Self { written, plain, kind: Kind::Lalr, levels: Vec::new() }
    }

    fn alternative(
        &mut self,
        rng: &mut Rng,
        rules: usize,
        own: usize,
        number: usize,
    ) -> Alternative {
        let has_operators = self.kind != Kind::Free && number > 0;
        let mut any = |rng: &mut Rng| self.symbol(rng, rules, 0);
        let (keyword, symbols) = match rng.u8(..8) {
            0 if has_operators => (Some("prefix"), vec![any(rng), rule(own)]),
            1 if has_operators => (Some("postfix"), vec![rule(own), any(rng)]),
            2 if has_operators => (Some("left"), vec![rule(own), rule(own)]),
            3..6 if has_operators => {
                (rng.choice(["left", "right", "nonassoc"]), vec![rule(own), any(rng), rule(own)])
            }
            _ => {
                let length = [0, 1, 1, 1, 2, 2, 3, 3, 4][rng.usize(..9)];
                (None, (0..length).map(|_| any(rng)).collect())
            }
        };
        let (symbols, plain) = symbols.into_iter().unzip();
        self.plain[own].push(plain);
        let level = keyword.filter(|_| self.kind == Kind::Levels).map(|keyword| {
            let name = format!("l{}", self.levels.len());
            self.levels.push((own, name.clone()));
            format!("{keyword} {name}")
        });
        Alternative { level, symbols }
    }

    fn helper(&mut self, alternatives: Vec<Vec<Symbol>>) -> Symbol {
        self.plain.push(alternatives);
        Symbol::Rule(self.plain.len() - 1)
    }

    fn symbol(&mut self, rng: &mut Rng, rules: usize, depth: usize) -> Spelled {
        match rng.u8(..if depth < 2 { 23 } else { 15 }) {
            0..9 => terminal(rng.usize(..TERMINALS.len())),
            9..11 if !self.levels.is_empty() => {
                let (own, level) = rng.choice(&self.levels).unwrap();
                (format!("R{own}@{level}"), Symbol::Rule(*own))
            }
            9..15 => rule(rng.usize(..rules)),
            15 => {
                let (text, inner) = self.symbol(rng, rules, depth + 1);
                let mark = if self.kind == Kind::Levels && rng.bool() { "?!" } else { "?" };
                (format!("({text}){mark}"), self.helper(vec![vec![], vec![inner]]))
            }
            20 => {
                let (text, inner) = self.symbol(rng, rules, depth + 1);
                (format!("Spanned<{text}>"), inner)
            }
            21 => {
                let (text, inner) = self.symbol(rng, rules, depth + 1);
                (format!("Pair<{text}>"), self.helper(vec![vec![named("("), inner, named(")")]]))
            }
            22 => {
                let (text, inner) = self.symbol(rng, rules, depth + 1);
                let forms = vec![vec![named("d")], vec![named("c"), inner]];
                (format!("Marked<{text}>"), self.helper(forms))
            }
            16 => {
                let [a, b] = [literal(rng), literal(rng)];
                (format!("({} | {})", a.0, b.0), self.helper(vec![vec![a.1], vec![b.1]]))
            }
            17 => {
                let [a, b] = [(); 2].map(|()| self.symbol(rng, rules, depth + 1));
                (format!("({} {})", a.0, b.0), self.helper(vec![vec![a.1, b.1]]))
            }
            _ => {
                let (text, item) = self.symbol(rng, rules, depth + 1);
                let separator = literal(rng);
                let mark = rng.choice(["*", "+", "**", "++", "**?", "++?"]).unwrap();
                let (between, tail) = match mark.len() {
                    1 => (vec![], String::new()),
                    _ => (vec![separator.1], separator.0),
                };
                let items = Symbol::Rule(self.plain.len());
                self.helper(vec![vec![item], [&[items], &between[..], &[item]].concat()]);
                let mut forms = vec![vec![items]];
                forms.extend(mark.starts_with('*').then(Vec::new));
                forms.extend(mark.ends_with('?').then(|| vec![items, separator.1]));
                (format!("({text}) {mark} {tail}"), self.helper(forms))
            }
        }
    }

    /// The rules, with `ty` after each name, and each alternative as `spell` writes it.
    pub fn rules(&self, ty: &str, spell: impl Fn(usize, &[String]) -> String) -> String {
        let mut text = String::new();
        for (rule, alternatives) in self.written.iter().enumerate() {
            text += &format!("{}R{rule}{ty} = {{\n", if rule == 0 { "pub " } else { "" });
            for Alternative { level, symbols } in alternatives {
                let empty = if symbols.is_empty() { "()" } else { "" };
                let arm = format!("{empty}{}", spell(rule, symbols));
                text += &match level {
                    Some(level) => format!("{level} {{ {arm} }}\n"),
                    None => format!("{arm},\n"),
                };
            }
            text += "}\n";
        }
        for (call, definition) in LIBRARY {
            if text.contains(call) {
                text.extend([definition, "\n"]);
            }
        }
        text
    }

    /// The grammar with no types and no actions.
    pub fn text(&self) -> String {
        let rules = self.rules("", |_, symbols| symbols.join(" "));
        format!("token NUM = r\"[0-9]+\";\ntoken WORD = r\"[A-Z]+\";\n{rules}{}", Self::literals())
    }

    /// A rule that makes every literal a terminal, in the same order in all grammars.
    pub fn literals() -> String {
        let literals: Vec<_> = TERMINALS[TOKENS..].iter().map(|terminal| terminal.0).collect();
        format!("pub Literals = {{ {} }}\n", literals.join(" "))
    }

    /// Sentences or their beginnings, half of them with one token removed, added or replaced.
    pub fn inputs(&self, seed: u64, count: usize) -> Vec<Vec<usize>> {
        let rng = &mut Rng::with_seed(seed);
        let input = |_| {
            let mut tokens = Vec::new();
            let mut work = vec![Symbol::Rule(0)];
            for step in 0..120 {
                match work.pop() {
                    Some(Symbol::Terminal(terminal)) => tokens.push(terminal),
                    Some(Symbol::Rule(rule)) => {
                        let mut pick = || rng.choice(&self.plain[rule]).unwrap();
                        let picks = (0..=step / 12).map(|_| pick());
                        let open = |symbols: &&Vec<Symbol>| {
                            symbols.iter().filter(|s| matches!(s, Symbol::Rule(_))).count()
                        };
                        work.extend(picks.min_by_key(open).unwrap().iter().rev());
                    }
                    None => break,
                }
            }
            if rng.bool() {
                let at = rng.usize(..=tokens.len());
                let end = tokens.len().min(at + rng.usize(..2));
                tokens.splice(at..end, rng.bool().then(|| rng.usize(..TERMINALS.len())));
            }
            tokens
        };
        (0..count).map(input).collect()
    }

    /// Those of [`inputs`](Self::inputs) that the plain rules derive.
    pub fn sentences(&self, seed: u64, count: usize) -> Vec<Vec<usize>> {
        let mut inputs = self.inputs(seed, count);
        inputs.retain(|tokens| crate::earley::recognize(&self.plain, tokens).is_ok());
        inputs
    }
}

/// The text of `tokens`, with spaces between them.
pub fn spell(tokens: &[usize]) -> String {
    Vec::from_iter(tokens.iter().map(|&token| TERMINALS[token].1)).join(" ")
}

/// The tokens of an example in a report.
pub fn unspell(text: &str) -> Vec<usize> {
    let terminal = |word: &str| match word.chars().next() {
        Some('0'..='9') => 0,
        Some('A'..='Z') => 1,
        _ => TERMINALS.iter().position(|terminal| terminal.1 == word).unwrap(),
    };
    text.split_whitespace().map(terminal).collect()
}
