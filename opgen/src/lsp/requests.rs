//! The requests on a document, and their answers.

use super::checks::Checks;
use super::client::Client;
use super::facts::heading;
use super::findings::{Place, workspace_edit};
use super::names::Name;
use super::navigate::{Family, Member};
use super::symbols::symbols;
use super::text::{Position, Stretch};
use super::workspace::{Workspace, path_of};
use super::{colours, complete};
use crate::format::format;
use crate::outline::{Outline, Role};
use crate::pipeline::on_own_thread;
use crate::source::{Source, canonical};
use lsp_server::ErrorCode;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

type Answer<T = Value> = Result<T, (ErrorCode, String)>;

pub(super) fn capabilities(client: &Client) -> Value {
    let options = |is_known: bool, options: Value, otherwise: bool| {
        if is_known { options } else { otherwise.into() }
    };
    json!({
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": 2, "save": true },
            "codeActionProvider": options(client.action_literals, json!({ "codeActionKinds": ["quickfix"] }), false),
            "completionProvider": { "triggerCharacters": ["@", "&"] },
            "definitionProvider": true,
            "documentFormattingProvider": true,
            "documentSymbolProvider": true,
            "hoverProvider": true,
            "referencesProvider": true,
            "renameProvider": options(client.prepares_rename, json!({ "prepareProvider": true }), true),
            "semanticTokensProvider": {
                "legend": { "tokenTypes": colours::LEGEND, "tokenModifiers": [] },
                "full": true,
            },
        },
        "serverInfo": { "name": "opgen", "version": env!("CARGO_PKG_VERSION") },
    })
}

/// Whether a request waits until the present text is checked. A shutdown waits for those that do.
pub(super) fn needs_check(method: &str) -> bool {
    matches!(method, "textDocument/hover" | "textDocument/codeAction" | "shutdown")
}

pub(super) fn answer(
    client: &Client,
    workspace: &Workspace,
    checks: &Checks,
    method: &str,
    params: &Value,
) -> Answer {
    let handler: fn(&Asked) -> Answer = match method
        .strip_prefix("textDocument/")
        .unwrap_or_default()
    {
        "codeAction" => code_actions,
        "completion" => {
            |asked| Ok(complete::completions(asked.client, &asked.family, asked.offset()?).into())
        }
        "definition" => definition,
        "documentSymbol" => |asked| {
            let own = asked.family.own();
            Ok(symbols(asked.client, &own.text, &asked.workspace.uri(own.path)).into())
        },
        "formatting" => formatting,
        "hover" => hover,
        "prepareRename" => {
            |asked| Ok(json!(asked.name()?.map(|name| asked.family.own().place(name).range)))
        }
        "references" => references,
        "rename" => rename,
        "semanticTokens/full" => {
            |asked| Ok(json!({ "data": colours::semantic_tokens(&asked.family) }))
        }
        _ => return Err((ErrorCode::MethodNotFound, format!("opgen does not know `{method}`"))),
    };
    let path = path_of(&field::<String>(&params["textDocument"], "uri")?);
    match Family::new(workspace, &path) {
        Some(family) => handler(&Asked { client, workspace, checks, family, params }),
        None => Ok(Value::Null),
    }
}

fn field<T: DeserializeOwned>(object: &Value, key: &str) -> Answer<T> {
    T::deserialize(&object[key])
        .map_err(|error| (ErrorCode::InvalidParams, format!("`{key}`: {error}")))
}

struct Asked<'a> {
    client: &'a Client,
    workspace: &'a Workspace,
    checks: &'a Checks,
    family: Family<'a>,
    params: &'a Value,
}

impl Asked<'_> {
    fn offset(&self) -> Answer<usize> {
        Ok(self.family.own().text.offset(field(self.params, "position")?))
    }

    fn name(&self) -> Answer<Option<&Name>> {
        Ok(self.family.own().names.at(self.offset()?))
    }

    fn locations(&self, found: Vec<(&Member, &Name)>) -> Value {
        found
            .into_iter()
            .map(|(member, name)| member.place(name).location(self.workspace))
            .collect()
    }
}

