//! What only Liquid and the other Elements chains have: their jets and their addresses.

mod address;

pub use simval_consensus::liquid::{mainnet, testnet, with_genesis};
use simval_reference::{Combinator, Jet};

pub use self::address::{address, script_of};
use crate::{Error, Expr};

/// Liquid's jet of this name, for a program made with [`Program::on`](crate::Program::on).
///
/// # Errors
///
/// If there is none.
#[track_caller]
pub fn jet(name: &str) -> Result<Expr, Error> {
    let jet = Jet::named_on(mainnet(), name).ok_or_else(|| Error::UnknownJet { name: name.into() })?;
    Ok(Expr::new(Combinator::Jet(jet)))
}
