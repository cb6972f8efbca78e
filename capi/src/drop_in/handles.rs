//! What the two opaque pointers of the drop-in point to, on either chain. Neither borrows from the caller.
//!
//! Only C makes the raw structures, and its headers ask for every array to be valid for its length. A copy is `None`
//! if memory runs out or a pointer that is needed is NULL.

use std::cell::{Cell, RefCell};

use bitcoin::taproot::TAPROOT_CONTROL_MAX_NODE_COUNT;
use simval_platform::TryVec;
use simval_primitives::{InputEnv, Outline, TapLeaf, TransactionEnv, TxidSource};

use super::run::FastU32;
use crate::boundary::{contained, slice};
use crate::memory::boxed;

#[repr(C)]
pub(super) struct RawBuffer {
    start: *const u8,
    len: u32,
}

#[repr(C)]
pub(super) struct RawTransaction<'a, Input, Output> {
    txid: Option<&'a [u8; 32]>,
    inputs: *const Input,
    outputs: *const Output,
    input_count: u32,
    output_count: u32,
    version: u32,
    lock_time: u32,
}

#[repr(C)]
pub(super) struct RawTapEnv<'a> {
    control_block: *const u8,
    script: Option<&'a [u8; 32]>,
    path_len: u8,
}

/// The scripts, annexes and proofs of one transaction. They are copied, so that only a program that asks has them hashed.
pub(super) struct Copies(Vec<Vec<u8>>);

impl Copies {
    /// The result is valid only as long as `self`. It must go nowhere but into the environment of the same handle.
    pub(super) fn of(&mut self, buffer: &RawBuffer) -> Option<&'static [u8]> {
        // SAFETY: the header's condition.
        let bytes = unsafe { slice(buffer.start, buffer.len as usize) }?;
        if bytes.is_empty() {
            return Some(&[]);
        }
        self.0.try_push(copy(bytes)?).ok()?;
        // SAFETY: a copy is never changed, its block stays in place when the list grows, and it outlives the environment.
        self.0.last().map(|kept| unsafe { std::slice::from_raw_parts(kept.as_ptr(), kept.len()) })
    }

    /// The outer `None` is a failure.
    pub(super) fn of_annex(&mut self, annex: Option<&RawBuffer>) -> Option<Option<&'static [u8]>> {
        annex.map_or(Some(None), |annex| self.of(annex).map(Some))
    }
}

fn copy(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut copy = Vec::try_with_room(bytes.len()).ok()?;
    copy.extend_from_slice(bytes);
    Some(copy)
}

/// A transaction, with the digests that all threads share.
pub(super) struct TransactionHandle {
    /// Borrows from `_copies`, so it is declared, and dropped, first. It is lent only for shorter times.
    env: TransactionEnv<'static>,
    _copies: Copies,
}

impl TransactionHandle {
    /// `input` and `output` convert what `raw` holds, and `environment` puts that together.
    pub(super) fn new<RawInput, RawOutput, Input, Output>(
        raw: Option<&RawTransaction<RawInput, RawOutput>>,
        input: impl Fn(&RawInput, &mut Copies) -> Option<Input>,
        output: impl Fn(&RawOutput, &mut Copies) -> Option<Output>,
        environment: impl FnOnce(
            Outline<'static>,
            &mut dyn Iterator<Item = Input>,
            &mut dyn Iterator<Item = Output>,
        ) -> Option<TransactionEnv<'static>>,
    ) -> Option<Box<Self>> {
        contained(|| {
            let (raw, copies, is_whole) = (raw?, RefCell::new(Copies(Vec::new())), Cell::new(true));
            // SAFETY: the header's condition.
            let (inputs, outputs) = unsafe {
                (slice(raw.inputs, raw.input_count as usize)?, slice(raw.outputs, raw.output_count as usize)?)
            };
            let outline = Outline {
                version: raw.version,
                lock_time: raw.lock_time,
                txid: TxidSource::Given(*raw.txid?),
                inputs: inputs.len(),
                outputs: outputs.len(),
            };
            let inputs = inputs.iter().map(|raw| input(raw, &mut copies.borrow_mut()));
            let outputs = outputs.iter().map(|raw| output(raw, &mut copies.borrow_mut()));
            let env = environment(
                outline,
                &mut until_failure(inputs, &is_whole),
                &mut until_failure(outputs, &is_whole),
            );
            boxed(Self { env: env.filter(|_| is_whole.get())?, _copies: copies.into_inner() })
        })?
    }

    /// The environment of one input. Its index need not be in range.
    pub(super) fn input<'a>(&'a self, index: FastU32, tap: &'a TapHandle) -> Option<InputEnv<'a>> {
        let leaf = TapLeaf::new(&tap.control_block, &tap.script)?;
        Some(InputEnv::new(&self.env, u32::try_from(index).ok()?, leaf))
    }
}

/// The items before the first that is missing, which clears `is_whole`.
fn until_failure<T>(
    items: impl Iterator<Item = Option<T>>,
    is_whole: &Cell<bool>,
) -> impl Iterator<Item = T> {
    items.map_while(|item| {
        is_whole.set(is_whole.get() && item.is_some());
        item
    })
}

/// A copy of a leaf.
pub(super) struct TapHandle {
    control_block: Vec<u8>,
    script: [u8; 32],
}

impl TapHandle {
    pub(super) fn new(raw: Option<&RawTapEnv>) -> Option<Box<Self>> {
        let raw = raw.filter(|raw| usize::from(raw.path_len) <= TAPROOT_CONTROL_MAX_NODE_COUNT)?;
        // SAFETY: the header's condition.
        let control_block = unsafe { slice(raw.control_block, 33 + 32 * usize::from(raw.path_len)) }?;
        boxed(Self { control_block: copy(control_block)?, script: *raw.script? })
    }
}
