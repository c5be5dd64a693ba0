//! What rustc prints for a faulty call of the macro.

#[test]
#[ignore = "builds the macro once more, with Cargo"]
fn faults_point_at_the_users_tokens() {
    trybuild::TestCases::new().compile_fail("tests/refused/*.rs");
}
