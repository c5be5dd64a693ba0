//! `opgen diagram`

use opgen_tests::command::on_grammar;
use opgen_tests::example_grammars;

#[test]
fn every_link_leads_to_a_place_on_the_page() {
    for (path, grammar) in example_grammars() {
        let page = on_grammar("diagram", grammar, "").out;
        let targets = Vec::from_iter(
            page.split("href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()),
        );
        assert!(targets.len() > 3, "{path}");
        for target in targets {
            assert!(
                page.contains(&format!("id=\"{}\"", target.strip_prefix('#').unwrap())),
                "{target}"
            );
        }
    }
}

#[test]
fn levels_stand_tightest_first_and_grammar_text_stays_text() {
    let grammar = r#"
        token T as "<i>" = r"</code><script>";
        /// Not <b>bold</b>, but `a<b`.
        pub E as "<u>" = { left { E "</text><script>" E } right power { E "^" E } T }
    "#;
    let page = on_grammar("diagram", grammar, "").out;
    assert!(["<script", "<b>", "<i>", "<u>"].iter().all(|tag| !page.contains(tag)), "{page}");
    assert!(page.contains("Not &lt;b&gt;bold&lt;/b&gt;, but <code>a&lt;b</code>."), "{page}");
    let [right, left] = ["1 power", "groups to the left"].map(|text| page.find(text).unwrap());
    assert!(right < left);
}

/// The rows of the tables of precedence, without markup.
fn rungs(page: &str) -> Vec<String> {
    let rows = page.lines().filter(|line| line.contains("class=\"forms\""));
    let plain = |row: &str| {
        let row = row.replace("</code> <code>", ", ").replace("<td", "|<");
        String::from_iter(row.split('<').map(|piece| piece.split_once('>').map_or(piece, |p| p.1)))
    };
    rows.map(plain).collect()
}

#[test]
fn operators_stand_as_the_users_of_the_language_write_them() {
    let grammar = r#"
        token NAME = r"[a-z]+";
        apart bit, sum;
        pub E = {
            strict prefix { "not" E }
            nonassoc { E Comparison E }
            left bit { E "|" E@sum }
            left sum { E "+" E }
            postfix { E "(" Comma<E> ")", E "[" E ++ "," "]", E "." NAME, E "[" @error "]" }
            NAME,
        }
        Comparison = { "==" | "is" "!"? }
        Comma<X> = { X **? "," }
    "#;
    assert_eq!(
        rungs(&on_grammar("diagram", grammar, "").out),
        [
            "|1 |… ( … ), … [ … ], … . NAME|stands after its operand",
            "|2 sum|… + …|groups to the left; needs parentheses beside level 3",
            "|3 bit|… | …|groups to the left; needs parentheses beside level 2",
            "|4 |… == …, … is …, … is ! …|does not chain",
            "|5 |not …|stands before its operand; needs parentheses as the operand of a tighter level",
        ]
    );
}

#[test]
fn an_operator_shows_once_if_it_repeats_and_also_without_what_is_optional() {
    let grammar = r#"
        pub E = {
            left { E (("<" | "==") E)+ }
            left { E "is" Not E }
            prefix { "!"+ E }
            postfix { E "(" E* ")" }
            "x",
        }
        Not = { "not"? }
    "#;
    let rungs = rungs(&on_grammar("diagram", grammar, "").out);
    assert_eq!(
        Vec::from_iter(rungs.iter().map(|rung| rung.split('|').nth(2).unwrap())),
        ["… ( … ), … ( )", "! …", "… is …, … is not …", "… &lt; …, … == …"]
    );
}

#[test]
fn what_only_serves_recovery_is_left_out() {
    let grammar = r#"
        token NAME = r"[a-z]+";
        pub Block = { Stat* }
        Stat = { E Junk? ";", Broken, "{" @error Closer }
        E = { left { E "+" E } postfix { E "(" Junk ")" } NAME }
        Broken = { "!" Junk ";" }
        Junk = { "?" @error }
        Closer = { "}" }
    "#;
    let page = on_grammar("diagram", grammar, "").out;
    assert_eq!(rungs(&page), ["|1 |… + …|groups to the left"]);
    assert!(["Junk", "Broken", "Closer"].iter().all(|name| !page.contains(name)), "{page}");
    assert!(page.contains("<h2>Stat</h2>"));
}
