//! A transaction that was read, or the cause for which it was not, and where.

use std::fmt;
use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use super::Record;
use crate::terminal::{self, Status};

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
        match &self.record {
            Ok(record) => Ok(Some(record)),
            Err(cause) => self.refuse(cause, json, out, status),
        }
    }

    /// Likewise, with the inputs that `--input` chooses.
    pub(crate) fn with_inputs(
        &self,
        only: Option<usize>,
        json: bool,
        out: &mut impl Write,
        status: &mut Status,
    ) -> io::Result<Option<(&Record, Range<usize>)>> {
        let Some(record) = self.readable(json, out, status)? else { return Ok(None) };
        match (only, record.spending().input_count()) {
            (None, count) => Ok(Some((record, 0..count))),
            (Some(index), count) if index < count => Ok(Some((record, index..index + 1))),
            (Some(index), count) => self.refuse(
                &format!("there is no input {index}: the transaction has {count}"),
                json,
                out,
                status,
            ),
        }
    }

    fn refuse<T>(
        &self,
        cause: &str,
        json: bool,
        out: &mut impl Write,
        status: &mut Status,
    ) -> io::Result<Option<T>> {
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
