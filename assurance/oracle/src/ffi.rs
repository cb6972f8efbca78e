//! The calls into `bitcoin.c` and `elements.c`.

#![allow(unsafe_code)]

use std::ffi::c_void;

use bitcoin::hashes::Hash;
use bitcoin::{Transaction, TxOut};

use crate::answer::{Findings, Stage};
use crate::raw::Raw;
use crate::taproot::{Network, is_control_size};

#[repr(C)]
struct Slice(*const u8, usize);

impl From<&[u8]> for Slice {
    fn from(bytes: &[u8]) -> Self {
        Self(bytes.as_ptr(), bytes.len())
    }
}

#[repr(C)]
struct OutputView(u64, Slice);

#[repr(C)]
struct InputView {
    txid: *const u8,
    vout: u32,
    sequence: u32,
    script_sig: Slice,
    annex: Slice,
    spent: OutputView,
}

#[repr(C)]
struct SpendView {
    transaction: *const c_void,
    index: u32,
    control_block: Slice,
    script: *const u8,
    genesis: *const u8,
}

type Stages =
    unsafe extern "C" fn(&mut Findings, Slice, Slice, Option<&SpendView>, u32, u32, Stage, bool) -> i32;
type Jet = unsafe extern "C" fn(*mut u64, usize, *mut u64, usize, Slice, &SpendView) -> bool;

/// Declares the two functions of `stages.inc` for each chain.
macro_rules! declare {
    ($($stages:ident $jet:ident),*) => {$(
        unsafe extern "C" {
            fn $stages(found: &mut Findings, program: Slice, witness: Slice, spend: Option<&SpendView>,
                floor: u32, budget: u32, last: Stage, report: bool) -> i32;
            fn $jet(output: *mut u64, output_bits: usize, input: *mut u64, input_bits: usize,
                code: Slice, spend: &SpendView) -> bool;
        }
    )*};
}
declare!(oracle_bitcoin_stages oracle_bitcoin_jet, oracle_elements_stages oracle_elements_jet);

fn functions(network: Network) -> (Stages, Jet) {
    match network {
        Network::Bitcoin => (oracle_bitcoin_stages, oracle_bitcoin_jet),
        Network::Liquid => (oracle_elements_stages, oracle_elements_jet),
    }
}

unsafe extern "C" {
    fn oracle_transaction(
        txid: *const u8,
        version: u32,
        lock_time: u32,
        inputs: *const InputView,
        input_count: u32,
        outputs: *const OutputView,
        output_count: u32,
    ) -> *mut c_void;
    fn rustsimplicity_0_8_elements_mallocTransaction(raw: *const c_void) -> *mut c_void;
    fn oracle_elements_exec(program: Slice, witness: Slice, spend: &SpendView, budget: i64) -> i32;
    fn free(block: *mut c_void);
}

/// libsimplicity's copy of a transaction.
pub(crate) struct Handle {
    pointer: *mut c_void,
    network: Network,
    /// Only Elements has a use for it.
    genesis: [u8; 32],
}

/// An input and its leaf.
pub(crate) struct Leaf<'a> {
    pub(crate) transaction: &'a Handle,
    pub(crate) index: usize,
    pub(crate) control_block: &'a [u8],
    pub(crate) script: &'a [u8; 32],
}

impl Leaf<'_> {
    fn view(&self) -> SpendView {
        assert!(is_control_size(self.control_block.len()));
        SpendView {
            transaction: self.transaction.pointer,
            index: self.index as u32,
            control_block: self.control_block.into(),
            script: self.script.as_ptr(),
            genesis: self.transaction.genesis.as_ptr(),
        }
    }
}

impl Handle {
    pub(crate) fn liquid(genesis: [u8; 32], raw: &Raw) -> Self {
        // SAFETY: `raw` borrows all that it points to, and the call copies what it keeps.
        let pointer = unsafe { rustsimplicity_0_8_elements_mallocTransaction(raw.as_ptr()) };
        assert!(!pointer.is_null(), "libsimplicity has no memory");
        Self { pointer, network: Network::Liquid, genesis }
    }

