// Runs the TextMate grammar over the examples, on the engine that VS Code uses.
const assert = require("node:assert");
const fs = require("node:fs");
const path = require("node:path");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const read = (...parts) => fs.readFileSync(path.join(__dirname, ...parts), "utf8");

/** The innermost scopes of each piece of text. Fails if something is open where an item begins. */
function scopes(grammar, text) {
  const found = new Set();
  let state = textmate.INITIAL;
  for (const line of text.split("\n")) {
    assert(!/^\w/.test(line) || state.depth <= 1, `something is still open at: ${line}`);
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    for (const { startIndex, endIndex, scopes } of tokens) {
      found.add(`${line.slice(startIndex, endIndex).trim()} ${scopes.at(-1)}`);
    }
    state = ruleStack;
  }
  assert.equal(state.depth, 1);
  return found;
}

/** Forms that no example need have, each with the colours of its pieces. */
const FORMS = {
  "apart bit, sum from or, and;": ["apart keyword.other.opg", "from keyword.other.opg"],
  "  strict prefix unary { }": ["strict prefix keyword.control.opg", "unary entity.name.namespace.opg"],
  "indentation NEWLINE, INDENT, DEDENT;": ["indentation keyword.other.opg"],
  'immediate TEXT, "[";': ["immediate keyword.other.opg"],
  'skip note = nested "/*" "*/" => keep(text);': [
    "skip keyword.other.opg",
    "note variable.other.constant.opg",
    "nested keyword.other.opg",
    "/* string.quoted.double.opg",
    "=> keyword.operator.arrow.opg",
  ],
  'skip nested r#"("# ")";': ["skip keyword.other.opg", "nested keyword.other.opg"],
  "option tree;": ["option keyword.other.opg", "tree support.constant.opg"],
  "  left { #[node(Sum)] a:E }": ["#[node( meta.attribute.opg", "Sum entity.name.type.opg", "a variable.parameter.opg"],
  "Line = { Word $ }": ["$ keyword.operator.opg"],
  "apart = { Word }": ["apart entity.name.function.opg"],
  "immediate<X> = { X }": ["immediate entity.name.function.opg"],
  'indentation as "a margin" = { Word }': ["indentation entity.name.function.opg"],
};

async function main() {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => textmate.parseRawGrammar(read("../syntaxes/opg.json"), "opg.json"),
  });
  const grammar = await registry.loadGrammar("source.opg");
  const examples = "../../../examples";
  const files = fs.readdirSync(path.join(__dirname, examples), { recursive: true });
  const grammars = files.filter((file) => file.endsWith(".opg"));
  const found = new Set(grammars.flatMap((file) => [...scopes(grammar, read(examples, file))]));
  for (const wanted of [
    "token keyword.other.opg",
    "NUM variable.other.constant.opg",
    "[0-9]+ string.regexp.opg",
    "Statement entity.name.function.opg",
    "Comparison entity.name.function.opg",
    "nonassoc keyword.control.opg",
    "arguments variable.parameter.opg",
    "match keyword.control.opg",
    "// string.quoted.double.opg",
    "// RFC 8259. comment.line.double-slash.opg",
  ]) {
    assert(found.has(wanted), `no ${wanted}`);
  }
  for (const [form, pieces] of Object.entries(FORMS)) {
    const own = scopes(grammar, form);
    pieces.forEach((wanted) => assert(own.has(wanted), `no ${wanted} in ${form}`));
  }
  console.log(`${grammars.length} grammars have their colours`);
}

main();
