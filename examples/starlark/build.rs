//! Generates the parser.

fn main() -> Result<(), opgen::Error> {
    opgen::build()
}
