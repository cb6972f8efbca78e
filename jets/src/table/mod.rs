//! A chain's jets, and the rows of the core jets, which every chain has. The rows hold Bitcoin's costs and CMRs.

mod arithmetic;
mod curve;
mod logic;
pub(crate) mod row;
mod sha256;
mod shifts;
mod timelocks;

use std::ops::Deref;

use simval_language::{Arrow, Cells, JetId, JetSpec, JetTable};
use simval_platform::{OutOfMemory, TryVec};

use self::row::Row;
use crate::{Context, Halt};

/// A jet's code. It takes its input, room for its output, and its surroundings; either slice may be longer than needed.
///
/// Padding in the input may hold anything, and so may padding in the output and the rest of its last word.
pub type Native = fn(&[u64], &mut [u64], &mut Context) -> Result<(), Halt>;

/// No jet's input or output takes more 64-bit words than this.
pub const VALUE_WORDS_MAX: usize = 77;

/// A chain's table of jets, with the code of each. A core jet has the same id on every chain.
pub struct Jets {
    table: JetTable,
    calls: Vec<Call>,
}

/// All that a machine needs to call a jet.
#[derive(Clone, Copy)]
pub struct Call {
    /// Its code, which must be called with a [`Context`] of its chain.
    pub native: Native,
    /// The size of its input.
    pub input: Cells,
    /// The size of its output.
    pub output: Cells,
}

impl Jets {
    pub(crate) fn new(rows: impl Iterator<Item = (JetSpec, Native)> + Clone) -> Result<Self, OutOfMemory> {
        let table = JetTable::new(rows.clone().map(|(spec, _)| spec))?;
        let call = |(jet, (_, native))| {
            let Arrow { source, target } = table.arrow(jet);
            Call { native, input: table.types().size(source), output: table.types().size(target) }
        };
        Ok(Self { calls: Vec::try_collect(table.ids().zip(rows).map(call))?, table })
    }

    /// The call of each jet, by the index of its id.
    #[inline]
    pub fn calls(&self) -> &[Call] {
        &self.calls
    }

    /// The code of a jet. It must be called with a [`Context`] of this chain.
    #[inline]
    pub fn native(&self, jet: JetId) -> Native {
        self.calls[jet.index()].native
    }
}

impl Deref for Jets {
    type Target = JetTable;

    #[inline]
    fn deref(&self) -> &JetTable {
        &self.table
    }
}

pub(crate) fn core_rows() -> impl Iterator<Item = &'static Row> + Clone {
    [logic::ROWS, shifts::ROWS, arithmetic::ROWS, sha256::ROWS, curve::ROWS, timelocks::ROWS]
        .into_iter()
        .flatten()
}

pub(crate) fn or_abort(jets: Result<&'static Jets, OutOfMemory>) -> &'static Jets {
    jets.expect("the table takes a few fixed kilobytes, like any start-up allocation")
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    pub(crate) fn assert_well_formed(table: &Jets, len: usize) {
        assert_eq!(table.ids().len(), len);
        assert!(table.ids().all(|id| table.find(table.spec(id).name) == Some(id)));
        let sizes = table
            .ids()
            .flat_map(|id| [table.arrow(id).source, table.arrow(id).target])
            .map(|ty| table.types().size(ty));
        assert_eq!(sizes.map(|size| size.words()).max(), Some(VALUE_WORDS_MAX));
    }

    #[test]
    fn every_jet_has_its_own_name_and_fits_the_buffers() {
        assert_well_formed(crate::bitcoin::jets(), 428);
    }
}
