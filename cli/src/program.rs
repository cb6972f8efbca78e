//! The options that give a program, and its way from the compiler's chain to the chosen one.

use simval_consensus::{Chain, liquid};
use simval_contracts::Program;
use simval_contracts::reference::Jet;

use crate::input::compiled::{Compiled, base64};
use crate::input::{arguments, hex};
use crate::terminal::{Error, complain};

/// The jets that have one name and type on both chains, and compute another value on each.
const DIFFERING_JETS: [&str; 17] = [
    "build_tapbranch",
    "build_tapleaf_simplicity",
    "build_taptweak",
    "input_hash",
    "input_outpoints_hash",
    "input_script_sig_hash",
    "input_script_sigs_hash",
    "input_utxo_hash",
    "input_utxos_hash",
    "inputs_hash",
    "output_hash",
    "outputs_hash",
    "sig_all_hash",
    "tap_env_hash",
    "tapleaf_hash",
    "transaction_id",
    "tx_hash",
];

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

/// A table of jets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Table {
    Bitcoin,
    #[value(alias = "elements")]
    Liquid,
}

impl Table {
    fn of(chain: Chain) -> Self {
        if chain == Chain::Bitcoin { Self::Bitcoin } else { Self::Liquid }
    }

    fn other(self) -> Self {
        if self == Self::Bitcoin { Self::Liquid } else { Self::Bitcoin }
    }

    fn decode(self, program: &[u8]) -> Result<Program, simval_contracts::Error> {
        Program::decode(self.chain(), program)
    }

    fn chain(self) -> Chain {
        if self == Self::Bitcoin { Chain::Bitcoin } else { liquid::mainnet() }
    }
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

    /// The data of `--witness`, if any, for a program that was found elsewhere.
    pub(crate) fn witness_for(&self, program: &[u8], chain: Chain) -> Result<Option<Vec<u8>>, Error> {
        self.witness.as_ref().map(|argument| read_witness(argument, program, Table::of(chain))).transpose()
    }

    pub(crate) fn is_given(&self) -> bool {
        self.program.is_some()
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
        let witness = self.witness_for(program, table.chain())?.or_else(|| witness.map(<[u8]>::to_vec));
        let program =
            if table == Table::of(chain) { program.to_vec() } else { moved(program, table, chain)? };
        Ok(Given { program, witness, is_compiled })
    }
}

/// The CMR that a compiler states tells whose jets it wrote. Without one, they are Liquid's.
fn table_of(compiled: &Compiled, said: Option<Table>) -> Result<Table, Error> {
    let likely = said.unwrap_or(Table::Liquid);
    let Some(stated) = compiled.cmr else { return Ok(likely) };
    let cmr = |table: Table| table.decode(&compiled.program).map(|program| program.cmr());
    match cmr(likely) {
        Ok(computed) if computed == stated => Ok(likely),
        _ if cmr(likely.other()) == Ok(stated) => match said {
            None => Ok(likely.other()),
            Some(said) => Err(Error::of(format_args!(
                "--compiled-for says {said:?}, but the compiler's CMR is that of the program on {:?}",
                said.other()
            ))),
        },
        Ok(computed) => Err(Error::of(format_args!(
            "the compiler's file states the CMR {stated}, which its program has on neither chain; on {likely:?} it is {computed}"
        ))),
        Err(error) => Err(Error::of(format_args!("the compiler's file is damaged: {error}"))),
    }
}

fn read_witness(argument: &str, program: &[u8], table: Table) -> Result<Vec<u8>, Error> {
    let text = arguments::text(argument).map_err(Error::Message)?;
    match Compiled::read(&text) {
        None => bytes("--witness", &text, |data| {
            table.decode(program).is_ok_and(|program| program.decode_witnesses(data).is_ok())
        }),
        Some(compiled) => compiled.ok().and_then(|compiled| compiled.witness).ok_or_else(|| {
            Error::of(
                "--witness holds no encoded witness: have simc compile the program with its witness file",
            )
        }),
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

/// Many codes stand for one jet on Bitcoin and for another on Liquid, and nothing in a program says which is meant.
fn warn_if_ambiguous(program: &[u8], table: Table) {
    let other = table.other();
    let Ok(there) = other.decode(program) else { return };
    let difference = match table.decode(program) {
        Ok(here) if here.cmr() == there.cmr() => return,
        Ok(here) => {
            let pairs = here.jets().into_iter().zip(there.jets()).filter(|(a, b)| a.name() != b.name());
            let pairs = Vec::from_iter(pairs.map(|(a, b)| format!("{} is {}", a.name(), b.name())));
            if pairs.is_empty() { "its jets have other roots".into() } else { pairs.join(", ") }
        }
        Err(_) => "it is well formed".into(),
    };
    complain(&format_args!(
        "warning: the program is read with {table:?}'s jets, but also decodes for {other:?}, where {difference}; \
         --compiled-for bitcoin or --compiled-for liquid says which it is, and simc compiles for Liquid"
    ));
}

fn moved(bytes: &[u8], from: Table, chain: Chain) -> Result<Vec<u8>, Error> {
    let to = Table::of(chain);
    let program =
        from.decode(bytes).map_err(|error| Error::of(format_args!("with {from:?}'s jets, {error}")))?;
    let names = |is_wanted: &dyn Fn(&Jet) -> bool| {
        Vec::from_iter(program.jets().into_iter().filter(is_wanted).map(Jet::name)).join(", ")
    };
    let missing = names(&|jet| Jet::named_on(chain, jet.name()).is_none_or(|own| own.arrow() != jet.arrow()));
    if !missing.is_empty() {
        return Err(Error::of(format_args!(
            "the program is for {from:?}, and cannot be moved: {to:?} has no jet of the name and type of {missing}; \
             --network chooses the chain"
        )));
    }
    let moved = Program::on(chain, program.expr().clone()).map_err(Error::of)?;
    if moved.cmr() != program.cmr() {
        complain(&format_args!(
            "the program was moved from {from:?}'s jets onto {to:?}'s; its new cmr is {}",
            moved.cmr()
        ));
    }
    let differing = names(&|jet| DIFFERING_JETS.contains(&jet.name()));
    if !differing.is_empty() {
        complain(&format_args!(
            "warning: these jets compute another value on {to:?}: {differing}; \
             if the program compares one with a constant that was made for {from:?}, its coins cannot be spent"
        ));
    }
    Ok(moved.to_bytes())
}
