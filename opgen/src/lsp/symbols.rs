//! The definitions of a document, for an editor's outline.

use super::client::Client;
use super::text::Text;
use crate::outline::{Node, NodeKind, Outline, Role, Sort};
use serde_json::{Value, json};

/// `DocumentSymbol`s, or `SymbolInformation`s for a client that takes no nested ones.
pub(super) fn symbols(client: &Client, text: &Text, uri: &str) -> Vec<Value> {
    let outline = &Outline::new(&text.content);
    let symbol = |node: &Node| {
        let end = if let NodeKind::Block(open, _) = node.kind { open } else { node.words.end };
        let (index, sort) =
            (node.words.start..end).find_map(|index| match outline.roles[index] {
                Role::Defines(sort) => Some((index, sort)),
                _ => None,
            })?;
        let kind = match sort {
            Sort::Rule => 12,
            Sort::Token => 14,
            Sort::Pattern | Sort::Parameter => 13,
            Sort::Node => return None,
            Sort::Level => client.symbol_kinds.choose(25, 3),
        };
        let mut symbol = json!({ "name": outline.word(index), "kind": kind });
        let range = text.stretch(outline.extent(&node.words));
        if client.nested_symbols {
            symbol["range"] = json!(range);
            symbol["selectionRange"] = json!(text.stretch(outline.span(index)));
        } else {
            symbol["location"] = json!({ "uri": uri, "range": range });
        }
        Some(symbol)
    };
    let mut all = Vec::new();
    for item in &outline.items {
        let inner = if let NodeKind::Block(_, inner) = &item.kind { &inner[..] } else { &[] };
        let mut children = Vec::from_iter(inner.iter().filter_map(symbol));
        if let Some(mut own) = symbol(item) {
            if client.nested_symbols {
                own["children"] = std::mem::take(&mut children).into();
            }
            children.iter_mut().for_each(|child| child["containerName"] = own["name"].clone());
            all.push(own);
        }
        all.extend(children);
    }
    all
}
