//! The choice between the two chains' jets.

use simval_jets::Jets;
use simval_oracle::{Findings, Stage};

/// Whose jets a program uses. Its methods are the kit's free functions of the same names, which mean Bitcoin's.
///
/// A program of core jets alone has the same bytes under both, but another cost and another CMR.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Table {
    #[default]
    Bitcoin,
    Liquid,
}

impl Table {
    /// The table itself.
    pub fn jets(self) -> &'static Jets {
        match self {
            Self::Bitcoin => simval_jets::bitcoin::jets(),
            Self::Liquid => simval_jets::liquid::jets(),
        }
    }

    /// What the oracle makes of a bare program, up to the stage `last`. `report` adds the AMR and the bounds.
    pub fn analyse(self, code: &[u8], witness: &[u8], last: Stage, report: bool) -> (&'static str, Findings) {
        match self {
            Self::Bitcoin => simval_oracle::analyse(code, witness, last, report),
            Self::Liquid => simval_oracle::liquid::analyse(code, witness, last, report),
        }
    }
}
