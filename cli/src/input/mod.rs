//! From whatever people have in hand to transactions with their spent outputs.
//!
//! A file is unpacked and decoded ([`encoding`]), cut into documents ([`split`]), and each document is recognised by
//! its content ([`document`]). That happens a window at a time, so memory does not grow with the file.

mod arguments;
mod document;
mod encoding;
mod psbt;
mod split;

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bitcoin::{Transaction, TxOut};
use rayon::prelude::*;
use simval_consensus::{CallError, Spending};

use self::split::Splitter;
use crate::terminal::{self, Error, Status};

/// How much text is read, for each thread, before it is judged: enough to fill a batch.
const WINDOW_BYTES_PER_THREAD: usize = 3 << 19;

/// What a document counts for in a window beyond its text, so that short ones cannot pile up.
const DOCUMENT_OVERHEAD: usize = 64;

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
}

/// A file and line, or the command line.
#[derive(Clone)]
pub(crate) struct Origin {
    pub(crate) file: Arc<str>,
    pub(crate) line: Option<u64>,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        terminal::Printable(&self.file).fmt(f)?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

/// A transaction with one spent output for each input.
pub(crate) struct Record {
    transaction: Transaction,
    spent: Vec<TxOut>,
}

impl Record {
    fn new(transaction: Transaction, spent: Vec<TxOut>) -> Result<Self, String> {
        Spending::new(&transaction, &spent).map_err(|error: CallError| error.to_string())?;
        Ok(Self { transaction, spent })
    }

    pub(crate) fn transaction(&self) -> &Transaction {
        &self.transaction
    }

    pub(crate) fn spent(&self) -> &[TxOut] {
        &self.spent
    }

    pub(crate) fn spending(&self) -> Spending<'_> {
        Spending::new(&self.transaction, &self.spent)
            .expect("the counts were compared when the record was made")
    }
}

/// A record, or the cause for which there is none at this place.
pub(crate) struct Item {
    pub(crate) origin: Origin,
    pub(crate) record: Result<Record, String>,
}

impl Item {
    /// The record; or else reports the cause, also as a line of its own in JSON output so that lines keep their order.
    pub(crate) fn readable(
        &self,
        json: bool,
        out: &mut impl Write,
        status: &mut Status,
    ) -> io::Result<Option<&Record>> {
        let cause = match &self.record {
            Ok(record) => return Ok(Some(record)),
            Err(cause) => cause,
        };
        status.raise(Status::Unjudged);
        if json {
            terminal::write_json(
                out,
                &serde_json::json!({"error": cause, "file": &*self.origin.file, "line": self.origin.line}),
            )?;
        }
        out.flush()?;
        terminal::complain(&format_args!("{}: {cause}", self.origin));
        Ok(None)
    }
}

impl Sources {
    pub(crate) fn is_empty(&self) -> bool {
        self.files.is_empty() && self.tx.is_none()
    }

    /// Hands `consume` all items in order, a window at a time.
    pub(crate) fn read(&self, mut consume: impl FnMut(&[Item]) -> Result<(), Error>) -> Result<(), Error> {
        if self.is_empty() {
            return Err(Error::of("nothing to read: give a FILE, - for standard input, or --tx"));
        }
        if let Some(tx) = &self.tx {
            return consume(&[Item {
                origin: Origin { file: "--tx".into(), line: None },
                record: arguments::record(tx, &self.prevout),
            }]);
        }
        for path in &self.files {
            if path == Path::new("-") {
                read_stream("standard input".into(), Ok(io::stdin().lock()), &mut consume)?;
            } else {
                read_stream(path.to_string_lossy().into(), File::open(path), &mut consume)?;
            }
        }
        Ok(())
    }
}

fn read_stream(
    file: Arc<str>,
    stream: io::Result<impl Read>,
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
            let records =
                text.and_then(|text| document::records(&text)).unwrap_or_else(|cause| vec![Err(cause)]);
            records.into_iter().map(move |record| Item { origin: origin.clone(), record })
        });
        consume(&items.collect::<Vec<_>>())?;
    }
}

/// The text of a small file, however it was saved.
pub(crate) fn read_text(path: &Path) -> io::Result<String> {
    let text =
        io::read_to_string(encoding::decoded(File::open(path)?)?.take(split::DOCUMENT_BYTES_MAX as u64 + 1))?;
    if text.len() > split::DOCUMENT_BYTES_MAX { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(text) }
}

/// How many records in `bytes` can be read, and how many cannot.
pub fn count_records(bytes: &[u8]) -> [usize; 2] {
    let mut counts = [0; 2];
    // Counting does not fail.
    let _ = read_stream("".into(), Ok(bytes), &mut |items| {
        items.iter().for_each(|item| counts[usize::from(item.record.is_err())] += 1);
        Ok(())
    });
    counts
}