fn definition(asked: &Asked) -> Answer {
    let own = asked.family.own();
    let offset = asked.offset()?;
    if let Some((file, _)) = own.names.includes.iter().find(|(_, span)| span.contains(&offset)) {
        let range = Stretch { start: Position::default(), end: Position::default() };
        let start = Place { path: canonical(&own.path.with_file_name(file)), range };
        return Ok(json!([start.location(asked.workspace)]));
    }
    Ok(asked.name()?.map(|name| asked.locations(asked.family.definitions(name))).into())
}

fn references(asked: &Asked) -> Answer {
    let Some(name) = asked.name()? else { return Ok(Value::Null) };
    let family = asked.family.reach(asked.workspace, name);
    let mut found = family.occurrences(name);
    found.retain(|(_, name)| {
        name.defines.is_none() || asked.params["context"]["includeDeclaration"] != false
    });
    Ok(asked.locations(found))
}

fn rename(asked: &Asked) -> Answer {
    let Some(name) = asked.name()? else { return Ok(Value::Null) };
    let family = asked.family.reach(asked.workspace, name);
    let edits = super::rename::edits(&family, name, &field::<String>(asked.params, "newName")?);
    Ok(workspace_edit(
        asked.workspace,
        &edits.map_err(|reason| (ErrorCode::RequestFailed, reason))?,
    ))
}

fn code_actions(asked: &Asked) -> Answer {
    let only = asked.params["context"]["only"].as_array();
    let is_wanted =
        only.is_none_or(|kinds| kinds.iter().any(|kind| kind == "quickfix" || kind == ""));
    if !asked.client.action_literals || !is_wanted {
        return Ok(json!([]));
    }
    let place =
        Place { path: asked.family.own().path.into(), range: field(asked.params, "range")? };
    let findings = asked.family.0.iter().flat_map(|member| asked.checks.findings(member.path));
    Ok(findings
        .filter_map(|finding| finding.quick_fix(asked.client, asked.workspace, &place))
        .collect())
}

/// A text that cannot be read whole is left as it is.
fn formatting(asked: &Asked) -> Answer {
    let Member { path, text, .. } = asked.family.own();
    let laid_out =
        on_own_thread(|| format(Source::new(path, path, text.content.clone().into())).ok());
    let laid_out = laid_out.ok().flatten().filter(|new| *new != text.content);
    let edit = |new: String| json!({ "range": text.stretch(0..text.content.len()), "newText": text.with_line_ends(&new) });
    Ok(laid_out.map(edit).into_iter().collect())
}

fn hover(asked: &Asked) -> Answer {
    let own = asked.family.own();
    let offset = asked.offset()?;
    let roots = asked.workspace.roots_of(own.path);
    let facts = roots.into_iter().filter_map(|root| asked.checks.facts(root));
    let mut paragraphs = Vec::new();
    let outline = Outline::new(&own.text.content);
    let word = outline
        .words_before(offset + 1)
        .last()
        .filter(|&index| outline.span(index).contains(&offset));
    let span = if let Some(literal) = word.filter(|&index| outline.roles[index] == Role::Literal) {
        let mut known = facts.map(|facts| facts.of_literal(outline.word(literal)));
        paragraphs.extend(known.find(|facts| !facts.is_empty()).unwrap_or_default());
        outline.span(literal)
    } else if let Some((index, meaning)) =
        word.and_then(|index| Some((index, super::vocabulary::meaning(&outline, index)?)))
    {
        paragraphs.push(meaning.into());
        outline.span(index)
    } else if let Some(name) = asked.name()? {
        if let Some((member, definition)) = asked.family.definitions(name).first() {
            let heading = heading(&Outline::new(&member.text.content), definition);
            paragraphs.push(asked.client.markup.block(&heading));
        }
        let mut known = facts.map(|facts| facts.of_name(name));
        paragraphs.extend(known.find(|facts| !facts.is_empty()).unwrap_or_default());
        name.span.clone()
    } else {
        return Ok(Value::Null);
    };
    let kind = asked.client.markup.kind();
    let contents = json!({ "kind": kind, "value": paragraphs.join("\n\n") });
    Ok((!paragraphs.is_empty())
        .then(|| json!({ "contents": contents, "range": own.text.stretch(span) }))
        .into())
}
