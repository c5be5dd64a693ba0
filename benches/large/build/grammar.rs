//! Reads the plain part of opgen's notation that `large.opg` keeps to. White space parts its
//! symbols, and no literal has any.

pub struct Grammar<'a> {
    /// Patterns, as Rust's raw strings.
    pub skips: Vec<&'a str>,
    /// Names, each with its pattern.
    pub tokens: Vec<(&'a str, &'a str)>,
    /// With their quotes.
    pub literals: Vec<&'a str>,
    /// The first is the start.
    pub rules: Vec<Rule<'a>>,
}

pub struct Rule<'a> {
    pub name: &'a str,
    pub alternatives: Vec<Vec<&'a str>>,
}

pub fn is_literal(symbol: &str) -> bool {
    symbol.starts_with('"')
}

impl<'a> Grammar<'a> {
    pub fn read(source: &'a str) -> Self {
        let (head, body) = source.split_once("\npub ").expect("a rule is public");
        let declared = |keyword| {
            head.lines().filter_map(move |line| line.strip_prefix(keyword)?.strip_suffix(';'))
        };
        let words = Vec::from_iter(body.split_whitespace());
        let rules = Vec::from_iter(words.split_inclusive(|&word| word == "}").map(Rule::read));
        let symbols = rules.iter().flat_map(|rule| &rule.alternatives).flatten().copied();
        let mut literals = Vec::from_iter(symbols.filter(|symbol| is_literal(symbol)));
        literals.sort_unstable();
        literals.dedup();
        Self {
            skips: declared("skip ").collect(),
            tokens: declared("token ").filter_map(|token| token.split_once(" = ")).collect(),
            literals,
            rules,
        }
    }

    pub fn is_token(&self, symbol: &str) -> bool {
        self.tokens.iter().any(|&(name, _)| name == symbol)
    }
}

impl<'a> Rule<'a> {
    fn read(words: &[&'a str]) -> Self {
        let [name, "=", "{", body @ .., "}"] = words else { panic!("{words:?} is no plain rule") };
        let alternatives = body.split_inclusive(|word| word.ends_with(',')).map(|words| {
            let symbols = words.iter().map(|word| word.trim_end_matches(','));
            symbols.filter(|&symbol| symbol != "()").collect()
        });
        Self { name, alternatives: alternatives.collect() }
    }
}
