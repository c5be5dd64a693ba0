opgen_macros::opgen! {
    token NUM = r"[0-9]+";
    pub Expr = {
        left { Expr "+" Expr }
        Expr "*" Expr,
        NUM,
    }
}

fn main() {}
