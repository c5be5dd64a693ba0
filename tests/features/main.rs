//! Each feature of the grammar language and the runtime, through `opgen!`.

mod embedding;
mod errors;
mod lexing;
mod memory;
mod names;
mod operators;
mod outside;
mod parallel;
mod recovery;
mod values;

#[test]
fn faults_point_at_the_users_tokens() {
    trybuild::TestCases::new().compile_fail("features/refused/*.rs");
}
