//! Reads settings such as `timeout = 2 * 60` from its input, and reports every mistake in one run.
//!
//! It shows the macro, significant newlines, a soft keyword, nested comments that are kept, and
//! error recovery.

use std::process::ExitCode;

/// One line of the file.
#[derive(Debug, PartialEq)]
enum Line<'a> {
    Setting(&'a str, i64),
    Include(&'a str),
    Broken,
}

/// A line, after the comments before it and within it.
type Commented<'a> = (Vec<&'a str>, Line<'a>);

opgen_macros::opgen! {
    // The comments since the last entry, which the next one takes.
    context pending: &mut Vec<&'input str>;

    skip r"[ \t]+";
    skip COMMENT = nested "/*" "*/" => pending.push(text);
    token NEWLINE as "a line break" = r"\r\n?|\n";
    token NUM as "a number": i64 = r"[0-9]+";
    token NAME as "a name" = r"[A-Za-z_][A-Za-z0-9_.]*";
    // `include` is a name too, and a line goes on after an operator or in parentheses.
    soft "include" as NAME;
    soft NEWLINE as skip;

    pub File: Vec<Commented<'input>> = { Commented **? NEWLINE }

    Commented: Commented<'input> = { line:Entry => (std::mem::take(pending), line) }

    Entry: Line<'input> = {
        name:NAME "=" value:Expr => Line::Setting(name, value),
        name:"include" "=" value:Expr => Line::Setting(name, value),
        "include" name:NAME => Line::Include(name),
        @error => Line::Broken,
    }

    Expr: i64 = {
        left {
            a:Expr "+" b:Expr => a.checked_add(b).ok_or("the sum overflows")?,
            a:Expr "-" b:Expr => a.checked_sub(b).ok_or("the difference overflows")?,
        }
        left {
            a:Expr "*" b:Expr => a.checked_mul(b).ok_or("the product overflows")?,
            a:Expr "/" b:Expr => a.checked_div(b).ok_or("division by zero")?,
        }
        "(" Expr ")",
        NUM,
    }
}

fn main() -> std::io::Result<ExitCode> {
    let text = std::io::read_to_string(std::io::stdin())?;
    let mut last_comments = Vec::new();
    let outcome = FileParser::new().parse_recovering(&text, &mut last_comments);
    for (comments, line) in outcome.value.iter().flatten() {
        comments.iter().for_each(|comment| println!("{comment}"));
        match line {
            Line::Setting(name, value) => println!("{name} = {value}"),
            Line::Include(name) => println!("include {name}"),
            Line::Broken => {}
        }
    }
    last_comments.iter().for_each(|comment| println!("{comment}"));
    outcome.errors.iter().take(100).for_each(|error| eprintln!("error: {}", error.snippet(&text)));
    Ok(ExitCode::from(u8::from(!outcome.errors.is_empty())))
}

#[cfg(test)]
mod tests {
    use super::Line::*;
    use super::*;

    fn lines(file: Vec<Commented<'_>>) -> Vec<Line<'_>> {
        file.into_iter().map(|(_, line)| line).collect()
    }

    #[test]
    fn comments_are_kept_also_in_a_broken_line() {
        let text = "/* a /* b */ */\nx = 1 /* c */ + 2\ny = * /* d */ 3\nz = 4\n/* e */";
        let mut last = Vec::new();
        assert_eq!(
            FileParser::new().parse_recovering(text, &mut last).value.unwrap(),
            [
                (vec!["/* a /* b */ */", "/* c */"], Setting("x", 3)),
                (vec!["/* d */"], Broken),
                (vec![], Setting("z", 4)),
            ]
        );
        assert_eq!(last, ["/* e */"]);
    }

    #[test]
    fn lines_end_only_where_they_can() {
        let text = "\na = 1 +\n  2 /* x /* y */ */\n\ninclude include\r\ninclude = (3\n* 4)\n";
        assert_eq!(
            lines(parse_file(text, &mut Vec::new()).unwrap()),
            [Setting("a", 3), Include("include"), Setting("include", 12)]
        );
        assert_eq!(
            lines(parse_file(&format!("a = {}1", "1+".repeat(500_000)), &mut Vec::new()).unwrap()),
            [Setting("a", 500_001)]
        );
    }

    #[test]
    fn three_mistakes_give_three_errors() {
        let text = "a = 1 2 3\nb = 2\nc = * 4\nd = 1 / 0\ne = 5";
        let outcome = FileParser::new().parse_recovering(text, &mut Vec::new());
        let places: Vec<_> = outcome.errors.iter().map(|error| error.line_column(text)).collect();
        assert_eq!(places, [(1, 7), (3, 5), (4, 5)]);
        assert_eq!(
            lines(outcome.value.unwrap()),
            [Broken, Setting("b", 2), Broken, Broken, Setting("e", 5)]
        );
    }
}
