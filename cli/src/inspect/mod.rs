//! `simval inspect`: what a program is, whether or not it comes with a spend.

mod listing;
mod summary;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use base64::prelude::{BASE64_STANDARD, Engine};
use bitcoin::XOnlyPublicKey;

use self::summary::{Subject, Summary};
use crate::input::{Sources, hex, read_text};
use crate::terminal::{self, Error, Status};

const EXAMPLES: &str = "\
Examples:
  simval inspect --program af8040 --witness 80
  simval inspect --program r4BA --network signet
  simval inspect --input 0 --svg program.svg spend.psbt";

/// BIP-341's example of a key whose secret nobody knows.
const UNSPENDABLE_KEY: &str = "50929b74c1a04954b78b4b6035e97a5e078a5a0f28ec96d547bfee9ace803ac0";

/// Show a program's roots, types, cost, address and nodes
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    sources: Sources,
    /// Inspect only this input of each transaction
    #[arg(long, value_name = "INDEX")]
    input: Option<usize>,
    /// A bare program in hex or base64, or @FILE to read one
    #[arg(long, value_name = "TEXT", conflicts_with_all = ["files", "tx", "input"])]
    program: Option<String>,
    /// Its witness data, likewise
    #[arg(long, value_name = "TEXT", requires = "program")]
    witness: Option<String>,
    /// The internal key of the address, whose only leaf is the program; by default an unspendable one
    #[arg(long, value_name = "HEX", default_value = UNSPENDABLE_KEY, hide_default_value = true)]
    internal_key: XOnlyPublicKey,
    /// Show at most this many nodes, those nearest the root
    #[arg(long, value_name = "N", default_value_t = 300)]
    max_nodes: usize,
    /// Print the graph as Graphviz text, and nothing else
    #[arg(long, conflicts_with = "json")]
    dot: bool,
    /// Also draw the graph of the first program into this file; needs Graphviz's `dot`
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Print one line of JSON for each program
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args, status: &mut Status) -> Result<(), Error> {
    let (mut out, mut count) = (terminal::output(), 0);
    let mut inspect =
        |out: &mut terminal::Output, subject: Subject, status: &mut Status| -> Result<(), Error> {
            let summary = Summary::of(subject, args)?;
            status.raise(if summary.fault.is_some() { Status::Invalid } else { Status::Clean });
            match &summary.fault {
                _ if args.json => terminal::write_json(out, &summary)?,
                Some(fault) if args.dot && summary.graph.is_empty() => terminal::complain(&fault.reason),
                _ if args.dot => out.write_all(summary.graph.as_bytes())?,
                _ => summary.print(out)?,
            }
            count += 1;
            args.svg
                .as_ref()
                .filter(|_| count == 1 && !summary.graph.is_empty())
                .map_or(Ok(()), |path| draw(&summary.graph, path))
        };
    if let Some(program) = &args.program {
        let (program, witness) = (
            bytes("--program", program)?,
            args.witness.as_ref().map(|text| bytes("--witness", text)).transpose()?,
        );
        if program.is_empty() {
            return Err(Error::of("--program is empty"));
        }
        inspect(&mut out, Subject { input: None, program: &program, witness: witness.as_deref() }, status)?;
    } else {
        args.sources.read(|items| {
            for item in items {
                let Some((record, inputs)) = item.with_inputs(args.input, args.json, &mut out, status)?
                else {
                    continue;
                };
                let txid = record.spending().txid();
                for (index, spend) in record.spending().spends().filter(|(index, _)| inputs.contains(index)) {
                    inspect(
                        &mut out,
                        Subject {
                            input: Some((txid, index)),
                            program: spend.program().unwrap_or_default(),
                            witness: spend.witness_data(),
                        },
                        status,
                    )?;
                }
            }
            Ok(out.flush()?)
        })?;
    }
    out.flush()?;
    if count == 0 { Err(Error::of("there is no Simplicity input to inspect")) } else { Ok(()) }
}

/// Text that is valid as hex is hex; `base64:` in front says otherwise.
fn bytes(option: &str, argument: &str) -> Result<Vec<u8>, Error> {
    let text = match argument.strip_prefix('@') {
        Some(path) => read_text(Path::new(path))
            .map_err(|error| Error::of(format_args!("{path}: cannot be read: {error}")))?,
        None => argument.to_owned(),
    };
    let text: String = text.split_whitespace().collect();
    let as_base64 = || BASE64_STANDARD.decode(text.strip_prefix("base64:").unwrap_or(&text));
    hex::bytes(&text).or_else(|error| {
        as_base64().map_err(|_| Error::of(format_args!("{option} is not base64, and as hex it {error}")))
    })
}

fn draw(graph: &str, path: &Path) -> Result<(), Error> {
    let run = || -> io::Result<()> {
        let mut dot =
            Command::new("dot").arg("-Tsvg").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        // dot reads the whole graph before it writes.
        dot.stdin.take().map_or(Ok(()), |mut input| input.write_all(graph.as_bytes()))?;
        let drawn = dot.wait_with_output()?;
        if drawn.status.success() {
            std::fs::write(path, drawn.stdout)
        } else {
            Err(io::Error::other(drawn.status.to_string()))
        }
    };
    run().map_err(|error| {
        Error::of(format_args!(
            "cannot draw {} with Graphviz's `dot`: {error}; --dot prints the graph as text",
            path.display()
        ))
    })
}
