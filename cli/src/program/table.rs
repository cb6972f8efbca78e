//! The two tables of jets: which one a program was written with, and its move onto the other.

use simval_consensus::{Chain, liquid};
use simval_contracts::Program;
use simval_contracts::reference::Jet;

use crate::input::compiled::Compiled;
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

/// A table of jets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Table {
    Bitcoin,
    #[value(alias = "elements")]
    Liquid,
}

impl Table {
    pub(super) fn of(chain: Chain) -> Self {
        if chain == Chain::Bitcoin { Self::Bitcoin } else { Self::Liquid }
    }

    fn other(self) -> Self {
        if self == Self::Bitcoin { Self::Liquid } else { Self::Bitcoin }
    }

    pub(super) fn decode(self, program: &[u8]) -> Result<Program, simval_contracts::Error> {
        Program::decode(self.chain(), program)
    }

    pub(super) fn chain(self) -> Chain {
        if self == Self::Bitcoin { Chain::Bitcoin } else { liquid::mainnet() }
    }
}

/// The CMR that a compiler states tells whose jets it wrote. Without one, they are Liquid's.
pub(super) fn table_of(compiled: &Compiled, said: Option<Table>) -> Result<Table, Error> {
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

/// Many codes stand for one jet on Bitcoin and for another on Liquid, and nothing in a program says which is meant.
pub(super) fn warn_if_ambiguous(program: &[u8], table: Table) {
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

pub(super) fn moved(bytes: &[u8], from: Table, chain: Chain) -> Result<Vec<u8>, Error> {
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
