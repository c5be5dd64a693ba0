// The first line of a parser from a release with another format.
opgen_runtime::__require!(format 9999);

fn main() {}
