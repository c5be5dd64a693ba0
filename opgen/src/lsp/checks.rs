//! Keeps each grammar that has an open part checked.
//!
//! A check is *due* after an edit, *running* on a thread of its own, and then *done*. An edit makes
//! a running check stale: it gives up after its present stage, and nothing waits for it.

use super::facts::{Facts, Markup};
use super::findings::Finding;
use super::text::Text;
use super::transport::Event;
use super::workspace::Workspace;
use crate::configuration::{Configuration, Options};
use crate::diagnostic::Severity;
use crate::pipeline::{Run, on_own_thread};
use crate::source::{Source, Sources};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::SyncSender;

/// Stale checks count too, which bounds the memory.
const MOST_THREADS: usize = 16;

#[derive(Default)]
enum Progress {
    #[default]
    Due,
    /// With the flag that makes it stale.
    Running(Arc<AtomicBool>),
    Done,
}

#[derive(Default)]
struct Checked {
    progress: Progress,
    findings: Vec<Finding>,
    /// Those of the last text that could be understood.
    facts: Facts,
}

pub(super) struct Finished {
    root: PathBuf,
    is_stale: Arc<AtomicBool>,
    outcome: Outcome,
}

#[derive(Default)]
struct Outcome {
    /// The open files that were read.
    files: Vec<PathBuf>,
    findings: Vec<Finding>,
    facts: Option<Facts>,
}

pub(super) struct Checks {
    options: Options,
    events: SyncSender<Event<Finished>>,
    threads: usize,
    roots: BTreeMap<PathBuf, Checked>,
}

impl Checked {
    fn make_due(&mut self) {
        if let Progress::Running(is_stale) = std::mem::take(&mut self.progress) {
            is_stale.store(true, Ordering::Relaxed);
        }
    }

    fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.findings.iter().map(|finding| finding.place.path.clone())
    }
}

impl Checks {
    pub fn new(options: Options, events: SyncSender<Event<Finished>>) -> Self {
        Self { options, events, threads: 0, roots: BTreeMap::new() }
    }

    pub fn is_current(&self) -> bool {
        self.roots.values().all(|checked| matches!(checked.progress, Progress::Done))
    }

    /// Notes that a file has changed, or else any. Gives the files that lose their findings.
    pub fn invalidate(&mut self, workspace: &Workspace, changed: Option<&Path>) -> Vec<PathBuf> {
        let wanted = workspace.roots();
        let mut touched = BTreeSet::new();
        self.roots.retain(|root, checked| {
            let is_wanted = wanted.contains(root.as_path());
            if !is_wanted || changed.is_none_or(|changed| workspace.parts(root).contains(changed)) {
                checked.make_due();
            }
            touched.extend(checked.files().filter(|_| !is_wanted));
            is_wanted
        });
        wanted.into_iter().for_each(|root| _ = self.roots.entry(root.into()).or_default());
        touched.into_iter().collect()
    }

    /// Starts the checks that are due.
    pub fn start(&mut self, workspace: &Workspace, markup: Markup) {
        for (root, checked) in &mut self.roots {
            if !matches!(checked.progress, Progress::Due) || self.threads == MOST_THREADS {
                continue;
            }
            let is_stale = Arc::<AtomicBool>::default();
            let job = Job {
                root: root.clone(),
                texts: workspace.open_texts(),
                options: self.options.clone(),
                markup,
                is_stale: is_stale.clone(),
            };
            let events = self.events.clone();
            let started = std::thread::Builder::new().spawn(move || {
                // Even a fault in opgen must not leave the check running for ever.
                let outcome = catch_unwind(AssertUnwindSafe(|| on_own_thread(|| job.check())));
                let outcome = outcome.ok().and_then(Result::ok).unwrap_or_default();
                let _ = events.send(Event::Checked(Finished {
                    root: job.root,
                    is_stale: job.is_stale,
                    outcome,
                }));
            });
            self.threads += usize::from(started.is_ok());
            checked.progress =
                if started.is_ok() { Progress::Running(is_stale) } else { Progress::Done };
        }
    }

    /// Gives the files whose findings may have changed.
    pub fn finish(&mut self, Finished { root, is_stale, outcome }: Finished) -> Vec<PathBuf> {
        self.threads -= 1;
        let Some(checked) = self.roots.get_mut(&root).filter(|_| !is_stale.load(Ordering::Relaxed))
        else {
            return Vec::new();
        };
        let mut touched = BTreeSet::from_iter(checked.files().chain(outcome.files));
        checked.progress = Progress::Done;
        checked.findings = outcome.findings;
        if let Some(facts) = outcome.facts {
            checked.facts = facts;
        }
        touched.extend(checked.files());
        touched.into_iter().collect()
    }

    /// What is found in a file. Two grammars that include it may find the same.
    pub fn findings(&self, path: &Path) -> Vec<&Finding> {
        let mut findings = Vec::<&Finding>::new();
        for finding in self.roots.values().flat_map(|checked| &checked.findings) {
            let is_known =
                |known: &&Finding| known.place == finding.place && known.message == finding.message;
            if finding.place.path == path && !findings.iter().any(is_known) {
                findings.push(finding);
            }
        }
        findings
    }

    pub fn facts(&self, root: &Path) -> Option<&Facts> {
        self.roots.get(root).map(|checked| &checked.facts)
    }
}

struct Job {
    root: PathBuf,
    /// Those of the open documents.
    texts: HashMap<PathBuf, Text>,
    options: Options,
    markup: Markup,
    is_stale: Arc<AtomicBool>,
}

impl Job {
    fn check(&self) -> Outcome {
        let root = &self.root;
        let name = Path::new(root.file_name().unwrap_or_default());
        let source = match self.texts.get(root) {
            Some(text) => Ok(Source::new(root, name, text.content.clone().into())),
            None => Source::load(root, name),
        };
        let Ok(mut sources) = source.map(Sources::new) else { return Outcome::default() };
        sources.unsaved =
            self.texts.iter().map(|(path, text)| (path.clone(), text.content.clone())).collect();
        let mut run = Run::new(sources, Configuration::Given(self.options.clone()));
        run.is_stale = self.is_stale.clone();

        let mut understood = run.read().and_then(|file| run.understand(file));
        let facts = understood.as_ref().map(|understood| Facts::new(understood, self.markup));
        if let Some(understood) = &mut understood
            && let Some(table) = run.tabulate(understood)
            && understood.grammar.precedence_functions.is_some()
            && !run.has_errors()
        {
            run.linearize(&understood.grammar, &table);
        }
        run.diagnostics.retain(|diagnostic| diagnostic.severity != Severity::Note);
        let read = run.sources.all().map(|(_, source)| crate::source::canonical(&source.path));
        Outcome {
            files: read.filter(|path| self.texts.contains_key(path)).collect(),
            findings: Finding::all(&run, &self.texts),
            facts,
        }
    }
}
