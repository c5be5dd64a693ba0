//! Random lexers, for `generated/lexers.rs`.

use crate::{expand, lexers};

pub fn random_lexers(count: usize) -> String {
    let mut modules = String::new();
    let mut entries = String::new();
    for seed in 0..count {
        let code = expand(lexers::grammar(&lexers::lexemes(seed as u64)).parse().unwrap()).unwrap();
        modules += &format!("#[allow(deprecated)] mod l{seed} {{ {code} }}\n");
        entries += &format!("|text, log| l{seed}::parse_text(text, log),");
    }
    format!("{modules}const LEXERS: &[Lexer] = &[{entries}];")
}

pub fn hostile_lexers(count: usize) -> String {
    let mut modules = String::new();
    let mut entries = String::new();
    for seed in 0..count {
        let grammar = lexers::hostile_grammar(seed as u64);
        let code = expand(grammar.parse().unwrap()).expect(&grammar);
        modules += &format!("#[allow(deprecated)] mod h{seed} {{ {code} }}\n");
        entries += &format!(
            "[|text| _ = h{seed}::parse_text(text),
              |text| _ = h{seed}::TextParser::new().parse_recovering(text)],"
        );
    }
    format!("{modules}const HOSTILE: &[[fn(&str); 2]] = &[{entries}];")
}

pub fn scouted_lexers(count: usize) -> String {
    let mut modules = String::new();
    let mut entries = String::new();
    for seed in 0..count {
        let grammar = lexers::scouted_grammar(&lexers::usual_lexemes(seed as u64));
        let code = expand(grammar.parse().unwrap()).expect(&grammar);
        assert!(code.contains("Scout"), "{grammar}");
        modules += &format!("#[allow(deprecated)] mod s{seed} {{ {code} }}\n");
        entries += &format!("|text, log| s{seed}::parse_text(text, log),");
    }
    format!("{modules}const SCOUTED: &[Lexer] = &[{entries}];")
}
