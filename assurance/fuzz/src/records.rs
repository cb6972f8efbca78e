//! The command's reader of files.

use bitcoin::Psbt;
use simval_testkit::Case;

use crate::counts::{count, expect};
use crate::within_memory;

/// `bitcoin`'s decoder reserves memory for the counts that it reads, up to a limit of its own.
const MEMORY_MAX: usize = 48 << 20;

/// Reads `bytes` as a file, and counts its records in `group`.
pub fn read(group: &'static str, bytes: &[u8]) {
    expect(group, ["read", "refused"]);
    let [read, refused] = within_memory(MEMORY_MAX, || simval_fuzzing::count_records(bytes));
    (0..read).for_each(|_| count(group, "read"));
    (0..refused).for_each(|_| count(group, "refused"));
}

/// A case of one input as a PSBT.
pub fn final_psbt(mut case: Case) -> Psbt {
    let witness = std::mem::take(&mut case.transaction.input[0].witness);
    let mut psbt = Psbt::from_unsigned_tx(case.transaction).expect("the witness is gone");
    (psbt.inputs[0].final_script_witness, psbt.inputs[0].witness_utxo) = (Some(witness), case.spent.pop());
    psbt
}
