//! The calculator's variables and functions.

use std::collections::BTreeMap;
use std::f64::consts;

pub const FUNCTIONS: [&str; 9] = ["abs", "cos", "hypot", "ln", "max", "min", "pow", "sin", "sqrt"];

#[derive(Clone)]
pub struct Env {
    variables: BTreeMap<String, f64>,
}

impl Env {
    pub fn new() -> Self {
        Self { variables: BTreeMap::from([("pi".into(), consts::PI), ("e".into(), consts::E)]) }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.variables.keys().map(String::as_str)
    }

    pub fn get(&self, name: &str) -> Result<f64, String> {
        self.variables.get(name).copied().ok_or_else(|| format!("unknown variable `{name}`"))
    }

    pub fn set(&mut self, name: &str, value: f64) -> f64 {
        self.variables.insert(name.into(), value);
        value
    }

    pub fn call(name: &str, arguments: &[f64]) -> Result<f64, String> {
        Ok(match (name, arguments) {
            ("abs", [x]) => x.abs(),
            ("sqrt", [x]) => x.sqrt(),
            ("sin", [x]) => x.sin(),
            ("cos", [x]) => x.cos(),
            ("ln", [x]) => x.ln(),
            ("pow", [x, y]) => x.powf(*y),
            ("hypot", [x, y]) => x.hypot(*y),
            ("min", [first, rest @ ..]) => rest.iter().fold(*first, |a, &b| a.min(b)),
            ("max", [first, rest @ ..]) => rest.iter().fold(*first, |a, &b| a.max(b)),
            ("abs" | "sqrt" | "sin" | "cos" | "ln", _) => {
                return Err(format!("`{name}` takes one argument"));
            }
            ("pow" | "hypot", _) => return Err(format!("`{name}` takes two arguments")),
            ("min" | "max", _) => return Err(format!("`{name}` takes at least one argument")),
            _ => return Err(format!("unknown function `{name}`")),
        })
    }
}
