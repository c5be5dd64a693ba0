//! Random lexers, and texts for them.

use fastrand::Rng;

const ATOMS: [&str; 22] = [
    "a",
    "b",
    "k",
    "0",
    "=",
    "<",
    "é",
    "語",
    " ",
    "ab",
    "[a-z]",
    "[A-Za-z_]",
    "[0-9]",
    "[^=]",
    "[^aé]",
    r"\w",
    r"\s",
    r"\d",
    ".",
    "(?i:k)",
    r"\p{Greek}",
    "[ad0<_ K-Mx~]",
];
const LITERALS: [&str; 12] =
    ["=", "==", "<", "<=", "<<=", "a", "ab", "kab", "abababab", "ababababa", "é", "=é"];
const PIECES: [&str; 24] = [
    "a", "b", "k", "K", "A", "B", "0", "9", "=", "<", "é", "λ", "語", "😀", " ", "\t", "_", "~",
    "ab", "AB", "abababab", "\u{212a}", "\0", "\u{7f}",
];

/// One declaration. The earlier of two that match as much wins.
pub enum Lexeme {
    /// With whether its letter case is free.
    Literal(&'static str, bool),
    /// With whether it is skipped.
    Pattern(String, bool),
    /// A token, and the class after its `unless`.
    Guarded(String, &'static str),
    /// A token of `soft X;`, which can stand only as the first of the text.
    Soft(String),
}

fn pattern(rng: &mut Rng, depth: usize) -> String {
    let kind = if depth == 3 { 0 } else { rng.u8(..8) };
    if kind < 2 {
        return rng.choice(ATOMS).unwrap().into();
    }
    let [a, b] = [(); 2].map(|()| pattern(rng, depth + 1));
    match kind {
        2 => format!("{a}{b}"),
        3 => format!("(?:{a}|{b})"),
        4 => format!("(?:{a})+"),
        5 => format!("{a}(?:{b})*"),
        6 => format!("{a}(?:{b})*{}", rng.choice(ATOMS).unwrap()),
        _ => format!("(?:{a}){{1,2}}(?:{b})?"),
    }
}

/// The lexemes of this seed, literals first.
pub fn lexemes(seed: u64) -> Vec<Lexeme> {
    let rng = &mut Rng::with_seed(seed);
    let mut all = Vec::new();
    for text in LITERALS {
        all.extend(
            (rng.u8(..3) == 0).then(|| Lexeme::Literal(text, rng.bool() && text.is_ascii())),
        );
    }
    let guarded = |rng: &mut Rng| {
        Lexeme::Guarded(pattern(rng, 1), rng.choice(["[a-z]", "=", r"\w", "é"]).unwrap())
    };
    all.extend((rng.u8(..3) == 0).then(|| guarded(rng)));
    all.extend((rng.u8(..3) == 0).then(|| Lexeme::Soft(pattern(rng, 0))));
    all.extend(rng.bool().then(|| Lexeme::Pattern(r"\s+".into(), true)));
    all.extend((0..rng.usize(1..5)).map(|_| Lexeme::Pattern(pattern(rng, 0), rng.u8(..6) == 0)));
    all.extend(rng.bool().then(|| Lexeme::Pattern("[A-Za-z]+".into(), false)));
    all.push(Lexeme::Pattern(if rng.u8(..4) == 0 { "[a-z0-9]" } else { "." }.into(), false));
    all
}

/// Lexemes like those of a language, of which a scout makes its classes, among random ones.
pub fn usual_lexemes(seed: u64) -> Vec<Lexeme> {
    let rng = &mut Rng::with_seed(seed);
    let mut all = lexemes(seed + 1000);
    all.retain(|lexeme| matches!(lexeme, Lexeme::Literal(..) | Lexeme::Soft(_)));
    let signs = ["<a", "0<", "~", "=~", "._"].into_iter().filter(|_| rng.bool());
    all.splice(0..0, signs.map(|text| Lexeme::Literal(text, false)));
    let turn = |patterns: &[&str]| patterns[seed as usize % patterns.len()].to_string();
    all.push(Lexeme::Pattern(turn(&[r"[ \t]+", r"\s+", "[ _]+"]), true));
    all.extend(rng.bool().then(|| Lexeme::Pattern("~[^=]*".into(), true)));
    all.extend(rng.bool().then(|| Lexeme::Pattern("=[^=]*=".into(), false)));
    all.push(match turn(&["[0-9]+", r"[0-9]+(\.[0-9]+)?(k[0-9])?", "0|[1-9][0-9]*", "[0-9]+"]) {
        number if seed % 4 == 3 => Lexeme::Guarded(number, "[a-z]"),
        number => Lexeme::Pattern(number, false),
    });
    let names =
        ["[A-Za-z][A-Za-z0-9]*", "[a-z]+", r"\p{Alphabetic}\w*", "[a-z0-9]+", "[a-z][a-z<]*"];
    all.push(Lexeme::Pattern(turn(&names), false));
    all.extend(rng.bool().then(|| Lexeme::Pattern(pattern(rng, 1), false)));
    all.push(Lexeme::Pattern(".".into(), false));
    all
}

/// The part of a grammar that two shapes of it share.
struct Tokens {
    /// The declarations, and the rules `First` and `Token`, which log an index and a span.
    text: String,
    /// The index and the symbol of each alternative of `Token`.
    symbols: Vec<(usize, String)>,
}

fn tokens(lexemes: &[Lexeme]) -> Tokens {
    let mut declarations = String::new();
    let mut symbols = Vec::new();
    let mut first = String::from("()");
    for (index, lexeme) in lexemes.iter().enumerate() {
        let symbol = match lexeme {
            Lexeme::Literal(text, any_case) => {
                format!("{text:?}{}", if *any_case { "i" } else { "" })
            }
            Lexeme::Pattern(pattern, true) => {
                declarations += &format!("skip {pattern:?};\n");
                continue;
            }
            Lexeme::Pattern(pattern, false) => {
                declarations += &format!("token T{index} = {pattern:?};\n");
                format!("T{index}")
            }
            Lexeme::Guarded(pattern, class) => {
                declarations += &format!("token T{index} = {pattern:?} unless {class:?};\n");
                format!("T{index}")
            }
            Lexeme::Soft(pattern) => {
                declarations += &format!("token T{index} = {pattern:?}; soft T{index};\n");
                first += &format!(", T{index} => log.push(({index}, span))");
                continue;
            }
        };
        symbols.push((index, symbol));
    }
    let arm =
        |(index, symbol): &(usize, String)| format!("{symbol} => log.push(({index}, span)),\n");
    let arms: String = symbols.iter().map(arm).collect();
    let none = if declarations.contains("skip") { "" } else { "skip none;" };
    let context = "context log: &mut Vec<(usize, std::ops::Range<usize>)>;";
    let text = format!("{context}{none}\n{declarations}First = {{ {first} }} Token = {{ {arms} }}");
    Tokens { text, symbols }
}

/// A grammar of any run of the tokens, which logs each with its index and span.
pub fn grammar(lexemes: &[Lexeme]) -> String {
    format!("{} pub Text = {{ First Token* }}", tokens(lexemes).text)
}

/// A grammar of pairs of the tokens, whose second is read where an operand is due and is logged
/// first. It has an operator, which no text has, and so its lexer has a scout.
pub fn scouted_grammar(lexemes: &[Lexeme]) -> String {
    let Tokens { text, symbols } = tokens(lexemes);
    let arm = |(index, symbol): &(usize, String)| {
        format!("(_, at):Spanned<{symbol}> Token => log.push(({index}, at)),\n")
    };
    let arms: String = symbols.iter().map(arm).collect();
    let sum = r#"pub Sum = { left { Sum "\x01" Sum } "\x02" }"#;
    format!("{text} pub Text = {{ First Pair* }} Pair = {{ {arms} }} {sum}")
}

/// Texts of several blocks, which end at any place in one. Some runs are longer than a block.
pub fn long_texts(seed: u64, count: usize) -> Vec<String> {
    let rng = &mut Rng::with_seed(seed);
    let pieces = [&PIECES[..], &[" ", " ", ".", "0", "9", "=", "<"]].concat();
    let text = |_| {
        let length = rng.usize(..140);
        let mut text = String::new();
        while text.len() < length {
            let piece = rng.choice(&pieces).unwrap();
            let times = if rng.u8(..30) == 0 { rng.usize(2..75) / piece.len() } else { 1 };
            text += &piece.repeat(times);
        }
        text
    };
    (0..count).map(text).collect()
}

/// Texts with some long runs, which cross the borders of the blocks that the lexer reads at once.
pub fn texts(seed: u64, count: usize) -> Vec<String> {
    let rng = &mut Rng::with_seed(seed);
    let text = |_| {
        let length = rng.usize(..10);
        let piece = |_| {
            let times = if rng.u8(..6) == 0 { rng.usize(2..40) } else { 1 };
            let piece = rng.choice(PIECES).unwrap();
            piece.repeat(times.min(40 / piece.len()))
        };
        (0..length).map(piece).collect()
    };
    (0..count).map(text).collect()
}

/// What the loops of a [`hostile_grammar`] go round. They are scanned in different ways.
const ROUNDS: [&str; 7] = ["[0-9]", "ab", "[0-9a]", "[0aé]", "a0?", "[^=~]", "[024acegikm]"];
const ENDINGS: [&str; 4] = ["b", "=", "~", "λ"];

/// A grammar with recovery whose tokens can run on in vain: before the class of an `unless`, or for
/// want of their last character. That of an odd seed has a scout.
pub fn hostile_grammar(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let [guarded, soft, open] =
        [seed as usize, rng.usize(..7), rng.usize(..7)].map(|at| ROUNDS[at % ROUNDS.len()]);
    let [soft_end, open_end] = [(); 2].map(|()| rng.choice(ENDINGS).unwrap());
    let class = rng.choice(["[^=]", "[^=λ]", "[0-9a-zé~]"]).unwrap();
    let skip = if rng.bool() { r#"skip r" +|<[^>]*>";"# } else { "" };
    let one = rng.choice(["[0ab]", "[0abé<]", "[ab]"]).unwrap();
    let sum = if seed % 2 == 1 { r#"pub Sum = { left { Sum "+" Sum } "-" }"# } else { "" };
    format!(
        r#"{skip}
        token GUARDED = r"({guarded})+" unless r"{class}";
        token SOFT = r"({soft})+{soft_end}"; soft SOFT;
        token OPEN = r"({open})+{open_end}{open_end}";
        token ONE = r"{one}";
        pub Text = {{ Item* }}
        Item = {{ GUARDED, SOFT, OPEN, ONE, @error ";" }}
        {sum}"#
    )
}

/// Texts of about `length` bytes: a few characters over and over, and then another.
pub fn hostile_texts(length: usize) -> Vec<String> {
    let units = ["0", "a", "ab", "a0", "é", "0 ", "<", "<a;"];
    let texts = |unit: &str| ["", "~"].map(|last| unit.repeat(length / unit.len()) + last);
    units.into_iter().flat_map(texts).collect()
}
