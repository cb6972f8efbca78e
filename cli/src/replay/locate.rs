//! Finds the `blocks` folder in a node's data folder.

use std::fs;
use std::path::{Path, PathBuf};

use crate::options::Network;
use crate::terminal::Error;

/// `given` itself, unless it holds no block files and a `blocks` folder under it does.
pub(super) fn blocks_folder(given: &Path, network: Option<Network>) -> Result<PathBuf, Error> {
    let of_network = network.map(|network| given.join(network.node_defaults().1).join("blocks"));
    // The main network's folder does not lie in a subfolder, and a network's subfolder may have been given.
    let mut obvious = [given.into()].into_iter().chain(of_network).chain([given.join("blocks")]);
    if let Some(path) = obvious.find(|path| has_block_files(path)) {
        return Ok(path);
    }
    let mut found: Vec<_> =
        entries(given).map(|path| path.join("blocks")).filter(|path| has_block_files(path)).collect();
    found.sort();
    match &found[..] {
        [] => Ok(given.into()),
        [only] => Ok(only.clone()),
        [first, second, ..] => Err(Error::Message(format!(
            "{} holds several chains: give --network, or name one folder, such as {} or {}",
            given.display(),
            first.display(),
            second.display()
        ))),
    }
}

fn has_block_files(folder: &Path) -> bool {
    entries(folder).any(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        name.starts_with("blk") && name.ends_with(".dat")
    })
}

/// Whoever opens the folder says why it cannot be read.
fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}
