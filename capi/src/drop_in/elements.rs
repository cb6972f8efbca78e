//! `simplicity_elements_*`, and the structures of libsimplicity's `elements/env.h`, as Elements 23.3.1 and later have them.
//!
//! Like libsimplicity, it takes some fields that no parser lets through, and it hashes the scriptSigs that it is given.

use std::mem::MaybeUninit;
use std::ptr::NonNull;

use simval_platform::Digest;
use simval_primitives::TransactionEnv;
use simval_primitives::liquid::{Confidential, Env, Issuance, Output, SeenInput, Value};

use super::handles::{Copies, RawBuffer, RawTapEnv, RawTransaction, TapHandle, TransactionHandle};
use super::run::{ErrorNumber, Execution, FastU32, compute_cmr};

/// The first byte of an asset, a value or a nonce, or NULL for a null one.
#[repr(transparent)]
struct RawField(Option<NonNull<u8>>);

#[repr(C)]
struct RawOutput {
    asset: RawField,
    value: RawField,
    nonce: RawField,
    script: RawBuffer,
    surjection_proof: RawBuffer,
    range_proof: RawBuffer,
}

#[repr(C)]
struct RawIssuance {
    // Without an amount there is no issuance, and these two may point anywhere.
    blinding_nonce: *const [u8; 32],
    entropy_field: *const [u8; 32],
    asset_amount: RawField,
    token_amount: RawField,
    asset_proof: RawBuffer,
    token_proof: RawBuffer,
}

#[repr(C)]
struct RawSpent {
    asset: RawField,
    value: RawField,
    script: RawBuffer,
}

#[repr(C)]
struct RawInput<'a> {
    annex: Option<&'a RawBuffer>,
    previous_txid: Option<&'a [u8; 32]>,
    pegin: Option<&'a [u8; 32]>,
    issuance: RawIssuance,
    spent: RawSpent,
    script_sig: RawBuffer,
    previous_index: u32,
    sequence: u32,
}

impl RawField {
    /// Any first byte but 1 starts a commitment. `LEN` is the length of an explicit field behind that byte.
    fn read<T, const LEN: usize, const PREFIX: u8>(
        &self,
        explicit: impl FnOnce([u8; LEN]) -> T,
    ) -> Option<Confidential<T, PREFIX>> {
        let first = self.0?;
        // SAFETY: the header asks for as many bytes as the first one announces.
        Some(unsafe {
            match first.read() {
                1 => Confidential::Explicit(explicit(first.add(1).cast().read())),
                byte => {
                    let x = Digest::from_bytes(first.add(1).cast().as_ref());
                    Confidential::Commitment { low_bit: byte & 1 == 1, x }
                }
            }
        })
    }

    fn digest<const PREFIX: u8>(&self) -> Option<Confidential<Digest, PREFIX>> {
        self.read(|bytes| Digest::from_bytes(&bytes))
    }

    fn value(&self) -> Option<Value> {
        self.read(u64::from_be_bytes)
    }
}

/// An output without a nonce or proofs. A null value is zero.
fn bare_output(asset: &RawField, value: &RawField, script: &'static [u8]) -> Output<'static> {
    let value = value.value().unwrap_or(Value::Explicit(0));
    Output { asset: asset.digest(), value, nonce: None, script, surjection_proof: &[], range_proof: &[] }
}

/// A proof is not even read unless its field is a commitment.
fn copy_proof<T, const PREFIX: u8>(
    field: Option<Confidential<T, PREFIX>>,
    proof: &RawBuffer,
    copies: &mut Copies,
) -> Option<&'static [u8]> {
    if field.is_some_and(|field| field.is_commitment()) { copies.of(proof) } else { Some(&[]) }
}

impl RawOutput {
    fn copy(&self, copies: &mut Copies) -> Option<Output<'static>> {
        let bare = bare_output(&self.asset, &self.value, copies.of(&self.script)?);
        Some(Output {
            nonce: self.nonce.digest(),
            surjection_proof: copy_proof(bare.asset, &self.surjection_proof, copies)?,
            range_proof: copy_proof(Some(bare.value), &self.range_proof, copies)?,
            ..bare
        })
    }
}

impl RawInput<'_> {
    fn copy(&self, copies: &mut Copies) -> Option<SeenInput<'static>> {
        let raw = &self.issuance;
        let (asset_amount, token_amount) = (raw.asset_amount.value(), raw.token_amount.value());
        let mut issuance = None;
        if asset_amount.or(token_amount).is_some() {
            // SAFETY: the header asks for 32 bytes each where there is an issuance.
            let [blinding_nonce, entropy_field] =
                unsafe { [raw.blinding_nonce.as_ref()?, raw.entropy_field.as_ref()?] }
                    .map(Digest::from_bytes);
            issuance = Some(Issuance { blinding_nonce, entropy_field, asset_amount, token_amount });
        }
        let seen_token_amount = issuance.map(|issuance| issuance.seen_token_amount());
        Some(SeenInput {
            common: simval_primitives::SeenInput {
                previous_txid: Digest::from_bytes(self.previous_txid?),
                previous_index: self.previous_index,
                sequence: self.sequence,
                script_sig: copies.of(&self.script_sig)?,
                annex: copies.of_annex(self.annex)?,
            },
            pegin: self.pegin.map(Digest::from_bytes),
            issuance,
            issuance_proofs: [
                copy_proof(asset_amount, &raw.asset_proof, copies)?,
                copy_proof(seen_token_amount, &raw.token_proof, copies)?,
            ],
            spent: bare_output(&self.spent.asset, &self.spent.value, copies.of(&self.spent.script)?),
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_elements_mallocTransaction(
    raw: Option<&RawTransaction<RawInput, RawOutput>>,
) -> Option<Box<TransactionHandle>> {
    TransactionHandle::new(raw, RawInput::copy, RawOutput::copy, |outline, inputs, outputs| {
        // Each run names its own chain.
        Env::new(Digest::ZERO, outline, inputs, outputs).ok().map(TransactionEnv::Liquid)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_elements_freeTransaction(_handle: Option<Box<TransactionHandle>>) {}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_elements_mallocTapEnv(raw: Option<&RawTapEnv>) -> Option<Box<TapHandle>> {
    TapHandle::new(raw)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_elements_freeTapEnv(_handle: Option<Box<TapHandle>>) {}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_elements_execSimplicity(
    error: Option<&mut MaybeUninit<ErrorNumber>>,
    ihr: Option<NonNull<[u8; 32]>>,
    transaction: Option<&TransactionHandle>,
    index: FastU32,
    tap: Option<&TapHandle>,
    genesis: Option<&[u8; 32]>,
    min_cost: i64,
    budget: i64,
    amr: *const [u8; 32],
    program: *const u8,
    program_len: usize,
    witness: *const u8,
    witness_len: usize,
) -> bool {
    let env = transaction.and_then(|transaction| {
        Some(transaction.input(index, tap?)?.with_genesis(Digest::from_bytes(genesis?)))
    });
    let (program, witness) = ((program, program_len), (witness, witness_len));
    // SAFETY: the header's conditions are the same.
    unsafe { Execution { ihr, min_cost, budget, amr, program, witness }.run(error, env) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simplicity_elements_computeCmr(
    error: Option<&mut MaybeUninit<ErrorNumber>>,
    cmr: Option<NonNull<[u8; 32]>>,
    program: *const u8,
    program_len: usize,
) -> bool {
    // SAFETY: the header's conditions are the same.
    unsafe { compute_cmr(simval_jets::liquid::try_jets, error, cmr, program, program_len) }
}
