#![deny(unused)]

fn checked() -> Result<(), ()> {
    Ok(())
}

opgen_macros::opgen! {
    token NAME = r"[a-z]+";
    pub Line: u8 = { name:NAME => { checked(); 1 } }
}

fn main() {}
