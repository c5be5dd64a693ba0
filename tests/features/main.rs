//! Each feature of the grammar language and the runtime, through `opgen!`.

mod completion;
mod contextual;
mod declining;
mod embedding;
mod ends;
mod errors;
mod faulty_tokens;
mod indentation;
mod lexing;
mod lints;
mod many_optionals;
mod memory;
mod messages;
mod names;
mod nested_and_immediate;
mod operators;
mod outside;
mod parallel;
mod partial_orders;
mod recovery;
mod recovery_combined;
mod rules;
mod rust;
mod skips;
mod steps;
mod values;