    pub(crate) fn bitcoin(transaction: &Transaction, spent: &[TxOut]) -> Self {
        let output =
            |output: &TxOut| OutputView(output.value.to_sat(), output.script_pubkey.as_bytes().into());
        let inputs: Vec<_> = std::iter::zip(&transaction.input, spent)
            .map(|(input, spent)| InputView {
                txid: input.previous_output.txid.as_byte_array().as_ptr(),
                vout: input.previous_output.vout,
                sequence: input.sequence.0,
                script_sig: input.script_sig.as_bytes().into(),
                annex: input
                    .witness
                    .taproot_annex()
                    .map_or(Slice(std::ptr::null(), 0), |annex| annex[1..].into()),
                spent: output(spent),
            })
            .collect();
        let outputs: Vec<_> = transaction.output.iter().map(output).collect();
        let (txid, version, lock_time) = (
            transaction.compute_txid(),
            transaction.version.0 as u32,
            transaction.lock_time.to_consensus_u32(),
        );
        // SAFETY: every view points into data that outlives the call, which copies what it keeps.
        let pointer = unsafe {
            oracle_transaction(
                txid.as_byte_array().as_ptr(),
                version,
                lock_time,
                inputs.as_ptr(),
                inputs.len() as u32,
                outputs.as_ptr(),
                outputs.len() as u32,
            )
        };
        Self { pointer, network: Network::Bitcoin, genesis: [0; 32] }
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        // SAFETY: the handle is one block from `malloc`, and nothing else owns it.
        unsafe { free(self.pointer) }
    }
}

/// `window` is the floor and the budget, in weight units and capped.
pub(crate) fn stages(
    network: Network,
    program: &[u8],
    witness: &[u8],
    spend: Option<(&Leaf, [u32; 2])>,
    last: Stage,
    report: bool,
) -> (i32, Findings) {
    assert!(spend.map_or(last != Stage::Run, |(leaf, _)| leaf.transaction.network == network));
    let (view, [floor, budget]) =
        (spend.map(|(leaf, _)| leaf.view()), spend.map_or([0; 2], |(_, window)| window));
    let mut found = Findings::default();
    // SAFETY: the slices are live, the control block has a valid length, and a run has its spend.
    (
        unsafe {
            functions(network).0(
                &mut found,
                program.into(),
                witness.into(),
                view.as_ref(),
                floor,
                budget,
                last,
                report,
            )
        },
        found,
    )
}

/// The result of `execSimplicity` on Elements, called as the node calls it.
pub(crate) fn exec(program: &[u8], witness: &[u8], leaf: &Leaf, budget: u64) -> i32 {
    assert_eq!(leaf.transaction.network, Network::Liquid);
    // SAFETY: the slices are live, the control block has a valid length, and the handle is of this chain.
    unsafe { oracle_elements_exec(program.into(), witness.into(), &leaf.view(), budget as i64) }
}

/// Both values have room for the largest of any jet, whatever the caller says of this one.
pub(crate) fn jet(code: &[u8], input: &[bool], output_bits: usize, leaf: &Leaf) -> Option<Vec<bool>> {
    const ROOM: usize = 128;
    assert!(input.len().max(output_bits) <= 64 * ROOM);
    let (mut given, mut result) = ([0u64; 3 * ROOM], [0u64; 3 * ROOM]);
    for (place, &bit) in input.iter().rev().enumerate() {
        given[ROOM + place / 64] |= u64::from(bit) << (place % 64);
    }
    // SAFETY: a jet moves at most `ROOM` words down from the end of its frame, which stays inside each array.
    let succeeded = unsafe {
        functions(leaf.transaction.network).1(
            result.as_mut_ptr().add(ROOM),
            output_bits,
            given.as_mut_ptr().add(ROOM),
            input.len(),
            code.into(),
            &leaf.view(),
        )
    };
    succeeded.then(|| {
        (0..output_bits).rev().map(|place| result[ROOM + place / 64] >> (place % 64) & 1 == 1).collect()
    })
}
