//! The standings as an SVG bar chart, one panel a load.

use race::Standings;

const PANEL_WIDTH: usize = 440;
const LABEL_WIDTH: usize = 190;
const ROW: usize = 19;

pub fn chart(races: &[Standings]) -> String {
    let mut tops = vec![0];
    for pair in races.chunks(2) {
        let rows = pair.iter().map(|race| race.speeds.len()).max().unwrap_or(0);
        tops.push(tops[tops.len() - 1] + ROW * (3 + rows));
    }
    let mut body = String::new();
    for (index, race) in races.iter().enumerate() {
        let left = 10 + index % 2 * PANEL_WIDTH;
        let top = tops[index / 2] + 24;
        body +=
            &format!("<text x='{left}' y='{top}' font-weight='bold'>{}, MB/s</text>\n", race.title);
        let mut speeds = race.speeds.clone();
        speeds.sort_by(|a, b| b.1.total_cmp(&a.1));
        for (row, (name, speed)) in speeds.iter().enumerate() {
            let x = left + LABEL_WIDTH;
            let y = top + ROW * (row + 1);
            let width = (speed / speeds[0].1 * (PANEL_WIDTH - LABEL_WIDTH - 55) as f64) as usize;
            let colour = if name.starts_with("opgen") { "#2f6fde" } else { "#a8adb5" };
            body += &format!("<text x='{}' y='{y}' text-anchor='end'>{name}</text>", x - 6);
            body += &format!(
                "<rect x='{x}' y='{}' width='{width}' height='14' fill='{colour}'/>",
                y - 11
            );
            body += &format!("<text x='{}' y='{y}'>{speed:.0}</text>\n", x + width + 5);
        }
    }
    let size = format!("width='{}' height='{}'", 2 * PANEL_WIDTH + 10, tops[tops.len() - 1]);
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' {size} font-family='sans-serif' font-size='12'>\n<rect {size} fill='white'/>\n{body}</svg>\n"
    )
}
