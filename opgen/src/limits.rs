//! How large a grammar may be. `docs/limits.md` states each of these.

/// Bytes in a grammar file.
pub(crate) const GRAMMAR_BYTES: usize = 4 << 20;
/// Brackets inside brackets.
pub(crate) const BRACKET_DEPTH: usize = 64;
/// Operators in one Rust expression, type or alternative, with those of the ones around it.
pub(crate) const OPERATOR_CHAIN: usize = 1_000;
/// Rules, with one for each distinct list.
pub(crate) const RULES: usize = 4_000;
/// Tokens and distinct literals.
pub(crate) const TERMINALS: usize = 4_000;
/// Rules in one derivation of the empty string.
pub(crate) const EMPTY_DERIVATION: usize = 4_096;
/// Symbols in all the shapes of a grammar.
pub(crate) const EXPANDED_SYMBOLS: usize = 500_000;
/// States of the parser.
pub(crate) const STATES: usize = 20_000;
/// Items, moves and cells that are worked out for the parse table.
pub(crate) const TABLE_WORK: usize = 20_000_000;
/// Characters and operators in all patterns, with counted repetitions written out.
pub(crate) const PATTERN_NODES: usize = 100_000;
/// States of the lexer's DFA.
pub(crate) const LEXER_STATES: usize = 20_000;
/// Steps that making the lexer deterministic may take.
pub(crate) const LEXER_WORK: usize = 20_000_000;
/// Cells in the parse table, or in the lexer's, as they are written into a generated parser.
pub(crate) const GENERATED_CELLS: usize = 500_000;
/// Productions and states of a generated parser. A cell has 17 bits to tell their arms apart.
pub(crate) const GENERATED_ACTIONS: usize = 130_000;
/// Rows and columns of the matrix on an HTML page.
pub(crate) const PAGE_SYMBOLS: usize = 400;
/// Bytes in one pattern.
pub(crate) const PATTERN_BYTES: usize = 20_000;
/// The parts that the levels after `@` split one rule into.
pub(crate) const PARTS_OF_RULE: usize = 64;
/// The diagnostics that one run shows. It counts the rest.
pub(crate) const SHOWN_DIAGNOSTICS: usize = 100;
