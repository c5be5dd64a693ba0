//! Generated code keeps out of the way of the user's names.

#[allow(dead_code, non_camel_case_types, unused_macros)]
mod shadowed {
    pub struct Result;
    pub struct Error;
    pub struct Option;
    pub struct Vec;
    pub struct Box;
    pub struct Range;
    pub struct Token;
    pub struct Ok;
    pub struct Err;
    pub struct Some;
    pub struct None;
    pub struct Iterator;
    pub trait Default {}
    mod core {}
    mod std {}
    macro_rules! matches {
        () => {};
    }
    fn start() {}
    fn value() {}

    opgen_macros::opgen! {
        context state: u32;
        context input: &str;
        token r#type: u32 = r"[0-9]+";
        pub Type: u32 = {
            left { token:Type "+" stack:Type => token + stack + state }
            "[" frames:Self ** "," "]" => frames.len() as u32 + input.len() as u32,
            "(" input:Type? ")" => input.unwrap_or(0),
            span:r#type => span,
        }
        Self = { Result | Nothing }
        Result: Result = { "r" => Result }
        Nothing: Error = { "n" => Error }
    }
}

#[test]
fn the_prelude_can_be_shadowed_and_any_name_bound() {
    assert_eq!(shadowed::parse_type("(1) + [r, n]", 10, "abc").unwrap(), 16);
}

macro_rules! list_of {
    ($module:ident, $ty:ty, $pattern:literal, $separator:literal, $each:expr) => {
        mod $module {
            opgen_macros::opgen! {
                token ITEM: $ty = $pattern => text.parse()?;
                pub List: Vec<$ty> = { items:ITEM ** $separator => items.into_iter().map($each).collect() }
            }
        }
    };
}
list_of!(doubled, u8, "[0-9]+", ";", |item| item * 2);

#[test]
fn a_grammar_can_come_from_another_macro_or_stand_in_a_function() {
    assert_eq!(doubled::parse_list("1; 2").unwrap(), [2, 4]);
    struct Local(bool);
    opgen_macros::opgen! { pub HTTPFlag2: Local = { "on" => Local(true) } }
    opgen_macros::opgen! { pub(crate) Other: bool = { "off" => false } }
    assert!(parse_http_flag2("on").unwrap().0 && !parse_other("off").unwrap());
}
