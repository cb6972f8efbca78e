//! `simplicity_bitcoin_*`, and the structures of libsimplicity's `bitcoin/env.h`.

use std::mem::MaybeUninit;
use std::ptr::NonNull;

use simval_platform::Digest;
use simval_primitives::bitcoin::{Env, Output};
use simval_primitives::{SeenInput, TransactionEnv};

use super::handles::{Copies, RawBuffer, RawTapEnv, RawTransaction, TapHandle, TransactionHandle};
use super::run::{ErrorNumber, Execution, FastU32, compute_cmr};

#[repr(C)]
struct RawOutput {
    value: u64,
    script: RawBuffer,
}

#[repr(C)]
struct RawInput<'a> {
    annex: Option<&'a RawBuffer>,
    previous_txid: Option<&'a [u8; 32]>,
    spent: RawOutput,
    script_sig: RawBuffer,
    previous_index: u32,
    sequence: u32,
}

impl RawOutput {
    fn copy(&self, copies: &mut Copies) -> Option<Output<'static>> {
        Some(Output { value: self.value, script: copies.of(&self.script)? })
    }
}

impl RawInput<'_> {
    fn copy(&self, copies: &mut Copies) -> Option<(SeenInput<'static>, Output<'static>)> {
        let input = SeenInput {
            previous_txid: Digest::from_bytes(self.previous_txid?),
            previous_index: self.previous_index,
            sequence: self.sequence,
            script_sig: copies.of(&self.script_sig)?,
            annex: copies.of_annex(self.annex)?,
        };
        Some((input, self.spent.copy(copies)?))
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_bitcoin_mallocTransaction(
    raw: Option<&RawTransaction<RawInput, RawOutput>>,
) -> Option<Box<TransactionHandle>> {
    TransactionHandle::new(raw, RawInput::copy, RawOutput::copy, |outline, inputs, outputs| {
        Env::new(outline, inputs, outputs).ok().map(TransactionEnv::Bitcoin)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_bitcoin_freeTransaction(_handle: Option<Box<TransactionHandle>>) {}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_bitcoin_mallocTapEnv(raw: Option<&RawTapEnv>) -> Option<Box<TapHandle>> {
    TapHandle::new(raw)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_bitcoin_freeTapEnv(_handle: Option<Box<TapHandle>>) {}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_bitcoin_execSimplicity(
    error: Option<&mut MaybeUninit<ErrorNumber>>,
    ihr: Option<NonNull<[u8; 32]>>,
    transaction: Option<&TransactionHandle>,
    index: FastU32,
    tap: Option<&TapHandle>,
    min_cost: i64,
    budget: i64,
    amr: *const [u8; 32],
    program: *const u8,
    program_len: usize,
    witness: *const u8,
    witness_len: usize,
) -> bool {
    let env = transaction.and_then(|transaction| transaction.input(index, tap?));
    let (program, witness) = ((program, program_len), (witness, witness_len));
    // SAFETY: the header's conditions are the same.
    unsafe { Execution { ihr, min_cost, budget, amr, program, witness }.run(error, env) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_bitcoin_computeCmr(
    error: Option<&mut MaybeUninit<ErrorNumber>>,
    cmr: Option<NonNull<[u8; 32]>>,
    program: *const u8,
    program_len: usize,
) -> bool {
    // SAFETY: the header's conditions are the same.
    unsafe { compute_cmr(simval_jets::bitcoin::try_jets, error, cmr, program, program_len) }
}
