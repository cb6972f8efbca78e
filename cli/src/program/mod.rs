//! The options that give a program and its witness.

mod table;

use simval_consensus::Chain;

use self::table::{Table, moved, table_of, warn_if_ambiguous};
use crate::input::compiled::{Compiled, base64};
use crate::input::{arguments, hex};
use crate::terminal::{Error, complain};

/// The two ways in which the compiler's witness data can fail to fit its program.
pub(crate) const MISFIT_HINT: &str = "simc also writes the parts of a witness that the program never reads: declare those \
    with the type (), which keeps the address. It also merges witnesses with equal values, so take the program and the \
    data from one run of it.";

#[derive(clap::Args)]
#[command(next_help_heading = "The program")]
pub(crate) struct ProgramArgs {
    /// A program in hex or base64, or @FILE to read one, or to read what SimplicityHL's compiler printed
    #[arg(long, value_name = "TEXT")]
    program: Option<String>,
    /// Its witness data, likewise; this overrides the one in a compiler's file
    #[arg(long, value_name = "TEXT")]
    witness: Option<String>,
    /// Whose jets a bare program has; it is moved onto those of --network
    #[arg(long, value_enum, value_name = "CHAIN")]
    compiled_for: Option<Table>,
}

/// An encoded program with the jets of the chosen chain.
pub(crate) struct Given {
    pub(crate) program: Vec<u8>,
    pub(crate) witness: Option<Vec<u8>>,
    /// It is known to come from a compiler, and so is not expected to be pruned.
    pub(crate) is_compiled: bool,
}

impl ProgramArgs {
    /// The program that `--program` gives, if any. What was done to it, and any doubt, goes to standard error.
    pub(crate) fn read(&self, chain: Chain) -> Result<Option<Given>, Error> {
        let Some(argument) = &self.program else { return Ok(None) };
        let text = arguments::text(argument).map_err(Error::Message)?;
        if let Some(compiled) = Compiled::read(&text) {
            let compiled = compiled.map_err(|cause| Error::of(format_args!("--program: {cause}")))?;
            return self.adopt(&compiled, chain).map(Some);
        }
        let table = self.compiled_for.unwrap_or(Table::of(chain));
        let program = bytes("--program", &text, |bytes| table.decode(bytes).is_ok())?;
        if program.is_empty() {
            return Err(Error::of("--program is empty"));
        }
        if self.compiled_for.is_none() {
            warn_if_ambiguous(&program, table);
        }
        self.on_chain(&program, None, table, chain, self.compiled_for.is_some()).map(Some)
    }

    /// The same for a compiler's output that was found elsewhere.
    pub(crate) fn adopt(&self, compiled: &Compiled, chain: Chain) -> Result<Given, Error> {
        let table = table_of(compiled, self.compiled_for)?;
        self.on_chain(&compiled.program, compiled.witness.as_deref(), table, chain, true)
    }

    /// A program with the jets of `chain`, and its witness data unless `--witness` overrides that.
    pub(crate) fn with_witness(
        &self,
        program: &[u8],
        witness: Option<&[u8]>,
        chain: Chain,
    ) -> Result<Given, Error> {
        let (program, witness) = match &self.witness {
            Some(argument) => read_witness(argument, program, Table::of(chain))
                .map(|(program, data)| (program, Some(data)))?,
            None => (program.into(), witness.map(Vec::from)),
        };
        Ok(Given { program, witness, is_compiled: false })
    }

    pub(crate) fn is_given(&self) -> bool {
        self.program.is_some()
    }

    pub(crate) fn names_table(&self) -> bool {
        self.compiled_for.is_some()
    }

    /// Refuses options that describe a program, where there is none.
    pub(crate) fn check_unused(&self) -> Result<(), Error> {
        if self.witness.is_some() || self.compiled_for.is_some() {
            return Err(Error::of("--witness and --compiled-for need --program"));
        }
        Ok(())
    }

    fn on_chain(
        &self,
        program: &[u8],
        witness: Option<&[u8]>,
        table: Table,
        chain: Chain,
        is_compiled: bool,
    ) -> Result<Given, Error> {
        let Given { program, witness, .. } = self.with_witness(program, witness, table.chain())?;
        let program = if table == Table::of(chain) { program } else { moved(&program, table, chain)? };
        Ok(Given { program, witness, is_compiled })
    }
}

/// The encoding of `program` that the data is for, and the data.
fn read_witness(argument: &str, program: &[u8], table: Table) -> Result<(Vec<u8>, Vec<u8>), Error> {
    let text = arguments::text(argument).map_err(Error::Message)?;
    let cmr = |program: &[u8]| table.decode(program).map(|program| program.cmr()).ok();
    match Compiled::read(&text) {
        None => {
            let fits = |data: &[u8]| {
                table.decode(program).is_ok_and(|program| program.decode_witnesses(data).is_ok())
            };
            Ok((program.into(), bytes("--witness", &text, fits)?))
        }
        // The compiler merges witness nodes whose values are equal, so its data fits only the encoding beside it.
        Some(Ok(Compiled { program: own, witness: Some(data), .. })) => {
            let is_same = cmr(program).is_some_and(|root| Some(root) == cmr(&own));
            Ok((if is_same { own } else { program.into() }, data))
        }
        Some(_) => Err(Error::of(
            "--witness holds no encoded witness: have simc compile the program with its witness file",
        )),
    }
}

/// Text that is valid as hex is hex, unless `base64:` is in front. There is a hint if only the other reading `fits`.
fn bytes(option: &str, text: &str, fits: impl Fn(&[u8]) -> bool) -> Result<Vec<u8>, Error> {
    let text = text.trim().trim_matches('"');
    match (hex::wrapped(text), base64(text.strip_prefix("base64:").unwrap_or(text))) {
        (Ok(as_hex), as_base64) => {
            if as_base64.is_ok_and(|as_base64| fits(&as_base64) && !fits(&as_hex)) {
                complain(&format_args!(
                    "{option} was read as hex, but fits only as base64: put base64: in front of it"
                ));
            }
            Ok(as_hex)
        }
        (_, Ok(as_base64)) => Ok(as_base64),
        _ if text.contains("fn main") => {
            Err(Error::of(format_args!("{option} is SimplicityHL source: give what simc prints for it")))
        }
        (Err(error), _) => Err(Error::of(format_args!("{option} is not base64, and as hex it {error}"))),
    }
}
