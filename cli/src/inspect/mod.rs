//! `simval inspect`: what a program is, whether or not it comes with a spend.

mod summary;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use simval_consensus::Options;
use simval_explain::Explainer;

use self::summary::{Subject, Summary};
use crate::input::{Content, Item, Needs, Sources};
use crate::program::{Given, ProgramArgs};
use crate::report::SpentJson;
use crate::terminal::{self, Error, Output, Status};
use crate::tree::TreeArgs;

const EXAMPLES: &str = "\
Examples:
  simval inspect --program af8040 --witness 80
  simc --json contract.simf | simval inspect --network signet -
  simval inspect --network liquid --program @contract.json --sibling data:00000001
  simval inspect --input 0 --svg program.svg spend.psbt";

/// Show a program's roots, type, cost, address, control block and nodes
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    sources: Sources,
    /// Inspect only this input of each transaction
    #[arg(long, value_name = "INDEX")]
    input: Option<usize>,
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
    #[command(flatten)]
    program: ProgramArgs,
    #[command(flatten)]
    tree: TreeArgs,
}

pub(crate) fn run(args: &Args, status: &mut Status) -> Result<(), Error> {
    let mut inspector = Inspector { args, status, out: terminal::output(), count: 0 };
    if args.program.is_given() && (args.sources.is_given() || args.input.is_some()) {
        return Err(Error::of("--program cannot be used with a FILE, --tx, --prevout or --input"));
    }
    args.sources.chain.check()?;
    match args.program.read(args.sources.chain.any_chain())? {
        Some(given) => inspector.given(&given)?,
        None => args.sources.read(Needs::Witnesses, |items| {
            items.iter().try_for_each(|item| inspector.item(item)).map_err(Error::midway)?;
            Ok(inspector.out.flush()?)
        })?,
    }
    inspector.out.flush()?;
    // What could not be read has had its message.
    if inspector.count == 0 && *status != Status::Unjudged {
        return Err(Error::of("there is no Simplicity input to inspect; `simval explain` says why"));
    }
    Ok(())
}

struct Inspector<'a> {
    args: &'a Args,
    status: &'a mut Status,
    out: Output,
    /// How many programs it has shown.
    count: usize,
}

impl Inspector<'_> {
    fn item(&mut self, item: &Item) -> Result<(), Error> {
        let args = self.args;
        if let Ok(Content::Compiled(compiled)) = &item.content {
            let given = if args.sources.has_prevouts() || args.input.is_some() {
                Err(Error::of("a compiler's output is no transaction: leave --prevout and --input out"))
            } else {
                args.program.adopt(compiled, args.sources.chain.any_chain())
            };
            return match given {
                Ok(given) => self.given(&given),
                Err(error) => Ok(item.refuse(&error.to_string(), args.json, &mut self.out, self.status)?),
            };
        }
        let Some((record, inputs)) = item.with_inputs(args.input, args.json, &mut self.out, self.status)?
        else {
            return Ok(());
        };
        args.program.check_unused()?;
        let (spending, mut inputs) = (record.spending(), inputs.peekable());
        let (chain, txid) = (spending.chain(), spending.txid());
        let explainer = Explainer::new(spending, &Options::default()).map_err(Error::of)?;
        for (index, spend) in spending.spends() {
            while inputs.next_if(|&chosen| chosen < index).is_some() {}
            if inputs.peek() != Some(&index) {
                continue;
            }
            let spent = explainer.spent(index).filter(|_| !record.lacks_spent);
            self.show(Subject {
                chain,
                input: Some((txid, index)),
                spent: spent.map(|output| SpentJson::of(&output, args.sources.chain.network(), chain)),
                program: spend.program().unwrap_or_default(),
                witness: spend.witness_data(),
                is_compiled: false,
            })?;
        }
        Ok(())
    }

    fn given(&mut self, given: &Given) -> Result<(), Error> {
        self.show(Subject {
            chain: self.args.sources.chain.any_chain(),
            input: None,
            spent: None,
            program: &given.program,
            witness: given.witness.as_deref(),
            is_compiled: given.is_compiled,
        })
    }

    fn show(&mut self, subject: Subject) -> Result<(), Error> {
        let summary = Summary::of(subject, self.args)?;
        self.status.raise(if summary.fault.is_some() { Status::Invalid } else { Status::Clean });
        match (&summary.graph, &summary.fault) {
            _ if self.args.json => terminal::write_json(&mut self.out, &summary)?,
            (Some(graph), _) if self.args.dot => self.out.write_all(graph.as_bytes())?,
            (None, Some(fault)) if self.args.dot => terminal::complain(&fault.reason),
            _ => summary.print(&mut self.out)?,
        }
        self.count += 1;
        match (&summary.graph, &self.args.svg) {
            (Some(graph), Some(path)) if self.count == 1 => draw(graph, path),
            _ => Ok(()),
        }
    }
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
