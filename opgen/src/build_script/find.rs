//! Finds the grammars under a folder.

use super::Error;
use crate::source::canonical;
use crate::vecs::{sorted_set, vec_of};
use std::fs;
use std::path::{Path, PathBuf};

/// Every path to an `.opg` file under `folder`, from `root`. Links can make several for one file.
pub(super) fn grammars(root: &Path, folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    // A link back to the crate would lead into `target` too.
    let mut above = vec_of(canonical(root).ancestors().map(Path::to_path_buf));
    above.retain(|other| *other != canonical(&root.join(folder)));
    search(root, folder, &mut above, &mut files)?;
    Ok(files)
}

/// `above` holds the folders that `folder` is in, for links can lead in a circle.
fn search(
    root: &Path,
    folder: &Path,
    above: &mut Vec<PathBuf>,
    files: &mut Vec<PathBuf>,
) -> Result<(), Error> {
    let real = root.join(folder).canonicalize().map_err(Error::io("read", folder))?;
    if above.contains(&real) {
        return Ok(());
    }
    above.push(real);
    let entries = fs::read_dir(root.join(folder));
    let names = entries.and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
    let names: Vec<_> = names.map_err(Error::io("read", folder))?;
    // Editors keep their lock and backup files under names with a dot.
    for name in sorted_set(names).iter().filter(|name| !name.as_encoded_bytes().starts_with(b".")) {
        let path = folder.join(name);
        if root.join(&path).is_dir() {
            search(root, &path, above, files)?;
        } else if path.extension().is_some_and(|extension| extension == "opg") {
            files.push(path);
        }
    }
    above.pop();
    Ok(())
}
