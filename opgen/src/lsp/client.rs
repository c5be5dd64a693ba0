//! What the client has declared that it can take. It gets nothing else.

use super::facts::Markup;
use serde_json::Value;

/// A client that lists no kinds of symbols or completions knows those up to this one.
const LAST_BASIC_KIND: u64 = 18;

#[derive(Default)]
pub(super) struct Client {
    pub markup: Markup,
    pub nested_symbols: bool,
    pub action_literals: bool,
    pub preferred_actions: bool,
    pub prepares_rename: bool,
    pub related_information: bool,
    pub diagnostic_versions: bool,
    pub symbol_kinds: Kinds,
    pub completion_kinds: Kinds,
}

/// Numbers of the protocol. One that lists them must cope with any other too, but may show it badly.
#[derive(Default)]
pub(super) struct Kinds(Vec<u64>);

impl Kinds {
    /// `wanted` if the client knows it, or else the `basic` kind.
    pub fn choose(&self, wanted: u64, basic: u64) -> u64 {
        if wanted <= LAST_BASIC_KIND || self.0.contains(&wanted) { wanted } else { basic }
    }
}

impl Client {
    pub fn new(capabilities: &Value) -> Self {
        let of = |feature: &str| &capabilities["textDocument"][feature];
        let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
        let kinds = |kind: &Value| {
            Kinds(list(&kind["valueSet"]).iter().filter_map(Value::as_u64).collect())
        };
        // They are in the order of preference.
        let formats = list(&of("hover")["contentFormat"]);
        let format = formats.iter().find(|&format| format == "markdown" || format == "plaintext");
        Self {
            markup: if format.is_some_and(|format| format == "markdown") {
                Markup::Markdown
            } else {
                Markup::Plain
            },
            nested_symbols: of("documentSymbol")["hierarchicalDocumentSymbolSupport"] == true,
            action_literals: of("codeAction")["codeActionLiteralSupport"].is_object(),
            preferred_actions: of("codeAction")["isPreferredSupport"] == true,
            prepares_rename: of("rename")["prepareSupport"] == true,
            related_information: of("publishDiagnostics")["relatedInformation"] == true,
            diagnostic_versions: of("publishDiagnostics")["versionSupport"] == true,
            symbol_kinds: kinds(&of("documentSymbol")["symbolKind"]),
            completion_kinds: kinds(&of("completion")["completionItemKind"]),
        }
    }
}
