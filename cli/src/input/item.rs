//! What was read, or the cause for which it was not, and where.

use std::fmt;
use std::io::{self, Write};

use simval_consensus::Chain;

use super::Record;
use super::compiled::Compiled;
use crate::terminal::{self, Output, Status};

/// A file and line, or the command line.
#[derive(Clone, Copy)]
pub(crate) struct Origin<'a> {
    pub(crate) file: &'a str,
    pub(crate) line: Option<u64>,
}

impl fmt::Display for Origin<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        terminal::Printable(self.file).fmt(f)?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

pub(crate) enum Content {
    Record(Record),
    Compiled(Compiled),
}

impl Content {
    pub(super) fn size(&self) -> usize {
        match self {
            Self::Record(record) => record.transaction().len() + record.spent().len(),
            Self::Compiled(compiled) => {
                compiled.program.len() + compiled.witness.as_ref().map_or(0, Vec::len)
            }
        }
    }
}

pub(crate) struct Item<'a> {
    pub(crate) origin: Origin<'a>,
    pub(crate) content: Result<Content, String>,
}

impl Item<'_> {
    pub(crate) fn record(&self) -> Result<&Record, &str> {
        match self.content.as_ref().map_err(String::as_str)? {
            Content::Record(record) => Ok(record),
            Content::Compiled(_) => {
                Err("this is a compiler's output, and no transaction: `simval inspect` shows it, \
                                         and `simval finish --program @FILE` spends with it")
            }
        }
    }

    /// The record, if all of its inputs are final.
    pub(crate) fn final_record(&self) -> Result<&Record, String> {
        let record = self.record()?;
        record.unfinished.first().map_or(Ok(record), |&index| Err(not_final(record, index)))
    }

    /// The record, with those of its final inputs that `--input` chooses. Anything else is [refused](Self::refuse).
    pub(crate) fn with_inputs(
        &self,
        only: Option<usize>,
        json: bool,
        out: &mut Output,
        status: &mut Status,
    ) -> io::Result<Option<(&Record, impl Iterator<Item = usize> + use<'_>)>> {
        let chosen = self.record().map_err(String::from).and_then(|record| {
            match (only, record.spending().input_count()) {
                (None, count) => Ok((record, 0..count)),
                (Some(index), count) if index < count => Ok((record, index..index + 1)),
                (Some(index), count) => {
                    Err(format!("there is no input {index}: the transaction has {count}"))
                }
            }
        });
        let (record, inputs) = match chosen {
            Ok(chosen) => chosen,
            Err(cause) => return self.refuse(&cause, json, out, status).map(|()| None),
        };
        if let Some(&index) = record.unfinished.iter().find(|index| inputs.contains(index)) {
            self.refuse(&not_final(record, index), json, out, status)?;
        }
        Ok(Some((record, inputs.filter(|index| record.unfinished.binary_search(index).is_err()))))
    }

    /// Reports the cause, also as a line of its own in JSON output so that lines keep their order.
    pub(crate) fn refuse(
        &self,
        cause: &str,
        json: bool,
        out: &mut Output,
        status: &mut Status,
    ) -> io::Result<()> {
        status.raise(Status::Unjudged);
        if json {
            terminal::write_json(
                out,
                &serde_json::json!({"error": cause, "file": self.origin.file, "line": self.origin.line}),
            )?;
        }
        out.flush()?;
        terminal::complain(&format_args!("{}: {cause}", self.origin));
        Ok(())
    }
}

fn not_final(record: &Record, index: usize) -> String {
    let name = if record.spending().chain() == Chain::Bitcoin { "PSBT" } else { "PSET" };
    format!(
        "input {index} of the {name} is not final: `simval finish --input {index} --program TEXT FILE` finalises a \
         Simplicity input, and `simval explain --input INDEX` judges a final one"
    )
}
