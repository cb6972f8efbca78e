//! The structures of libsimplicity's `bitcoin/env.h`, and their copies as `bitcoin`'s types.
//!
//! Only C makes these values, and its header asks for every array to be valid for its length.
//! A copy is `None` if memory runs out or a pointer that is needed is NULL.

use bitcoin::hashes::Hash;
use bitcoin::taproot::{TAPROOT_ANNEX_PREFIX, TAPROOT_CONTROL_MAX_NODE_COUNT};
use bitcoin::{Amount, OutPoint, ScriptBuf, Sequence, Transaction, TxIn, TxOut, Txid, Witness};
use bitcoin::{absolute, transaction};

use crate::boundary::slice;
use crate::memory::{concat, map, with_room};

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
    previous_txid: Option<&'a [u8; 32]>,
    spent: RawOutput,
    script_sig: RawBuffer,
    previous_index: u32,
    sequence: u32,
}

#[repr(C)]
pub(super) struct RawTransaction<'a> {
    pub(super) txid: Option<&'a [u8; 32]>,
    inputs: *const RawInput<'a>,
    outputs: *const RawOutput,
    input_count: u32,
    output_count: u32,
    version: u32,
    lock_time: u32,
}

#[repr(C)]
pub(super) struct RawTapEnv<'a> {
    control_block: *const u8,
    pub(super) script: Option<&'a [u8; 32]>,
    path_len: u8,
}

impl RawBuffer {
    fn bytes(&self) -> Option<&[u8]> {
        // SAFETY: the header's condition.
        unsafe { slice(self.start, self.len as usize) }
    }

    fn to_script(&self) -> Option<ScriptBuf> {
        concat(&[self.bytes()?]).map(ScriptBuf::from)
    }

    /// The least witness that has this annex, which libsimplicity takes without its prefix.
    fn to_annex_witness(&self) -> Option<Witness> {
        /// More than `Witness` adds to two items.
        const FRAMING_BYTES: usize = 32;
        let annex = concat(&[&[TAPROOT_ANNEX_PREFIX], self.bytes()?])?;
        with_room(annex.len() + FRAMING_BYTES, || Witness::from_slice(&[&[][..], &annex]))
    }
}

impl RawOutput {
    fn copy(&self) -> Option<TxOut> {
        Some(TxOut { value: Amount::from_sat(self.value), script_pubkey: self.script.to_script()? })
    }
}

impl RawInput<'_> {
    fn copy(&self) -> Option<TxIn> {
        Some(TxIn {
            previous_output: OutPoint::new(Txid::from_byte_array(*self.previous_txid?), self.previous_index),
            script_sig: self.script_sig.to_script()?,
            sequence: Sequence(self.sequence),
            witness: self.annex.map_or(Some(Witness::new()), RawBuffer::to_annex_witness)?,
        })
    }
}

impl RawTransaction<'_> {
    /// The transaction, and the outputs that it spends.
    pub(super) fn copy(&self) -> Option<(Transaction, Vec<TxOut>)> {
        // SAFETY: the header's condition.
        let inputs = unsafe { slice(self.inputs, self.input_count as usize) }?;
        // SAFETY: likewise.
        let outputs = unsafe { slice(self.outputs, self.output_count as usize) }?;
        let transaction = Transaction {
            version: transaction::Version(self.version.cast_signed()),
            lock_time: absolute::LockTime::from_consensus(self.lock_time),
            input: map(inputs, RawInput::copy)?,
            output: map(outputs, RawOutput::copy)?,
        };
        Some((transaction, map(inputs, |input| input.spent.copy())?))
    }
}

impl RawTapEnv<'_> {
    pub(super) fn copy_control_block(&self) -> Option<Vec<u8>> {
        let path_len =
            Some(usize::from(self.path_len)).filter(|&len| len <= TAPROOT_CONTROL_MAX_NODE_COUNT)?;
        // SAFETY: the header's condition.
        concat(&[unsafe { slice(self.control_block, 33 + 32 * path_len) }?])
    }
}
