//! The table of Bitcoin's jets: for each, its consensus facts and its native code.

mod arithmetic;
mod bitcoin;
mod curve;
mod logic;
mod row;
mod sha256;
mod shifts;

use std::sync::LazyLock;

use simval_curve::Scalar;
use simval_language::{Cmr, JetId, JetTable};

use self::row::Row;
use crate::{Context, Halt};

/// A jet's code. It takes its input, room for its output, and its surroundings; either slice may be longer than needed.
///
/// Padding in the input may hold anything, and so may padding in the output and the rest of its last word.
pub type Native = fn(&[u64], &mut [u64], &mut Context) -> Result<(), Halt>;

/// No jet's input or output takes more 64-bit words than this.
pub const VALUE_WORDS_MAX: usize = 77;

fn rows() -> impl Iterator<Item = &'static Row> {
    [logic::ROWS, shifts::ROWS, arithmetic::ROWS, sha256::ROWS, curve::ROWS, bitcoin::ROWS]
        .into_iter()
        .flatten()
}

/// The 428 jets of Simplicity on Bitcoin.
pub fn table() -> &'static JetTable {
    static TABLE: LazyLock<JetTable> = LazyLock::new(|| {
        JetTable::new(rows().map(|row| &row.spec))
            .expect("the table takes a few fixed kilobytes, like any start-up allocation")
    });
    &TABLE
}

/// The code of a jet of [`table`].
#[inline]
pub fn native(jet: JetId) -> Native {
    static NATIVES: LazyLock<Vec<Native>> = LazyLock::new(|| rows().map(|row| row.native).collect());
    NATIVES[jet.index()]
}

/// Builds every table that decoding and running would otherwise allocate on first use.
pub fn warm_up() {
    table().ids().for_each(|jet| _ = native(jet));
    Cmr::of_word(0, &[0]);
    simval_curve::generate(Scalar::from_words([0, 0, 0, 1]));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_jet_has_its_own_name_and_fits_the_buffers() {
        let table = table();
        assert_eq!(table.ids().len(), 428);
        assert!(table.ids().all(|id| table.find(table.spec(id).name) == Some(id)));
        let sizes = table
            .ids()
            .flat_map(|id| [table.arrow(id).source, table.arrow(id).target])
            .map(|ty| table.types().size(ty));
        assert_eq!(sizes.map(|size| size.words()).max(), Some(VALUE_WORDS_MAX));
    }
}
