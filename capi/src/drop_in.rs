//! libsimplicity's Bitcoin interface, with its structure layouts, ownership rules and error numbers.

use std::mem::MaybeUninit;
use std::ptr::{NonNull, null_mut};

use bitcoin::hashes::Hash;
use bitcoin::taproot::TAPROOT_ANNEX_PREFIX;
use bitcoin::{Amount, OutPoint, Sequence, Transaction, TxIn, TxOut, Txid, Witness, absolute, transaction};
use simval_bitmachine::Machine;
use simval_jets::Context;
use simval_language::{Amr, Cmr, CostWindow, Failure, ProgramError, Workspace};
use simval_primitives::{InputEnv, ScriptSigs, TapLeaf, TransactionEnv};

use crate::{contained, slice};

/// `SIMPLICITY_ERR_MALLOC`, the one transient error.
const NO_VERDICT: i32 = -1;

/// C's `uint_fast32_t`.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
type FastU32 = usize;
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
type FastU32 = u32;

#[repr(C)]
struct RawBuffer {
    start: *const u8,
    len: u32,
}

#[repr(C)]
struct RawOutput {
    value: u64,
    script: RawBuffer,
}

#[repr(C)]
struct RawInput<'a> {
    annex: Option<&'a RawBuffer>,
    previous_txid: &'a [u8; 32],
    spent: RawOutput,
    script_sig: RawBuffer,
    previous_index: u32,
    sequence: u32,
}

#[repr(C)]
struct RawTransaction<'a> {
    txid: &'a [u8; 32],
    inputs: *const RawInput<'a>,
    outputs: *const RawOutput,
    input_count: u32,
    output_count: u32,
    version: u32,
    lock_time: u32,
}

#[repr(C)]
struct RawTapEnv<'a> {
    control_block: *const u8,
    script: &'a [u8; 32],
    path_len: u8,
}

/// A copy of a transaction, with the digests that all threads share.
struct TransactionHandle {
    /// Borrows from `owned`, which is freed only after it.
    env: TransactionEnv<'static>,
    owned: NonNull<(Transaction, Vec<TxOut>)>,
}

