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
