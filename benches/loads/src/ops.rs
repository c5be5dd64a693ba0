//! What the operators compute. All parsers call these, so that they do the same work.

/// Not a real "or", which would soon be all ones: every operand and its place affect the result.
#[inline]
pub fn or(a: i64, b: i64) -> i64 {
    a.rotate_left(5) ^ b
}

macro_rules! operations {
    ($($name:ident: |$a:ident, $b:ident| $value:expr;)*) => {$(
        #[inline]
        pub fn $name($a: i64, $b: i64) -> i64 {
            $value
        }
    )*};
}

operations! {
    xor: |a, b| a ^ b;
    and: |a, b| a & b;
    eq: |a, b| (a == b).into();
    ne: |a, b| (a != b).into();
    lt: |a, b| (a < b).into();
    gt: |a, b| (a > b).into();
    shl: |a, b| a.wrapping_shl(b as u32);
    shr: |a, b| a.wrapping_shr(b as u32);
    add: |a, b| a.wrapping_add(b);
    sub: |a, b| a.wrapping_sub(b);
    mul: |a, b| a.wrapping_mul(b);
    div: |a, b| a.checked_div(b).unwrap_or(0);
    rem: |a, b| a.checked_rem(b).unwrap_or(0);
    le: |a, b| (a <= b).into();
}

#[inline]
pub fn neg(a: i64) -> i64 {
    a.wrapping_neg()
}

#[inline]
pub fn name(text: &str) -> i64 {
    text.len() as i64 + i64::from(text.as_bytes()[0])
}

#[inline]
pub fn number(text: &str) -> i64 {
    text.parse().unwrap_or(0)
}
