//! The structures in which an Elements node hands a transaction to libsimplicity.

use std::borrow::Cow;
use std::ffi::c_void;
use std::marker::PhantomData;
use std::ptr::null;

use bitcoin::hashes::Hash;

use crate::elements::{Field, Transaction, TxOut};

#[repr(C)]
struct Buffer(*const u8, u32);

fn buffer(bytes: &[u8]) -> Buffer {
    Buffer(bytes.as_ptr(), bytes.len() as u32)
}

/// The library reads as many bytes as the first one promises.
fn field(field: &Field, explicit_len: usize) -> *const u8 {
    if field.is_null() {
        return null();
    }
    assert_eq!(field.0.len(), 1 + if field.0[0] == 1 { explicit_len } else { 32 });
    field.0.as_ptr()
}

#[repr(C)]
struct Output {
    asset_value_nonce: [*const u8; 3],
    script_surjection_range: [Buffer; 3],
}

#[repr(C)]
struct Input {
    annex: *const Buffer,
    txid: *const u8,
    pegin: *const u8,
    issuance: [*const u8; 4],
    issuance_proofs: [Buffer; 2],
    asset_value: [*const u8; 2],
    script: Buffer,
    script_sig: Buffer,
    vout: u32,
    sequence: u32,
}

#[repr(C)]
struct Top {
    txid: *const u8,
    inputs: *const Input,
    outputs: *const Output,
    counts: [u32; 2],
    version: u32,
    lock_time: u32,
}

/// A `rawElementsTransaction`, filled in as the node does it.
pub(crate) struct Raw<'a> {
    top: Top,
    pub(crate) spent: Vec<Cow<'a, TxOut>>,
    _pointed_to: (Vec<u8>, Vec<Option<Buffer>>, Vec<Input>, Vec<Output>),
    _transaction: PhantomData<&'a Transaction>,
}

impl<'a> Raw<'a> {
    pub(crate) fn new(transaction: &'a Transaction, spent: &'a [TxOut]) -> Self {
        assert_eq!(transaction.inputs.len(), spent.len());
        let spent: Vec<_> = std::iter::zip(&transaction.inputs, spent)
            .map(|(input, spent)| match input.is_pegin {
                true => Cow::Owned(input.pegged_in().expect("the pegin witness is well formed")),
                false => Cow::Borrowed(spent),
            })
            .collect();
        let annexes: Vec<_> =
            transaction.inputs.iter().map(|input| Some(buffer(&input.annex()?[1..]))).collect();
        let inputs: Vec<_> = (transaction.inputs.iter().zip(&spent).zip(&annexes))
            .map(|((input, spent), annex)| Input {
                annex: annex.as_ref().map_or(null(), std::ptr::from_ref),
                txid: input.txid.as_ptr(),
                pegin: if input.is_pegin { input.pegin_witness[2].as_ptr() } else { null() },
                issuance: input.issuance.as_ref().map_or([null(); 4], |issuance| {
                    let [asset, token] = issuance.amounts.each_ref().map(|amount| field(amount, 8));
                    [issuance.blinding_nonce.as_ptr(), issuance.entropy.as_ptr(), asset, token]
                }),
                issuance_proofs: input.issuance_proofs.each_ref().map(|proof| buffer(proof)),
                asset_value: [field(&spent.asset, 32), field(&spent.value, 8)],
                script: buffer(&spent.script),
                // The node never fills it in.
                script_sig: Buffer(null(), 0),
                vout: input.vout,
                sequence: input.sequence,
            })
            .collect();
        let outputs: Vec<_> = (transaction.outputs.iter())
            .map(|output| Output {
                asset_value_nonce: [
                    field(&output.asset, 32),
                    field(&output.value, 8),
                    field(&output.nonce, 32),
                ],
                script_surjection_range: [&output.script, &output.surjection_proof, &output.range_proof]
                    .map(|bytes| buffer(bytes)),
            })
            .collect();
        let txid = transaction.txid().to_byte_array().to_vec();
        let top = Top {
            txid: txid.as_ptr(),
            inputs: inputs.as_ptr(),
            outputs: outputs.as_ptr(),
            counts: [inputs.len() as u32, outputs.len() as u32],
            version: transaction.version,
            lock_time: transaction.lock_time,
        };
        Self { top, spent, _pointed_to: (txid, annexes, inputs, outputs), _transaction: PhantomData }
    }

    /// What `mallocTransaction` takes. It is good while `self` is borrowed.
    pub(crate) fn as_ptr(&self) -> *const c_void {
        std::ptr::from_ref(&self.top).cast()
    }
}
