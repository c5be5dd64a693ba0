#![deny(deprecated)]

opgen_macros::opgen! {
    token NUM = r"[0-9]*";
    token SPARE = r"x";
    pub Expr = { Exrp "+" NUM | NUM }
}

fn main() {}
