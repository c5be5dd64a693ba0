//! The parallel entry point beside the sequential one.

use crate::expr::ExprParser;
use json::JsonParser;
use race::Race;

pub fn run() {
    let bytes = if race::only_checking() { 2_000_000 } else { 50_000_000 };
    macro_rules! race {
        ($parser:ty, $title:expr, $text:expr) => {{
            let parser = <$parser>::new();
            let text = &$text;
            let title = format!("{} threads: {}", rayon::current_num_threads(), $title);
            Race::new(title, text.len())
                .enter("parse_parallel", || parser.parse_parallel(text).ok())
                .enter("parse", || parser.parse(text).ok())
                .run(|a, b| a.is_some() && a == b);
        }};
    }
    let expression = |bytes| loads::expressions(1, bytes).remove(0);
    race!(JsonParser, "50 MB of JSON records, minified", loads::records(bytes, false));
    race!(JsonParser, "50 MB of JSON records, indented", loads::records(bytes, true));
    race!(ExprParser, "one expression of 50 MB", expression(bytes));
    race!(ExprParser, "one expression of 2 MB", expression(2_000_000));
    race!(JsonParser, "10 KB of JSON records", loads::records(10_000, false));
    race!(JsonParser, "50 MB of JSON inside strings", loads::disguised(bytes, bytes / 4));
    race!(JsonParser, "the same in strings of 1 MB", loads::disguised(bytes, 1_000_000));
    race!(ExprParser, "a flat sum of 50 MB", "1 + ".repeat(bytes / 4) + "1");
}
