//! The tables for a terminal. A matrix that is too wide is cut into blocks of columns.

use super::View;
use unicode_width::UnicodeWidthStr;

fn pad(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// Rows of cells in aligned columns. Each block repeats the first column.
fn grid(rows: &[Vec<String>], page: usize) -> String {
    let widths: Vec<usize> = (0..rows[0].len())
        .map(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0))
        .collect();
    let mut blocks = Vec::new();
    let mut first = 1;
    while first < widths.len() {
        let mut used = 2 + widths[0];
        let fitting = widths[first..].iter().take_while(|&width| {
            used += 2 + width;
            used <= page
        });
        let columns = first..first + fitting.count().max(1);
        let line = |row: &Vec<String>| {
            let cells: String = [0]
                .into_iter()
                .chain(columns.clone())
                .map(|at| format!("  {}", pad(&row[at], widths[at])))
                .collect();
            format!("{}\n", cells.trim_end())
        };
        blocks.push(rows.iter().map(line).collect::<String>());
        first = columns.end;
    }
    blocks.join("\n")
}

/// `label` and `words`, with the lines after the first indented as far as the label.
fn wrapped(label: &str, words: &[&str], page: usize) -> String {
    let mut text = label.to_string();
    let mut used = label.width();
    for word in words {
        if used + 1 + word.width() > page && used > label.width() {
            text += &format!("\n{}", " ".repeat(label.width()));
            used = label.width();
        }
        text += &format!(" {word}");
        used += 1 + word.width();
    }
    text + "\n"
}

pub(crate) fn text(view: &View, page: usize) -> String {
    let mut out = String::new();
    let widest = view.sets.iter().map(|(name, _)| name.width()).max().unwrap_or(0);
    for (side, title) in view.set_names.iter().enumerate() {
        out += &format!("{title}\n");
        out.extend(
            view.sets.iter().map(|(name, sets)| {
                wrapped(&format!("  {} ", pad(name, widest)), &sets[side], page)
            }),
        );
        out += "\n";
    }

    let rows = view.relation_rows(str::to_string);
    out += &format!("Relations (row, then column)\n{}\n", grid(&rows, page));
    let legend: String =
        view.legend().iter().map(|(mark, meaning)| format!("  {mark}  {meaning}\n")).collect();
    out += &if legend.is_empty() { legend } else { legend + "\n" };

    out += "Precedence functions\n";
    match view.function_rows() {
        Ok(rows) => {
            let header = ["", "f", "g"].map(String::from);
            out + &grid(
                &Vec::from_iter([header].into_iter().chain(rows).map(Vec::from)),
                usize::MAX,
            )
        }
        Err(cycle) => out + &format!("  none, for there is a cycle: {cycle}\n"),
    }
}
