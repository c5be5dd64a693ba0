//! A SQL WHERE clause as a program that selects JSON values.

mod like;
mod program;
opgen_runtime::include_parser!(filter);

pub use program::Program;

/// The program for a condition.
pub fn compile(condition: &str) -> Result<Program, opgen_runtime::ParseError<String>> {
    let mut program = Program::default();
    filter::parse_condition(condition, &mut program)?;
    Ok(program)
}
