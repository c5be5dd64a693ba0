//! From a name to its definitions and uses, in all the files where it means the same.

use super::findings::Place;
use super::names::{Name, Names};
use super::text::Text;
use super::workspace::Workspace;
use crate::outline::Outline;
use std::borrow::Cow;
use std::path::Path;

#[derive(Clone)]
pub(super) struct Member<'a> {
    pub path: &'a Path,
    pub text: Cow<'a, Text>,
    pub names: Names,
}

impl<'a> Member<'a> {
    fn new(workspace: &'a Workspace, path: &'a Path) -> Option<Self> {
        let text = workspace.text(path)?;
        Some(Self { path, names: Names::new(&Outline::new(&text.content)), text })
    }

    pub fn place(&self, name: &Name) -> Place {
        Place { path: self.path.into(), range: self.text.stretch(name.span.clone()) }
    }
}

/// A document, and after it the files that it includes or is included with.
pub(super) struct Family<'a>(pub Vec<Member<'a>>);

impl<'a> Family<'a> {
    pub fn new(workspace: &'a Workspace, path: &'a Path) -> Option<Self> {
        let member = |path| Member::new(workspace, path);
        let members = Vec::from_iter(workspace.family(path).into_iter().filter_map(member));
        (members.first()?.path == path).then_some(Self(members))
    }

    /// With all files in which `name` must be spelled as it is here. A file that has it ties
    /// together the grammars that include that file, and so on through their other parts.
    pub fn reach(&self, workspace: &'a Workspace, name: &Name) -> Self {
        let mut members = self.0.clone();
        let mut done = 0;
        while let Some(member) = members.get(done) {
            done += 1;
            if !name.space.is_local() && member.names.all.iter().any(|other| other.is_same(name)) {
                let mut paths = workspace.family(member.path);
                paths.retain(|&path| members.iter().all(|known| known.path != path));
                members.extend(paths.into_iter().filter_map(|path| Member::new(workspace, path)));
            }
        }
        Self(members)
    }

    pub fn own(&self) -> &Member<'a> {
        &self.0[0]
    }

    pub fn names(&self) -> impl Iterator<Item = (&Member<'a>, &Name)> {
        self.0.iter().flat_map(|member| member.names.all.iter().map(move |name| (member, name)))
    }

    /// Each place of a name of the document.
    pub fn occurrences(&self, wanted: &Name) -> Vec<(&Member<'a>, &Name)> {
        let is_local = wanted.space.is_local();
        let in_reach =
            self.names().filter(|(member, _)| !is_local || member.path == self.own().path);
        in_reach.filter(|(_, name)| name.is_same(wanted)).collect()
    }

    pub fn definitions(&self, wanted: &Name) -> Vec<(&Member<'a>, &Name)> {
        self.occurrences(wanted).into_iter().filter(|(_, name)| name.defines.is_some()).collect()
    }
}
