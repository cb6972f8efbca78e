//! Many faults come from mixing up the two chains.

use simval_consensus::{Chain, Cmr, Field, ProgramError};
use simval_contracts::Program;

pub(crate) fn name(chain: Chain) -> &'static str {
    if chain == Chain::Bitcoin { "Bitcoin" } else { "Liquid" }
}

/// A chain with the other table of jets and the other taproot tags, if this build has one.
pub(crate) fn other(chain: Chain) -> Option<Chain> {
    match chain {
        #[cfg(feature = "liquid")]
        Chain::Bitcoin => Some(simval_consensus::liquid::mainnet()),
        _ => (chain != Chain::Bitcoin).then_some(Chain::Bitcoin),
    }
}

/// The hint for a program that stops decoding at a jet.
pub(crate) fn unknown_jet_hint(chain: Chain, error: &ProgramError) -> Option<&'static str> {
    let hint = if chain == Chain::Bitcoin {
        "No Bitcoin jet has this code, and on this chain only Bitcoin's jets are supported. SimplicityHL compiles for \
         Liquid: --network liquid reads such a program, and --compiled-for liquid moves it."
    } else {
        "No Liquid jet has this code. If the program is for Bitcoin, --compiled-for bitcoin moves it."
    };
    matches!(error, ProgramError::DataOutOfRange { place } if place.field == Field::JetCode).then_some(hint)
}

/// The other chain, if `cmr` is the root of `program` there: with its bytes as they are, or with the jets of the same names.
pub(crate) fn where_cmr_fits(chain: Chain, program: &[u8], cmr: Cmr) -> Option<Chain> {
    let other = other(chain)?;
    let fits = |program: Result<Program, _>| program.is_ok_and(|program| program.cmr() == cmr);
    let moved = || Program::on(other, Program::decode(chain, program)?.expr().clone());
    (fits(Program::decode(other, program)) || fits(moved())).then_some(other)
}
