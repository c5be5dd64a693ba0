//! A condition as a flat list of steps on a stack, so that no length of it can overflow.
//!
//! As in SQL, a missing field is null, and what cannot be known is null and selects no row.

use crate::like::like;
use serde_json::Value;
use std::cmp::Ordering;

pub(crate) enum Step {
    Constant(Value),
    Field(Vec<String>),
    Or,
    And,
    Not,
    Compare(fn(Ordering) -> bool),
    Between,
    /// With the number of items.
    In(usize),
    /// With the escape character.
    Like(Option<char>),
    IsNull,
    Arithmetic(fn(f64, f64) -> f64),
    Negate,
    Concat,
    /// With the number of branches, and whether there is an `else`.
    Case(usize, bool),
    Call(fn(&[Value]) -> Option<Value>, usize),
}

/// A compiled condition.
#[derive(Default)]
pub struct Program(Vec<Step>);

impl Program {
    pub(crate) fn push(&mut self, step: Step) {
        self.0.push(step);
    }

    pub(crate) fn test(&mut self, step: Step, not: Option<&str>) {
        self.0.extend([step].into_iter().chain(not.map(|_| Step::Not)));
    }

    pub(crate) fn compare(&mut self, sign: &str) {
        self.push(Step::Compare(match sign {
            "=" => Ordering::is_eq,
            "<" => Ordering::is_lt,
            "<=" => Ordering::is_le,
            ">" => Ordering::is_gt,
            ">=" => Ordering::is_ge,
            _ => Ordering::is_ne,
        }));
    }

    pub(crate) fn arithmetic(&mut self, sign: &str) {
        self.push(Step::Arithmetic(match sign {
            "+" => |a, b| a + b,
            "-" => |a, b| a - b,
            "*" => |a, b| a * b,
            "/" => |a, b| a / b,
            _ => |a, b| a % b,
        }));
    }

    pub(crate) fn like(&mut self, escape: Option<String>, not: Option<&str>) -> Result<(), String> {
        let escape = escape.map(|text| text.parse()).transpose();
        self.test(Step::Like(escape.map_err(|_| "an escape is one character")?), not);
        Ok(())
    }

    pub(crate) fn call(&mut self, name: &str, count: usize) -> Result<(), String> {
        let function: fn(&[Value]) -> Option<Value> = match (name.to_lowercase().as_str(), count) {
            ("lower", 1) => |x| Some(x[0].as_str()?.to_lowercase().into()),
            ("upper", 1) => |x| Some(x[0].as_str()?.to_uppercase().into()),
            ("abs", 1) => |x| Some(x[0].as_f64()?.abs().into()),
            ("length", 1) => |x| {
                let items = x[0].as_array().map(Vec::len);
                Some(items.or_else(|| Some(x[0].as_str()?.chars().count()))?.into())
            },
            ("coalesce", _) => |x| x.iter().find(|value| !value.is_null()).cloned(),
            ("lower" | "upper" | "abs" | "length", _) => {
                return Err(format!("`{name}` takes one argument"));
            }
            _ => return Err(format!("unknown function `{name}`")),
        };
        self.push(Step::Call(function, count));
        Ok(())
    }

    /// Whether the condition is true of `row`.
    pub fn selects(&self, row: &Value) -> bool {
        let mut stack = Vec::new();
        for step in &self.0 {
            let first = stack.len() - step.operands();
            let value = step.apply(&mut stack[first..], row).unwrap_or_default();
            stack.truncate(first);
            stack.push(value);
        }
        stack == [true]
    }
}

fn order(a: &Value, b: &Value) -> Option<Ordering> {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => a.as_f64()?.partial_cmp(&b.as_f64()?),
        (Value::String(a), Value::String(b)) => Some(a.cmp(b)),
        (Value::Bool(a), Value::Bool(b)) => Some(a.cmp(b)),
        _ => None,
    }
}

/// `or` if `decisive` is true, and `and` if it is false.
fn junction(decisive: bool, truths: impl IntoIterator<Item = Option<bool>>) -> Option<Value> {
    let mut result = Some(!decisive);
    for truth in truths {
        if truth == Some(decisive) {
            return Some(decisive.into());
        }
        result = result.and(truth);
    }
    result.map(Value::from)
}

fn text(value: &mut Value) -> Option<String> {
    match value.take() {
        Value::String(text) => Some(text),
        Value::Number(number) => Some(number.as_f64()?.to_string()),
        _ => None,
    }
}

impl Step {
    fn operands(&self) -> usize {
        match *self {
            Self::Constant(_) | Self::Field(_) => 0,
            Self::Not | Self::IsNull | Self::Negate => 1,
            Self::Or
            | Self::And
            | Self::Compare(_)
            | Self::Like(_)
            | Self::Arithmetic(_)
            | Self::Concat => 2,
            Self::Between => 3,
            Self::In(items) => 1 + items,
            Self::Case(branches, otherwise) => 2 * branches + usize::from(otherwise),
            Self::Call(_, count) => count,
        }
    }

    /// `None` is null.
    fn apply(&self, x: &mut [Value], row: &Value) -> Option<Value> {
        let holds = |other: &Value, test: fn(Ordering) -> bool| order(&x[0], other).map(test);
        Some(match self {
            Self::Constant(value) => value.clone(),
            Self::Field(path) => path.iter().try_fold(row, |value, key| value.get(key))?.clone(),
            Self::Or => junction(true, x.iter().map(Value::as_bool))?,
            Self::And => junction(false, x.iter().map(Value::as_bool))?,
            Self::Not => (!x[0].as_bool()?).into(),
            Self::Compare(test) => holds(&x[1], *test)?.into(),
            Self::Between => {
                junction(false, [holds(&x[1], Ordering::is_ge), holds(&x[2], Ordering::is_le)])?
            }
            Self::In(_) => junction(true, x[1..].iter().map(|item| holds(item, Ordering::is_eq)))?,
            Self::Like(escape) => like(x[0].as_str()?, x[1].as_str()?, *escape).into(),
            Self::IsNull => x[0].is_null().into(),
            Self::Arithmetic(operation) => operation(x[0].as_f64()?, x[1].as_f64()?).into(),
            Self::Negate => (-x[0].as_f64()?).into(),
            Self::Concat => (text(&mut x[0])? + &text(&mut x[1])?).into(),
            Self::Case(..) => x
                .chunks_mut(2)
                .find(|branch| branch.len() == 1 || branch[0] == true)?
                .last_mut()?
                .take(),
            Self::Call(function, _) => function(x)?,
        })
    }
}
