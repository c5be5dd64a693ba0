//! The tables as JSON. The relations are those before anything is settled.

use super::View;
use serde_json::{Map, Value, json};

pub(crate) fn json(view: &View) -> String {
    let mut out = Map::new();
    for (side, name) in view.set_names.iter().enumerate() {
        out.insert(
            name.to_lowercase(),
            view.sets.iter().map(|(rule, sets)| (*rule, json!(sets[side]))).collect(),
        );
    }
    let shown = view.shown();
    let row = |row: usize| -> Map<_, _> {
        let signs = |column| {
            view.matrix
                .get(row, column)
                .iter()
                .map(|relation| ['<', '=', '>'][relation as usize])
                .collect::<String>()
        };
        let cells = shown.iter().map(|&column| (view.symbols[column].into(), signs(column)));
        cells
            .filter(|(_, signs)| !signs.is_empty())
            .map(|(name, signs)| (name, signs.into()))
            .collect()
    };
    let rows =
        shown.iter().map(|&at| (view.symbols[at], row(at))).filter(|(_, cells)| !cells.is_empty());
    out.insert("relations".into(), rows.collect());

    let functions = &view.functions;
    let values = |is_f| -> Value {
        let nodes = functions
            .graph
            .node_weights()
            .zip(&functions.values)
            .filter(|(node, _)| node.is_f == is_f);
        nodes.map(|(node, &value)| (&node.name, value)).collect()
    };
    match functions.cycle_text() {
        None => out.extend([("functions".into(), json!({"f": values(true), "g": values(false)}))]),
        Some(cycle) => {
            out.extend([("functions".into(), Value::Null), ("cycle".into(), cycle.into())])
        }
    }
    format!("{:#}\n", Value::Object(out))
}
