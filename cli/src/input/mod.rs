//! From whatever people have in hand to transactions with their spent outputs.
//!
//! A file is unpacked and decoded ([`encoding`]), cut into documents ([`split`]), and each document is recognised by
//! its content ([`document`]). That happens a window at a time, so memory does not grow with the file. What does grow
//! with a document is allocated so that it can fail.

pub(crate) mod arguments;
pub(crate) mod compiled;
mod decoded_json;
mod document;
mod encoding;
pub(crate) mod hex;
mod hoist;
mod item;
mod json;
mod lookahead;
mod memory;
mod output;
mod plain;
mod psbt;
mod reading;
mod record;
mod split;
mod transaction_json;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub(crate) use self::item::{Content, Item, Origin};
use self::memory::OUT_OF_MEMORY;
pub(crate) use self::reading::{Needs, Reading};
pub(crate) use self::record::Record;
use self::split::Splitter;
use crate::options::ChainArgs;
use crate::terminal::Error;

/// How many bytes of transactions are read, for each thread, before they are judged: enough to fill a batch.
/// More would only take fresh pages of memory.
const WINDOW_BYTES_PER_THREAD: usize = 1 << 20;

/// What an item counts for in a window beyond its bytes, so that short ones cannot pile up.
const ITEM_OVERHEAD: usize = 192;

/// Where the transactions come from.
#[derive(clap::Args)]
pub(crate) struct Sources {
    /// Records, final PSBTs or PSETs, or a node's or an explorer's JSON, plain or gzipped; - is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A raw transaction in place of files: hex, @FILE, or - for standard input
    #[arg(long, value_name = "HEX", conflicts_with = "files")]
    tx: Option<String>,
    /// The output that an input spends, once for each input of a transaction that comes without them: serialised in
    /// hex, AMOUNT:SCRIPT or AMOUNT:ADDRESS with an amount such as 1500sat or 0.1btc, on Liquid also
    /// AMOUNT:ASSET:ADDRESS, the JSON of `gettxout`, or @FILE
    #[arg(long, value_name = "OUTPUT")]
    prevout: Vec<String>,
    #[command(flatten)]
    pub(crate) chain: ChainArgs,
}

impl Sources {
    pub(crate) fn is_given(&self) -> bool {
        !self.files.is_empty() || self.tx.is_some() || self.has_prevouts()
    }

    pub(crate) fn has_prevouts(&self) -> bool {
        !self.prevout.is_empty()
    }

    /// Hands `consume` all items in order, a window at a time.
    ///
    /// If it cannot write its output, and more is there to read, the error is [`Error::Abandoned`].
    pub(crate) fn read(
        &self,
        needs: Needs,
        mut consume: impl FnMut(&[Item]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.chain.check()?;
        if self.files.is_empty() && self.tx.is_none() {
            return Err(Error::of("nothing to read: give a FILE, - for standard input, or --tx"));
        }
        let reading = Reading::new(self.chain, needs, &self.prevout);
        if let Some(tx) = &self.tx {
            let content = arguments::transaction(tx, &reading).map(Content::Record);
            return consume(&[Item { origin: Origin { file: "--tx", line: None }, content }]);
        }
        let mut closed = None;
        let mut consume = |items: &[Item]| match closed.take().map_or_else(|| Ok(consume(items)), Err) {
            Err(error) => Err(Error::Abandoned(error)),
            Ok(Err(Error::Output(error))) => {
                closed = Some(error);
                Ok(())
            }
            Ok(outcome) => outcome,
        };
        for path in &self.files {
            let name = if path == Path::new("-") { "standard input".into() } else { path.to_string_lossy() };
            read_stream(&name, open(path), &reading, &mut consume)?;
        }
        closed.map_or(Ok(()), |error| Err(error.into()))
    }
}

fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(if path == Path::new("-") { Box::new(io::stdin().lock()) } else { Box::new(File::open(path)?) })
}

/// Hands `consume` the items of one file, a window at a time.
pub(crate) fn read_stream(
    file: &str,
    stream: io::Result<impl Read>,
    reading: &Reading,
    consume: &mut impl FnMut(&[Item]) -> Result<(), Error>,
) -> Result<(), Error> {
    let unreadable = |cause: String| [Item { origin: Origin { file, line: None }, content: Err(cause) }];
    let mut splitter = match stream.and_then(encoding::decoded) {
        Ok(text) => Splitter::new(text),
        Err(error) => return consume(&unreadable(format!("cannot be read: {error}"))),
    };
    let window_bytes = WINDOW_BYTES_PER_THREAD * rayon::current_num_threads();
    let (mut window, mut bytes, mut is_empty) = (Vec::new(), 0, true);
    while let Some(split::Document { line, text, hoisted }) = splitter.next_document() {
        is_empty = false;
        document::read(text, hoisted, reading, &mut |content| {
            bytes += ITEM_OVERHEAD + content.as_ref().map_or_else(String::len, Content::size);
            window.push(Item { origin: Origin { file, line: Some(line) }, content });
        });
        // A writer that waits for each answer must get it.
        if bytes >= window_bytes || splitter.has_caught_up() {
            consume(&window)?;
            window.clear();
            bytes = 0;
        }
    }
    if is_empty {
        window.extend(unreadable("is empty: it holds no transaction".into()));
    }
    if window.is_empty() { Ok(()) } else { consume(&window) }
}

/// The content of a small file, however it was saved; `-` is standard input.
pub(crate) fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    encoding::decoded(open(path)?)?.take(split::DOCUMENT_BYTES_MAX as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > split::DOCUMENT_BYTES_MAX {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    if bytes.starts_with(split::BYTE_ORDER_MARK) {
        bytes.drain(..split::BYTE_ORDER_MARK.len());
    }
    Ok(bytes)
}

/// Likewise, for text.
pub(crate) fn read_text(path: &Path) -> io::Result<String> {
    String::from_utf8(read_bytes(path)?).map_err(|_| io::Error::other("it is not text"))
}
