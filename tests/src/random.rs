//! Random grammars, as text and as plain context-free rules, and inputs for them.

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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// An index into [`TERMINALS`].
    Terminal(usize),
    /// An index into [`Grammar::plain`].
    Rule(usize),
}

/// An alternative as it is written.
pub struct Alternative {
    /// The keyword of its level.
    pub level: Option<&'static str>,
    /// The text of each symbol.
    pub symbols: Vec<String>,
}

/// A grammar whose start symbol is `R0`.
pub struct Grammar {
    /// The alternatives of `R0`, `R1` and so on.
    pub written: Vec<Vec<Alternative>>,
    /// The same rules and then their helpers, with no groups, optionals, lists or levels.
    pub plain: Vec<Vec<Vec<Symbol>>>,
}

impl Grammar {
    /// The grammar of this seed. Most have conflicts or other faults.
    pub fn new(seed: u64, with_levels: bool) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let count = rng.usize(1..5);
        let mut grammar = Self { written: Vec::new(), plain: vec![Vec::new(); count] };
        for rule in 0..count {
            let mut alternatives = Vec::new();
            for number in 0..rng.usize(1..5) {
                let own = (format!("R{rule}"), Symbol::Rule(rule));
                let mut any = |rng: &mut Rng| grammar.symbol(rng, count, 0);
                let (level, symbols) = match rng.u8(..8) {
                    _ if !with_levels || number == 0 => (None, Vec::new()),
                    0 => (Some("prefix"), vec![any(rng), own]),
                    1 => (Some("postfix"), vec![own, any(rng)]),
                    2 => (Some("left"), vec![own.clone(), own]),
                    3..6 => {
                        let level = rng.choice(["left", "right", "nonassoc"]);
                        (level, vec![own.clone(), any(rng), own])
                    }
                    _ => (None, Vec::new()),
                };
                let length =
                    if level.is_some() { 0 } else { [0, 1, 1, 1, 2, 2, 3, 3, 4][rng.usize(..9)] };
                let more = (0..length).map(|_| any(rng));
                let (symbols, plain) = symbols.into_iter().chain(more).unzip();
                grammar.plain[rule].push(plain);
                alternatives.push(Alternative { level, symbols });
            }
            grammar.written.push(alternatives);
        }
        grammar
    }

    fn helper(&mut self, alternatives: Vec<Vec<Symbol>>) -> Symbol {
        self.plain.push(alternatives);
        Symbol::Rule(self.plain.len() - 1)
    }

    fn symbol(&mut self, rng: &mut Rng, rules: usize, depth: usize) -> (String, Symbol) {
        let terminal = |index: usize| (TERMINALS[index].0.to_string(), Symbol::Terminal(index));
        let literal = |rng: &mut Rng| terminal(rng.usize(TOKENS..TERMINALS.len()));
        match rng.u8(..if depth < 2 { 20 } else { 15 }) {
            0..9 => terminal(rng.usize(..TERMINALS.len())),
            9..15 => {
                let rule = rng.usize(..rules);
                (format!("R{rule}"), Symbol::Rule(rule))
            }
            15 => {
                let (text, inner) = self.symbol(rng, rules, depth + 1);
                (format!("({text})?"), self.helper(vec![vec![], vec![inner]]))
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
                let ((text, item), separator) = (self.symbol(rng, rules, depth + 1), literal(rng));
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
                text +=
                    &level.map_or(format!("{arm},\n"), |level| format!("{level} {{ {arm} }}\n"));
            }
            text += "}\n";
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
            let (mut tokens, mut work) = (Vec::new(), vec![Symbol::Rule(0)]);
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
}

/// The text of `tokens`, with spaces between them.
pub fn spell(tokens: &[usize]) -> String {
    Vec::from_iter(tokens.iter().map(|&token| TERMINALS[token].1)).join(" ")
}
