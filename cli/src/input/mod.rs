//! From whatever people have in hand to transactions with their spent outputs.
//!
//! A file is unpacked and decoded ([`encoding`]), cut into documents ([`split`]), and each document is recognised by
//! its content ([`document`]). That happens a window at a time, so memory does not grow with the file.

mod arguments;
mod document;
mod encoding;
pub(crate) mod hex;
mod item;
mod lookahead;
mod node_json;
mod psbt;
mod record;
mod split;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

pub(crate) use self::item::{Item, Origin};
pub(crate) use self::record::Record;
use self::split::Splitter;
use crate::options::ChainArgs;
use crate::terminal::Error;

/// How much text is read, for each thread, before it is judged: enough to fill a batch.
const WINDOW_BYTES_PER_THREAD: usize = 3 << 19;

/// What a document counts for in a window beyond its text, so that short ones cannot pile up.
const DOCUMENT_OVERHEAD: usize = 64;

const OUT_OF_MEMORY: &str = "there is not enough memory to read it";

/// Where the transactions come from.
#[derive(clap::Args)]
pub(crate) struct Sources {
    /// Records, Bitcoin Core's JSON or final PSBTs, plain or gzipped; - is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A raw transaction, in place of files
    #[arg(long, value_name = "HEX", conflicts_with = "files")]
    tx: Option<String>,
    /// The output that an input of --tx spends, once for each input: serialised in hex, or AMOUNT:SCRIPT or
    /// AMOUNT:ADDRESS, with an amount such as 1500sat or 0.1btc
    #[arg(long, value_name = "OUTPUT", requires = "tx")]
    prevout: Vec<String>,
    #[command(flatten)]
    pub(crate) chain: ChainArgs,
}

impl Sources {
    /// Hands `consume` all items in order, a window at a time.
    pub(crate) fn read(&self, mut consume: impl FnMut(&[Item]) -> Result<(), Error>) -> Result<(), Error> {
        self.chain.check()?;
        if self.files.is_empty() && self.tx.is_none() {
            return Err(Error::of("nothing to read: give a FILE, - for standard input, or --tx"));
        }
        if let Some(tx) = &self.tx {
            return consume(&[Item {
                origin: Origin { file: "--tx".into(), line: None },
                record: arguments::record(tx, &self.prevout, &self.chain),
            }]);
        }
        for path in &self.files {
            if path == Path::new("-") {
                read_stream("standard input".into(), Ok(io::stdin().lock()), &self.chain, &mut consume)?;
            } else {
                read_stream(path.to_string_lossy().into(), File::open(path), &self.chain, &mut consume)?;
            }
        }
        Ok(())
    }
}

/// Hands `consume` the items of one file, a window at a time.
pub(crate) fn read_stream(
    file: Arc<str>,
    stream: io::Result<impl Read>,
    chain: &ChainArgs,
    consume: &mut impl FnMut(&[Item]) -> Result<(), Error>,
) -> Result<(), Error> {
    let unreadable =
        |cause: String| [Item { origin: Origin { file: file.clone(), line: None }, record: Err(cause) }];
    let mut splitter = match stream.and_then(encoding::decoded) {
        Ok(text) => Splitter::new(text),
        Err(error) => return consume(&unreadable(format!("cannot be read: {error}"))),
    };
    let mut is_empty = true;
    loop {
        let (mut window, mut bytes) = (Vec::new(), 0);
        while let Some(document) = splitter.next_document() {
            bytes += DOCUMENT_OVERHEAD + document.text.as_ref().map_or(0, Vec::len);
            window.push(document);
            // A writer that waits for each answer must get it.
            if bytes >= WINDOW_BYTES_PER_THREAD * rayon::current_num_threads() || splitter.has_caught_up() {
                break;
            }
        }
        if window.is_empty() {
            return if is_empty {
                consume(&unreadable("is empty: it holds no transaction".into()))
            } else {
                Ok(())
            };
        }
        is_empty = false;
        let items = window.into_par_iter().flat_map_iter(|split::Document { line, text }| {
            let origin = Origin { file: file.clone(), line: Some(line) };
            let records = text
                .and_then(|text| document::records(&text, chain))
                .unwrap_or_else(|cause| vec![Err(cause)]);
            records.into_iter().map(move |record| Item { origin: origin.clone(), record })
        });
        consume(&items.collect::<Vec<_>>())?;
    }
}

/// The text of a small file, however it was saved.
pub(crate) fn read_text(path: &Path) -> io::Result<String> {
    let text =
        io::read_to_string(encoding::decoded(File::open(path)?)?.take(split::DOCUMENT_BYTES_MAX as u64 + 1))?;
    if text.len() > split::DOCUMENT_BYTES_MAX {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    Ok(text.trim_start_matches('\u{feff}').into())
}
