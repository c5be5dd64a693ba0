//! The tables in GitHub's Markdown.

use super::View;

/// Grammar text as a code span, in a fence longer than any run of backticks in it.
fn code(text: &str) -> String {
    let fence = "`".repeat(1 + text.split(|c| c != '`').map(str::len).max().unwrap_or(0));
    format!("{fence}{text}{fence}")
}

fn table(header: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    let line = |cells: Vec<String>| {
        let cells: Vec<String> = cells.iter().map(|cell| cell.replace('|', "\\|")).collect();
        format!("| {} |\n", cells.join(" | "))
    };
    let rule = format!("{}|\n", "|---".repeat(header.len()));
    line(header) + &rule + &rows.map(line).collect::<String>()
}

pub(crate) fn markdown(view: &View) -> String {
    let set = |names: &Vec<&str>| names.iter().map(|name| code(name)).collect::<Vec<_>>().join(" ");
    let header = ["Rule", view.set_names[0], view.set_names[1]].map(String::from).into();
    let sets = table(
        header,
        view.sets.iter().map(|(name, [left, right])| vec![code(name), set(left), set(right)]),
    );

    let mut rows = view.relation_rows(code);
    let relations = table(rows.remove(0), rows.into_iter());
    let legend: String =
        view.legend().iter().map(|(mark, meaning)| format!("\n- `{mark}`: {meaning}")).collect();
    let legend = if legend.is_empty() { legend } else { legend + "\n" };

    let functions = match view.function_rows() {
        Ok(rows) => table(
            ["", "f", "g"].map(String::from).into(),
            rows.into_iter().map(|[name, f, g]| vec![code(&name), f, g]),
        ),
        Err(cycle) => format!("None, for there is a cycle: {}\n", code(&cycle)),
    };
    format!(
        "## Sets\n\n{sets}\n## Relations\n\n{relations}{legend}\n## Precedence functions\n\n{functions}"
    )
}
