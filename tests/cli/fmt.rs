//! `opgen fmt`

use fastrand::Rng;
use opgen_tests::command::{on_grammar, opgen};
use opgen_tests::random::{Grammar, Kind};
use opgen_tests::{example_grammars, seeds};

/// The exit status, and the file afterwards.
fn run(options: &[&str], bytes: &[u8]) -> (u8, Vec<u8>) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let status = opgen(&[&["fmt", file.path().to_str().unwrap()], options].concat(), "").status;
    (status, std::fs::read(&file).unwrap())
}

fn formatted(text: &str) -> String {
    let (status, bytes) = run(&[], text.as_bytes());
    assert_eq!(status, 0, "{text}");
    String::from_utf8(bytes).unwrap()
}

#[test]
fn there_is_one_layout() {
    let messy = r##"

use std::{rc::Rc,
          cell::Cell} ;
context   env :&mut Env< 'a , T >;;  // why
token NUM as  "a number":u8=r"[0-9]+"  unless r"\."=>text . parse()?;
#[cfg(all())] extern Token{"+"=Token::Plus,N:u8=Token::N(n)if n<3=>n}


#[inline]
Op:fn(u8,u8)->u8={"+"=>|a,b|a+b,"-"=>f::<A,B>}
/// Documented.
pub(crate) List< X,Y > as "a list"={ ( a,mut b ):Spanned< X >* * ? ","  Y ?! @ error|( ) }
Expr={ left sum{Expr "+" Expr @ sum},prefix{} /* own */
  // A line of its own.
  "m"i x:NUM+ => match x {
          0 => "a
  b",

          _ => 2,
      }
  "(" // inside
  Expr ")" }
"##;
    insta::assert_snapshot!(formatted(messy));
}

#[test]
fn the_examples_are_formatted() {
    for (path, _) in example_grammars() {
        assert_eq!(opgen(&["fmt", "--check", &path], "").status, 0, "{path}");
    }
}

/// `text` with other white space, and with numbered comments.
fn scrambled(text: &str, rng: &mut Rng) -> (String, Vec<String>) {
    let mut comments = Vec::new();
    let mut out = String::new();
    for word in text.split_whitespace() {
        out += word;
        out += [" ", " ", " ", "  ", "\n", "\n\n\n\t"][rng.usize(..6)];
        if rng.u8(..8) == 0 {
            let number = comments.len();
            comments.push(if rng.bool() {
                format!("// c{number}, }}\n")
            } else {
                format!("/* c{number} \" */")
            });
            out += &comments[number];
        }
    }
    (out, comments)
}

#[test]
fn comments_and_the_table_are_kept_and_a_second_run_changes_nothing() {
    for seed in seeds(150) {
        let grammar = Grammar::new(seed, [Kind::Levels, Kind::Lalr][seed as usize % 2]).text();
        let (text, comments) = scrambled(&grammar, &mut Rng::with_seed(seed));
        let once = formatted(&text);
        assert_eq!(formatted(&once), once, "{text}");
        let places =
            Vec::from_iter(comments.iter().map(|comment| once.find(comment).expect(&once)));
        assert!(places.is_sorted(), "{text}");
        if seed % 3 == 0 {
            let [before, after] = [&text, &once].map(|text| on_grammar("table", text, "").out);
            assert_eq!(before, after, "{text}");
        }
    }
}

#[test]
fn the_encoding_and_the_line_ends_are_kept() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{feff}{text}").replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for encode in encodings {
        let [messy, neat] = ["// é\npub A={\"😀\"}", "// é\npub A = { \"😀\" }\n"].map(encode);
        assert_eq!(run(&[], &messy), (0, neat.clone()));
        assert_eq!(run(&["--check"], &messy), (1, messy));
        assert_eq!(run(&["--check"], &neat), (0, neat));
    }
}

#[test]
fn a_file_that_cannot_be_read_whole_is_left_untouched() {
    for bytes in [&b"pub A={\"a\" => }  pub B={\"b\"}"[..], b"pub A={(\"a\"}", b"pub A={\"\xff\"}"]
    {
        assert_eq!(run(&[], bytes), (1, bytes.into()));
    }
    assert_eq!(
        formatted("include \"none.opg\";pub A={B}"),
        "include \"none.opg\";\npub A = { B }\n"
    );
}

#[test]
fn a_broken_file_is_left_alone_even_if_a_cfg_takes_it_out() {
    assert_eq!(formatted("#![cfg(any())] A={B}"), "#![cfg(any())]\nA = { B }\n");
    let broken = b"#![cfg(any())] A={B % C}";
    assert_eq!(run(&[], broken), (1, broken.to_vec()));
}

#[test]
fn a_node_stays_on_the_line_of_its_alternative() {
    let laid_out = r#"option tree;
token N = r"[a-z]+";
pub E = {
    left   { #[node(Sum)] a:E "+" b:E, #[node(Sum)] a:E "-" b:E }
    prefix { #[node(Not)] ("!" | "~") E }
    /// A name.
    #[cfg(all())]
    #[node(Name)] N,
    #[node(Group)] // Stays here.
    "(" E ")",
    #[node(Long)] "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa" "bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb"
        N,
}
Short = { #[node(A)] "a", #[node(B)] "b" }
"#;
    assert_eq!(formatted(laid_out), laid_out);
    let apart = laid_out.replace("#[node(", "# [ node ( ").replace(")] ", " ) ]\n\n");
    assert_eq!(formatted(&apart.replace("# [ node ( Group ) ]\n\n", "#[node(Group)] ")), laid_out);
}

#[test]
fn nodes_change_no_sample_and_no_diagram() {
    let plain = r#"token N = r"[a-z]+"; pub E = { left { §a:E "+" b:E } §"(" E ")", §N }"#;
    let with_nodes = plain.replace('§', "#[node(Part)] ") + " option tree;";
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("same.opg");
    for command in ["sample", "diagram"] {
        let [before, after] = [&plain.replace('§', ""), &with_nodes].map(|text| {
            std::fs::write(&path, text).unwrap();
            opgen(&[command, path.to_str().unwrap()], "")
        });
        assert_eq!((after.status, &after.out), (0, &before.out), "{}", after.err);
    }
}
