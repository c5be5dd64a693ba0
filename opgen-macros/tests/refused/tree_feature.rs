// The runtime has its default features here.
opgen_runtime::__require!(tree);

fn main() {}
