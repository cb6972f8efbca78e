//! The folder in which searches keep their best specimens: a file for each job, and a line of JSON for each specimen.

use std::collections::HashSet;
use std::path::Path;
use std::{fs, io};

use crate::Specimen;

/// The specimens of all jobs, each once.
///
/// # Errors
///
/// If a file cannot be read, or holds anything else.
pub fn load(folder: &Path) -> io::Result<Vec<Specimen>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    let (mut all, mut seen) = (Vec::new(), HashSet::new());
    for path in paths.iter().filter(|path| path.extension().is_some_and(|extension| extension == "jsonl")) {
        for (line, number) in fs::read_to_string(path)?.lines().zip(1..) {
            let specimen: Specimen = serde_json::from_str(line)
                .map_err(|error| io::Error::other(format!("{}, line {number}: {error}", path.display())))?;
            all.extend(seen.insert(specimen.clone()).then_some(specimen));
        }
    }
    Ok(all)
}

/// Replaces the file `name` in one step, so that other jobs never read half of it.
///
/// # Errors
///
/// If it cannot be written.
pub fn save<'a>(folder: &Path, name: &str, specimens: impl Iterator<Item = &'a Specimen>) -> io::Result<()> {
    let lines = specimens.map(|specimen| Ok(serde_json::to_string(specimen)? + "\n"));
    let (draft, text) = (folder.join(format!("{name}.new")), lines.collect::<io::Result<String>>()?);
    fs::write(&draft, text)?;
    fs::rename(draft, folder.join(format!("{name}.jsonl")))
}
