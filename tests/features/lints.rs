//! `#[allow(opgen::…)]` in the macro, where a warning is a deprecation.
#![deny(deprecated)]

opgen_macros::opgen! {
    #![deny(opgen::idle_binding)]
    include "features/included/warned.opg";
    #[allow(unused, opgen::unused_token)]
    token SPARE = r"[0-9]";
    pub Line: u8 = {
        #[allow(opgen::missing_comma, unused_variables)]
        first:Bound
        Two => 1,
    }
}

macro_rules! pair {
    ($first:literal, $second:literal) => {
        opgen_macros::opgen! { pub Pair = { $first $second } }
    };
}

#[rustfmt::skip]
pair!(
    "x",
    "y"
);

#[test]
fn allowed_warnings_do_not_reach_rustc() {
    assert_eq!(parse_line("a b c").unwrap(), 1);
}

#[test]
fn the_layout_of_a_macros_arguments_is_no_missing_comma() {
    assert!(parse_pair("x y").is_ok());
}
