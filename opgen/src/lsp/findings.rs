//! Diagnostics and their fixes, in the terms of the protocol.

use super::client::Client;
use super::text::{Stretch, Text};
use super::workspace::Workspace;
use crate::diagnostic::{Diagnostic, Loc};
use crate::ids::{FileId, IdVec};
use crate::limits::SHOWN_DIAGNOSTICS;
use crate::pipeline::Run;
use crate::report::{in_order, remarks};
use crate::source::canonical;
use serde_json::{Value, json};
use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

#[derive(Clone, PartialEq)]
pub(super) struct Place {
    pub path: PathBuf,
    pub range: Stretch,
}

impl Place {
    pub fn location(&self, workspace: &Workspace) -> Value {
        json!({ "uri": workspace.uri(&self.path), "range": self.range })
    }
}

/// Replacements as a `WorkspaceEdit`.
pub(super) fn workspace_edit(workspace: &Workspace, edits: &[(Place, String)]) -> Value {
    let mut changes = BTreeMap::<String, Vec<Value>>::new();
    for (Place { path, range }, new) in edits {
        let new = workspace.text(path).map_or(new.clone(), |text| text.with_line_ends(new));
        changes
            .entry(workspace.uri(path))
            .or_default()
            .push(json!({ "range": range, "newText": new }));
    }
    json!({ "changes": changes })
}

/// A diagnostic that has left the thread of its check, where its spans meant something.
pub(super) struct Finding {
    pub place: Place,
    pub message: String,
    is_error: bool,
    code: &'static str,
    labels: Vec<(Place, String)>,
    help: String,
    fix: Vec<(Place, String)>,
}

impl Finding {
    pub fn all(run: &Run, open: &HashMap<PathBuf, Text>) -> Vec<Self> {
        let file = |(_, source): (FileId, &crate::source::Source)| {
            let path = canonical(&source.path);
            (open.get(&path).cloned().unwrap_or_else(|| Text::new(&source.text)), path)
        };
        let files: IdVec<FileId, _> = run.sources.all().map(file).collect();
        let place = |loc: Loc| {
            let (text, path) = &files[run.sources.file_of(loc)];
            Place { path: path.clone(), range: text.stretch(loc.bytes()) }
        };
        let placed = |(loc, text): &(Loc, String)| (place(*loc), text.clone());
        let finding = |diagnostic: &Diagnostic| {
            let remarks = remarks(diagnostic)
                .into_iter()
                .map(|(remark, text)| format!("\n{}: {text}", remark.word()));
            Self {
                place: place(diagnostic.loc()),
                message: diagnostic.message.clone() + &String::from_iter(remarks),
                is_error: diagnostic.is_error(),
                code: diagnostic.code,
                labels: diagnostic
                    .labels
                    .iter()
                    .filter(|label| !label.1.is_empty())
                    .map(placed)
                    .collect(),
                help: diagnostic.help.clone().unwrap_or_default(),
                fix: diagnostic.fix.iter().map(placed).collect(),
            }
        };
        in_order(&run.sources, &run.diagnostics)
            .into_iter()
            .take(10 * SHOWN_DIAGNOSTICS)
            .map(finding)
            .collect()
    }

    pub fn diagnostic(&self, client: &Client, workspace: &Workspace) -> Value {
        let mut diagnostic = json!({
            "range": self.place.range,
            "severity": if self.is_error { 1 } else { 2 },
            "code": self.code,
            "source": "opgen",
            "message": self.message,
        });
        if client.related_information {
            let related = |(place, text): &(Place, String)| json!({ "location": place.location(workspace), "message": text });
            diagnostic["relatedInformation"] = self.labels.iter().map(related).collect();
        } else {
            let line = |(Place { path, range }, text): &(Place, String)| {
                let name = path.file_name().unwrap_or_default().display();
                format!("\n{name}:{}: {text}", range.start.line + 1)
            };
            let labels = String::from_iter(self.labels.iter().map(line));
            diagnostic["message"] = format!("{}{labels}", self.message).into();
        }
        diagnostic
    }

    /// Its fix, if it has one and stands on the lines of `asked`.
    pub fn quick_fix(
        &self,
        client: &Client,
        workspace: &Workspace,
        asked: &Place,
    ) -> Option<Value> {
        let mut places = self.labels.iter().map(|label| &label.0).chain([&self.place]);
        let is_near = places.any(|Place { path, range }| {
            *path == asked.path
                && range.start.line <= asked.range.end.line
                && asked.range.start.line <= range.end.line
        });
        (is_near && !self.fix.is_empty()).then(|| {
            let mut action = json!({
                "title": self.help,
                "kind": "quickfix",
                "diagnostics": [self.diagnostic(client, workspace)],
                "edit": workspace_edit(workspace, &self.fix),
            });
            if client.preferred_actions {
                action["isPreferred"] = true.into();
            }
            action
        })
    }
}
