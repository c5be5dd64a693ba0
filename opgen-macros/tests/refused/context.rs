opgen_macros::opgen! {
    context names: Vec<String>;
    pub Count: usize = { left { a:Count "+" b:Count => a + b } "n" => names.len() }
}

fn main() {}
