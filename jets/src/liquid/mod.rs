//! Liquid's table: the core jets at its own costs, and 103 for Elements transactions.

mod core_rows;
mod native;
mod rows;

use simval_language::JetSpec;
use simval_platform::{OutOfMemory, TryOnce};

use crate::table::{Jets, core_rows, or_abort};

/// The 471 jets of Simplicity on Liquid.
#[inline]
pub fn try_jets() -> Result<&'static Jets, OutOfMemory> {
    static JETS: TryOnce<Jets> = TryOnce::new();
    JETS.get_or_try(|| {
        let core = core_rows().zip(core_rows::PRICES);
        let core =
            core.map(|(row, &(name, cost, cmr))| (JetSpec { name, cost, cmr, ..row.spec }, row.native));
        Jets::new(core.chain(rows::ROWS.iter().map(|row| (row.spec, row.native))))
    })
}

/// The same, outside the validation of a node.
///
/// # Panics
///
/// If the first call cannot have a few dozen kilobytes.
pub fn jets() -> &'static Jets {
    or_abort(try_jets())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_prices_are_in_the_order_of_the_core_rows() {
        assert!(core_rows().map(|row| row.spec.name).eq(core_rows::PRICES.iter().map(|price| price.0)));
    }

    #[test]
    fn every_jet_has_its_own_name_and_fits_the_buffers() {
        crate::table::tests::assert_well_formed(jets(), 471);
    }
}
