opgen_macros::opgen! {
    token NUM: i64 = r"[0-9]+" => text.len();
    token NAME = r"[a-z]+";
    pub Expr: i64 = {
        left { a:Expr "+" b:Expr => a.plus(b) }
        "(" Expr ")" => missing,
        NAME,
        NUM,
    }
}

fn main() {}
