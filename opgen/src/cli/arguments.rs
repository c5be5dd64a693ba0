//! The flags of the `opgen` command. Programs depend on them: add, but change none.

use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;

/// A parser generator for operator-precedence grammars.
#[derive(Parser)]
#[command(
    name = "opgen",
    version,
    after_help = "\
Examples:
  opgen check calc.opg
  opgen parse calc.opg -e '1 + 2 * 3' --format parens
  opgen table calc.opg --format html > calc.html
  opgen generate calc.opg -o src/calc.rs

Exit status: 0 if all is well, 1 if the grammar or the input is at fault,
2 for wrong usage or a file that cannot be read or written."
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// The features that `#[cfg(feature = "…")]` finds, between commas
    #[arg(long, global = true, value_name = "FEATURES")]
    pub features: Vec<String>,
    /// An option that `#[cfg(…)]` finds: NAME or NAME="value"
    #[arg(long, global = true, value_name = "OPTION")]
    pub cfg: Vec<String>,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Report the conflicts, cycles and mistakes of grammars
    #[command(after_help = "\
Examples:
  opgen check src/*.opg
  opgen check textbook.opg --strict
  opgen check calc.opg --format json")]
    Check(Check),
    /// Show a grammar's sets, precedence matrix and precedence functions
    #[command(after_help = "\
Examples:
  opgen table calc.opg
  opgen table calc.opg --format html > calc.html
  opgen table calc.opg --format dot | dot -Tsvg > calc.svg")]
    Table(Table),
    /// Parse an input at once, with no compiler and no actions
    #[command(after_help = "\
Examples:
  opgen parse calc.opg -e '1 * (2 + 3)' --format rpn
  opgen parse calc.opg -e '1 + 2' --trace
  opgen parse calc.opg inputs.txt --lines --format json")]
    Parse(Parse),
    /// Write a grammar's parser as Rust
    #[command(after_help = "Example:\n  opgen generate calc.opg -o src/calc.rs")]
    Generate(Translate),
    /// Lay grammars out in place
    #[command(after_help = "Examples:\n  opgen fmt src/*.opg\n  opgen fmt --check src/*.opg")]
    Fmt(Fmt),
    /// Print random valid inputs, each as a JSON string on a line
    #[command(after_help = "Example:\n  opgen sample calc.opg --count 500 --seed 7")]
    Sample(Sample),
    /// Draw a grammar's rules and levels as one HTML page
    #[command(after_help = "Example:\n  opgen diagram calc.opg -o calc.html")]
    Diagram(Translate),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    #[command(after_help = "Example:\n  opgen lsp --features pow")]
    Lsp {
        /// Has no effect, but some editors pass it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(opgen completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Method {
    /// Operator precedence
    Floyd,
    /// Wirth-Weber simple precedence
    Simple,
}

#[derive(Args)]
pub(super) struct Check {
    /// The grammar files
    #[arg(required = true, value_name = "GRAMMAR")]
    pub grammars: Vec<PathBuf>,
    /// Hold the grammar to the textbook: no adjacent nonterminals, no empty alternatives, and one
    /// relation at most in each cell
    #[arg(long)]
    pub strict: bool,
    /// The kind of precedence
    #[arg(long, default_value = "floyd")]
    pub method: Method,
    /// The form of the report
    #[arg(long, default_value = "text")]
    pub format: CheckFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum CheckFormat {
    Text,
    Json,
}

#[derive(Args)]
pub(super) struct Table {
    /// The grammar file
    pub grammar: PathBuf,
    /// The kind of precedence
    #[arg(long, default_value = "floyd")]
    pub method: Method,
    /// The form of the tables; text is as wide as $COLUMNS, or 100
    #[arg(long, default_value = "text")]
    pub format: TableFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum TableFormat {
    Text,
    Json,
    Markdown,
    Dot,
    Html,
}

#[derive(Args)]
pub(super) struct Parse {
    /// The grammar file
    pub grammar: PathBuf,
    /// The input; standard input if there is none, or for `-`
    pub file: Option<PathBuf>,
    /// Parse this text
    #[arg(
        short = 'e',
        long = "expr",
        value_name = "TEXT",
        conflicts_with = "file",
        allow_hyphen_values = true
    )]
    pub text: Option<String>,
    /// The `pub` rule to parse [default: the first]
    #[arg(long)]
    pub rule: Option<String>,
    /// Take each line as an input, and print one result a line
    #[arg(long)]
    pub lines: bool,
    /// Repair each mistake, and print every error and the tree of the repaired input
    #[arg(long)]
    pub all_errors: bool,
    /// Print a row for each step
    #[arg(long)]
    pub trace: bool,
    /// The kind of precedence
    #[arg(long, default_value = "floyd")]
    pub method: Method,
    /// The form of the result
    #[arg(long, default_value = "tree")]
    pub format: ParseFormat,
    /// The most stack entries that an input may need; 0 lifts the limit
    #[arg(long, value_name = "ENTRIES", default_value_t = opgen_runtime::DEFAULT_MAX_DEPTH)]
    pub max_depth: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum ParseFormat {
    Tree,
    Parens,
    Rpn,
    Json,
}

// For the commands that make one file of one grammar.
#[derive(Args)]
pub(super) struct Translate {
    /// The grammar file
    pub grammar: PathBuf,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct Fmt {
    /// The grammar files
    #[arg(required = true, value_name = "GRAMMAR")]
    pub grammars: Vec<PathBuf>,
    /// Change nothing, and exit with 1 if a file would change
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub(super) struct Sample {
    /// The grammar file
    pub grammar: PathBuf,
    /// How many inputs to print
    #[arg(long, value_name = "N", default_value_t = 10)]
    pub count: usize,
    /// The same seed gives the same inputs
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// The `pub` rule to derive [default: the first]
    #[arg(long)]
    pub rule: Option<String>,
}
