//! The corners of Lua's syntax.

fn printed(source: &str) -> String {
    let (tree, root) = lua::parse(source).unwrap();
    lua::print(&tree, root).trim_end().replace('\n', " ")
}

#[test]
fn groups_as_lua_does() {
    for (source, expected) in [
        ("a = b (c)()", "a = b (c) ();"),
        ("a = b; (c)()", "a = b; (c) ();"),
        ("x = 2 ^ -3 ^ 2 .. a .. b", "x = ((2 ^ (- (3 ^ 2))) .. (a .. b));"),
        ("x = a or b and not c == d | e", "x = (a or (b and ((not c) == (d | e))));"),
        ("t = { x = 1, x; [x] = 0x.8p-1, }", "t = { x = 1, x, [ x ] = 0x.8p-1 };"),
        ("f'a'{}:m[==[ ]] ]==] --[[ x\n]] --[ y", "f ('a') ({ }) : m ([==[ ]] ]==]);"),
        ("local a <const>, b = ... return;", "local a < const >, b = ...; return"),
        ("for i = 1, 2 do goto l ::l:: end", "for i = 1, 2 do goto l; :: l ::; end;"),
        ("function a.b:c(x, ...) end", "function a . b : c (x, ...) end;"),
        ("x = 0xe+1", "x = (0xe + 1);"),
        ("", ""),
    ] {
        assert_eq!(printed(source), expected, "{source}");
    }
}

#[test]
fn refuses_as_lua_does() {
    for (source, at) in [
        ("a", 1),
        ("f() = 1", 4),
        ("(a) = 1", 4),
        ("x = 3x", 4),
        ("x = 1..2", 4),
        (r"x = '\256'", 4),
        (r"x = '\q'", 4),
        ("x = [[ open", 4),
        ("return 1 x = 2", 9),
        ("local a <big>", 6),
    ] {
        assert_eq!(lua::parse(source).unwrap_err().span().start, at, "{source}");
    }
}

#[test]
fn a_long_chain_is_printed_and_dropped() {
    assert_eq!(printed(&format!("x = {}1", "1+".repeat(500_000))).len(), 6 * 500_000 + 6);
}
