//! How the command speaks: standard output, complaints, colour, progress and the exit status.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, Stdout, Write};
use std::process::ExitCode;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde::Serialize;
use simval_consensus::Verdict;

/// What ends a command early.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
    /// The same, with work left undone.
    #[error("cannot write the output: {0}")]
    Abandoned(io::Error),
    #[error("{0}")]
    Message(String),
}

impl Error {
    pub(crate) fn of(cause: impl Display) -> Self {
        Self::Message(cause.to_string())
    }

    /// This error, met with work left undone.
    pub(crate) fn midway(self) -> Self {
        if let Self::Output(error) = self { Self::Abandoned(error) } else { self }
    }
}

/// The worst thing seen so far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Clean,
    NonStandard,
    Invalid,
    Unjudged,
}

impl Status {
    pub(crate) fn of(verdict: &Verdict) -> Self {
        match verdict {
            Verdict::Valid(_) | Verdict::NotSimplicity => Self::Clean,
            Verdict::Invalid(_) => Self::Invalid,
            _ => Self::Unjudged,
        }
    }

    pub(crate) fn raise(&mut self, to: Self) {
        *self = to.max(*self);
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(match status {
            Status::Clean => 0,
            Status::Invalid => 1,
            Status::Unjudged => 2,
            Status::NonStandard => 3,
        })
    }
}

pub(crate) type Output = BufWriter<Stdout>;

pub(crate) fn output() -> Output {
    BufWriter::with_capacity(1 << 16, io::stdout())
}

pub(crate) fn write_json(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    // JSON escapes the C0 controls but not the others, which terminals obey too.
    let text = serde_json::to_string(value)?;
    if text.is_ascii() && !text.contains('\x7f') {
        return writeln!(out, "{text}");
    }
    text.chars().try_for_each(|c| {
        if is_unprintable(c) { write!(out, "\\u{:04x}", u32::from(c)) } else { write!(out, "{c}") }
    })?;
    writeln!(out)
}

/// Writes a line to standard error.
pub(crate) fn complain(cause: &impl Display) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(io::stderr(), "simval: {}", Printable(&cause.to_string()));
}

/// Text from outside, with control codes and changes of direction spelled out.
pub(crate) struct Printable<'a>(pub(crate) &'a str);

fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

impl Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| if is_unprintable(c) { c.escape_default().fmt(f) } else { c.fmt(f) })
    }
}

/// A result's name, in colour where standard output is a terminal that wants it.
pub(crate) struct Painted(pub(crate) &'static str);

impl Display for Painted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        static HAS_COLOUR: LazyLock<bool> =
            LazyLock::new(|| AutoStream::choice(&io::stdout()) != ColorChoice::Never);
        let style = match self.0 {
            _ if !*HAS_COLOUR => Style::new(),
            "OK" => AnsiColor::Green.on_default().bold(),
            "NOT_SIMPLICITY" | "NON_STANDARD" | "UNDECIDED" => AnsiColor::Yellow.on_default().bold(),
            _ => AnsiColor::Red.on_default().bold(),
        };
        write!(f, "{style}{}{style:#}", self.0)
    }
}

/// "1 input", "2 inputs".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Progress on standard error, shown only on a terminal. A count appears only once a run has proved long.
pub(crate) struct Progress {
    bar: ProgressBar,
    hidden_until: Option<Instant>,
}

impl Progress {
    pub(crate) fn new(total: Option<u64>, unit: &'static str) -> Self {
        let template = if total.is_some() {
            "{wide_bar} {pos}/{len} {msg}, {eta} left"
        } else {
            "{spinner} {pos} {msg}"
        };
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden())
            .with_style(style)
            .with_message(unit);
        Self { bar, hidden_until: Some(Instant::now() + Duration::from_secs(1)) }
    }

    /// Shows `activity` during work that cannot be counted.
    pub(crate) fn during<T>(activity: &'static str, work: impl FnOnce() -> T) -> T {
        let spinner = Self { bar: ProgressBar::new_spinner().with_message(activity), hidden_until: None };
        spinner.bar.enable_steady_tick(Duration::from_millis(200));
        work()
    }

    /// Counts `done` more items, and runs `print` with the bar out of its way.
    pub(crate) fn advance<T>(&mut self, done: usize, print: impl FnOnce() -> T) -> T {
        if self.hidden_until.take_if(|moment| Instant::now() > *moment).is_some() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.inc(done as u64);
        self.bar.suspend(print)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
