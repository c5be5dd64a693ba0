//! A small language around a random grammar, so that its texts can be long and have comments, strings
//! and blocks.

use super::{Grammar, Style};
use fastrand::Rng;

/// How the statements of a document end, and what else its grammar declares.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dress {
    /// With `;`, or else with `$`.
    Ends,
    /// With `;`, under `option precedence_functions;`.
    Functions,
    /// With `;`, under `option parallel;`.
    Parallel,
    /// With their lines, under `indentation`.
    Indented,
}

/// What is typed beside the words of the document itself.
const SIGNS: [&str; 20] = [
    "", "", " ", "\n", "\n  ", "\t", "\r\n", "'", "\\", "#", "/*", "*/", "{", "}", "(", ")", ";",
    "!", "?", "é",
];

impl Dress {
    /// Each of them.
    pub const ALL: [Self; 4] = [Self::Ends, Self::Indented, Self::Functions, Self::Parallel];
    /// The nodes that all add to a grammar's own, with the number of their bindings.
    pub const NODES: [(&str, usize); 4] =
        [("FileN", 1), ("ItemN0", 2), ("ItemN1", 1), ("ItemN2", 1)];

    /// A random edit of `text`: its bytes, and what takes their place.
    pub fn edit(text: &str, rng: &mut Rng) -> (std::ops::Range<usize>, String) {
        let mut span = |lengths: &[usize]| {
            let boundary = |at: usize| (0..=at).rfind(|&at| text.is_char_boundary(at)).unwrap();
            let start = match rng.u8(..16) {
                0 => 0,
                1 => text.len().saturating_sub(rng.usize(..4)),
                _ => rng.usize(..=text.len()),
            };
            boundary(start)..boundary(text.len().min(start + rng.choice(lengths).unwrap()))
        };
        let (old, copied) = (span(&[0, 0, 0, 1, 1, 3, 9, 60, 700]), span(&[1, 1, 4, 4, 20, 900]));
        (old, if rng.bool() { rng.choice(SIGNS).unwrap() } else { &text[copied] }.into())
    }
}

impl Grammar {
    /// The grammar of documents, with `option tree;`. Its first `pub` rule is `File`.
    pub fn with_tree(&self, dress: Dress) -> String {
        let (declaration, end, block) = match dress {
            Dress::Ends => ("", r#"(";" | $)"#, r#""{" s0:Item* "}""#),
            Dress::Functions => ("option precedence_functions;", r#"";""#, r#""{" s0:Item* "}""#),
            Dress::Parallel => ("option parallel;", r#"";""#, r#""{" s0:Item* "}""#),
            Dress::Indented => (
                "indentation NEWLINE, INDENT, DEDENT;",
                "NEWLINE",
                r#""if" NEWLINE INDENT s0:Item+ DEDENT"#,
            ),
        };
        let (space, closer) =
            if dress == Dress::Indented { (r"[ \t]+", end) } else { (r"\s+", r#"";""#) };
        let has_apart = self.style == Style::Loose && self.rules[0].levels.len() > 2;
        let apart = if has_apart { "apart l0_0, l0_1;" } else { "" };
        let (soft, rules) = (self.soft_declarations(), self.rules_with_nodes().replace("pub ", ""));
        format!(
            r##"option tree; {declaration} {apart} {soft}
            skip r"{space}"; skip COMMENT = r"#[^\r\n]*"; skip nested "/*" "*/";
            token NUM = r"[0-9]+"; token WORD = r"[A-Z]+"; token TEXT = r"'([^'\\\r\n]|\\[n'])*'";
            immediate "!";
            pub File = {{ #[node(FileN)] s0:Item* }}
            Item = {{
                #[node(ItemN0)] "do" s0:"!"? s1:R0 {end},
                #[node(ItemN1)] {block},
                #[node(ItemN2)] "say" "(" s0:TEXT* ")" {end},
                @error {closer},
            }}
            {rules}"##
        )
    }

    /// A statement of a document, with `sentence` in it.
    pub fn statement(sentence: &str, dress: Dress) -> String {
        format!("do {sentence}{}", if dress == Dress::Indented { "" } else { ";" })
    }

    /// A document of so many statements, each with a sentence that `is_good`.
    pub fn document(
        &self,
        dress: Dress,
        statements: usize,
        rng: &mut Rng,
        is_good: impl Fn(&str) -> bool,
    ) -> String {
        let is_indented = dress == Dress::Indented;
        let (mut text, mut depth) = (String::new(), 0);
        for _ in 0..statements {
            while rng.u8(..4) == 0 {
                text +=
                    &format!("{}{}\n", "  ".repeat(depth), if is_indented { "if" } else { "{" });
                depth += 1;
            }
            let own = Self::statement(&self.sentence(rng).text, dress);
            let own = match rng.u8(..6) {
                0 => own.replacen("do", "do!", 1),
                1 => own.replacen("do", "do /* a /* é */ */", 1),
                _ => own,
            };
            let say = if is_indented { "say('é\\n'\n '')" } else { "say('é\\n'\n '');" };
            let statement = if rng.u8(..8) > 0 && is_good(&own) { &own } else { say };
            let after = rng.choice(["", "", "", " # note", "\n", "\n # note"]).unwrap();
            text += &format!("{}{statement}{after}\n", "  ".repeat(depth));
            while depth > 0 && rng.u8(..4) == 0 {
                depth -= 1;
                text += if is_indented { "" } else { "}" };
            }
        }
        text + &"}".repeat(if is_indented { 0 } else { depth })
    }
}
