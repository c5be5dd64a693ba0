use json::Value;
use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use std::borrow::Cow;

struct Parsed<'a>(Value<'a>);
struct Builder;

impl<'a> Deserialize<'a> for Parsed<'a> {
    #[inline]
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Builder).map(Self)
    }
}

macro_rules! leaves {
    ($($method:ident($($name:ident: $ty:ty)?) => $value:expr;)*) => {$(
        #[inline]
        fn $method<E>(self $(, $name: $ty)?) -> Result<Value<'a>, E> {
            Ok($value)
        }
    )*};
}

impl<'a> Visitor<'a> for Builder {
    type Value = Value<'a>;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a JSON value")
    }

    leaves! {
        visit_unit() => Value::Null;
        visit_bool(value: bool) => Value::Bool(value);
        visit_i64(value: i64) => Value::Number(value as f64);
        visit_u64(value: u64) => Value::Number(value as f64);
        visit_f64(value: f64) => Value::Number(value);
        visit_borrowed_str(text: &'a str) => Value::String(Cow::Borrowed(text));
        visit_str(text: &str) => Value::String(Cow::Owned(text.into()));
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut access: A) -> Result<Value<'a>, A::Error> {
        let mut items = Vec::new();
        while let Some(Parsed(item)) = access.next_element()? {
            items.push(item);
        }
        Ok(Value::Array(items))
    }

    fn visit_map<A: MapAccess<'a>>(self, mut access: A) -> Result<Value<'a>, A::Error> {
        let mut members = Vec::new();
        while let Some((Parsed(Value::String(key)), Parsed(value))) = access.next_entry()? {
            members.push((key, value));
        }
        Ok(Value::Object(members))
    }
}

pub fn parse(text: &str) -> Option<Value<'_>> {
    serde_json::from_str(text).ok().map(|Parsed(value)| value)
}