struct TapHandle {
    control_block: Vec<u8>,
    script: [u8; 32],
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_bitcoin_mallocTransaction(raw: &RawTransaction) -> *mut TransactionHandle {
    // SAFETY: libsimplicity's header asks for every buffer to be valid for its length.
    let bytes = |buffer: &RawBuffer| unsafe { slice(buffer.start, buffer.len as usize) }.to_vec();
    // SAFETY: likewise for both arrays.
    let (inputs, outputs) = unsafe {
        (slice(raw.inputs, raw.input_count as usize), slice(raw.outputs, raw.output_count as usize))
    };
    let output = |raw: &RawOutput| TxOut {
        value: Amount::from_sat(raw.value),
        script_pubkey: bytes(&raw.script).into(),
    };
    let input = |raw: &RawInput| TxIn {
        previous_output: OutPoint::new(Txid::from_byte_array(*raw.previous_txid), raw.previous_index),
        script_sig: bytes(&raw.script_sig).into(),
        sequence: Sequence(raw.sequence),
        // The least witness that has this annex.
        witness: raw.annex.map_or_else(Witness::new, |annex| {
            vec![vec![], [vec![TAPROOT_ANNEX_PREFIX], bytes(annex)].concat()].into()
        }),
    };
    let copy = || {
        let transaction = Transaction {
            version: transaction::Version(raw.version.cast_signed()),
            lock_time: absolute::LockTime::from_consensus(raw.lock_time),
            input: inputs.iter().map(input).collect(),
            output: outputs.iter().map(output).collect(),
        };
        let owned = NonNull::from(Box::leak(Box::new((
            transaction,
            Vec::from_iter(inputs.iter().map(|raw| output(&raw.spent))),
        ))));
        // SAFETY: the block was just made, is never changed, and outlives the environment.
        let (transaction, spent) = unsafe { owned.as_ref() };
        Box::into_raw(Box::new(TransactionHandle {
            env: TransactionEnv::new(transaction, spent, ScriptSigs::Real).with_txid(*raw.txid),
            owned,
        }))
    };
    contained(copy).unwrap_or(null_mut())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_bitcoin_freeTransaction(handle: Option<Box<TransactionHandle>>) {
    if let Some(owned) = handle.map(|handle| handle.owned) {
        // SAFETY: the block came from a box, and the handle that borrowed from it has just been dropped.
        drop(unsafe { Box::from_raw(owned.as_ptr()) });
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_bitcoin_mallocTapEnv(raw: &RawTapEnv) -> Option<Box<TapHandle>> {
    // SAFETY: libsimplicity's header asks for a control block of this length.
    let control_block = unsafe { slice(raw.control_block, 33 + 32 * usize::from(raw.path_len)) };
    contained(|| Box::new(TapHandle { control_block: control_block.to_vec(), script: *raw.script }))
}

#[unsafe(no_mangle)]
extern "C" fn simplicity_bitcoin_freeTapEnv(_handle: Option<Box<TapHandle>>) {}

fn code(failure: impl Into<Failure<ProgramError>>) -> i32 {
    number(failure.into().map(|error| error.code()))
}

fn number(failure: Failure<i32>) -> i32 {
    if let Failure::Invalid(code) = failure { code } else { NO_VERDICT }
}

/// Stores the error's number, and returns whether a verdict was reached.
fn conclude(error: &mut MaybeUninit<i32>, work: impl FnOnce() -> Result<(), i32>) -> bool {
    *error.write(contained(work).map_or(NO_VERDICT, |outcome| outcome.err().unwrap_or(0))) != NO_VERDICT
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_bitcoin_execSimplicity(
    error: &mut MaybeUninit<i32>,
    ihr: Option<&mut MaybeUninit<[u8; 32]>>,
    transaction: &TransactionHandle,
    index: FastU32,
    tap: &TapHandle,
    min_cost: i64,
    budget: i64,
    amr: Option<&[u8; 32]>,
    program: *const u8,
    program_len: usize,
    witness: *const u8,
    witness_len: usize,
) -> bool {
    // SAFETY: libsimplicity's header asks for both to be valid for their lengths.
    let (program, witness) = unsafe { (slice(program, program_len), slice(witness, witness_len)) };
    conclude(error, || {
        let mut workspace = Workspace::default();
        let decoded = workspace
            .decode(program, simval_jets::table())
            .map_err(code)?
            .match_commitment(Cmr::from_bytes(tap.script))
            .map_err(code)?;
        let mut shared = decoded
            .infer_types()
            .and_then(|typed| typed.read_witness(witness)?.check_sharing())
            .map_err(code)?;
        if let Some(ihr) = ihr {
            ihr.write(shared.compute_ihr().map_err(code)?.to_bytes());
        }
        if let Some(expected) = amr.copied().map(Amr::from_bytes) {
            let computed = shared.compute_amr().map_err(code)?;
            if computed != expected {
                return Err(code(ProgramError::Amr { computed, expected }));
            }
        }
        let [floor, budget] = [min_cost, budget].map(|weight| weight.max(0).cast_unsigned());
        let bounded = shared.check_bounds(CostWindow::from_weight_units(floor, budget)).map_err(code)?;
        let leaf = TapLeaf::new(&tap.control_block, &tap.script).ok_or(NO_VERDICT)?;
        let env = InputEnv::new(&transaction.env, index as _, leaf);
        Machine::default()
            .run(&bounded, &mut Context::new(&env))
            .map_err(|failure| number(failure.map(|error| error.code())))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_bitcoin_computeCmr(
    error: &mut MaybeUninit<i32>,
    cmr: &mut MaybeUninit<[u8; 32]>,
    program: *const u8,
    program_len: usize,
) -> bool {
    // SAFETY: libsimplicity's header asks for the program to be valid for its length.
    let program = unsafe { slice(program, program_len) };
    conclude(error, || {
        Workspace::default()
            .decode(program, simval_jets::table())
            .map(|decoded| _ = cmr.write(decoded.cmr().to_bytes()))
            .map_err(code)
    })
}
