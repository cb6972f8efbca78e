//! What programs see of an Elements transaction: its fields. Its digests are in `digests`.
//!
//! A method that has the name of a jet gives that jet's result. An index out of range gives `None`, and an input that
//! lacks the thing `Some(None)`. Whatever takes a pass over the transaction is computed once.

use std::sync::OnceLock;

use simval_platform::{Digest, OutOfMemory, TryOnce, TryVec};

use super::{Asset, Issuance, Nonce, NullDatum, Output, Transaction, Value, issuance, null_data};
use crate::hashing::Hashed;
use crate::timelock::Lock;
use crate::{Common, List, Outline, ScriptSigs};

/// What programs see of an input, with the output that it spends.
#[derive(Clone, Copy, Debug)]
pub struct SeenInput<'a> {
    /// What they see on every chain.
    pub common: crate::SeenInput<'a>,
    /// For a pegin, the hash of the parent chain's genesis block.
    pub pegin: Option<Digest>,
    /// Its issuance.
    pub issuance: Option<Issuance>,
    /// The range proofs of the issuance's asset amount and token amount, as the witness holds them.
    pub issuance_proofs: [&'a [u8]; 2],
    /// Its nonce and its proofs are not used.
    pub spent: Output<'a>,
}

#[derive(Debug)]
pub(super) struct InputRecord<'a> {
    pub(super) pegin: Option<Digest>,
    pub(super) asset: Option<Asset>,
    pub(super) value: Value,
    /// None or one. It is large and rare, and a vector is the box whose allocation can fail.
    issued: Vec<Issued<'a>>,
}

#[derive(Debug)]
struct Issued<'a> {
    issuance: Issuance,
    /// Of the asset's amount, and of the token's.
    proofs: [Hashed<'a>; 2],
    ids: OnceLock<IssuedIds>,
}

impl InputRecord<'_> {
    #[inline]
    pub(super) fn issuance(&self) -> Option<&Issuance> {
        self.issued.first().map(|issued| &issued.issuance)
    }

    #[inline]
    pub(super) fn asset_proof_hash(&self) -> Digest {
        self.issued.first().map_or(Hashed::OF_NOTHING, |issued| issued.proofs[0].hash())
    }

    #[inline]
    pub(super) fn token_proof_hash(&self) -> Digest {
        self.issued.first().map_or(Hashed::OF_NOTHING, |issued| issued.proofs[1].hash())
    }
}

#[derive(Debug)]
pub(super) struct IssuedIds {
    entropy: Digest,
    pub(super) asset: Digest,
    pub(super) token: Digest,
}

#[derive(Debug)]
pub(super) struct OutputRecord<'a> {
    pub(super) asset: Option<Asset>,
    pub(super) value: Value,
    pub(super) nonce: Option<Nonce>,
    pub(super) surjection_proof: Hashed<'a>,
    pub(super) range_proof: Hashed<'a>,
    null_data: TryOnce<Option<Vec<NullDatum>>>,
}

/// The environment of an Elements transaction.
#[derive(Debug)]
pub struct Env<'a> {
    /// What every chain has.
    pub common: Common<'a>,
    pub(crate) genesis: Digest,
    pub(super) inputs: Vec<InputRecord<'a>>,
    pub(super) outputs: Vec<OutputRecord<'a>>,
    /// The greatest relative locks among all inputs.
    lock_distance: u16,
    lock_duration: u16,
    /// The total for each asset, sorted by asset.
    fees: TryOnce<Vec<(Digest, u64)>>,
    pub(super) digests: super::digests::Kept,
}

impl<'a> Env<'a> {
    /// From what programs see of each input and output, on the chain whose first block has the hash `genesis`.
    pub fn new(
        genesis: Digest,
        outline: Outline<'a>,
        inputs: impl IntoIterator<Item = SeenInput<'a>>,
        outputs: impl IntoIterator<Item = Output<'a>>,
    ) -> Result<Self, OutOfMemory> {
        let mut env = Self {
            common: Common::new(outline)?,
            genesis,
            inputs: Vec::try_with_room(outline.inputs)?,
            outputs: Vec::try_with_room(outline.outputs)?,
            lock_distance: 0,
            lock_duration: 0,
            fees: TryOnce::new(),
            digests: Default::default(),
        };
        inputs.into_iter().try_for_each(|input| env.add_input(&input))?;
        outputs.into_iter().try_for_each(|output| env.add_output(&output))?;
        Ok(env)
    }

    /// From a serialised transaction, under the conditions of [`Transaction::inputs_with`].
    ///
    /// # Consensus
    ///
    /// Every scriptSig counts as empty, because the node hands none to libsimplicity.
    pub fn of(genesis: Digest, transaction: &Transaction<'a>, spent: List<'a>) -> Result<Self, OutOfMemory> {
        let inputs = transaction.inputs_with(spent).map(|(input, spent)| SeenInput {
            common: crate::SeenInput::of(&input.common, ScriptSigs::Empty),
            pegin: input.pegin().map(|pegin| pegin.parent_genesis),
            issuance: input.issuance,
            issuance_proofs: input.issuance_proofs,
            spent,
        });
        Self::new(genesis, transaction.outline(), inputs, transaction.outputs())
    }

    fn add_input(&mut self, input: &SeenInput<'a>) -> Result<(), OutOfMemory> {
        self.common.add_input(input.common, input.spent.script)?;
        match self.common.relative_lock(input.common.sequence) {
            Some(Lock::Blocks(distance)) => self.lock_distance = self.lock_distance.max(distance),
            Some(Lock::Time(duration)) => self.lock_duration = self.lock_duration.max(duration),
            None => {}
        }
        let issued = Vec::try_collect(input.issuance.map(|issuance| {
            let [asset_proof, token_proof] = input.issuance_proofs;
            let proofs = [
                issuance.seen_asset_amount().proof(asset_proof),
                issuance.seen_token_amount().proof(token_proof),
            ];
            Issued { issuance, proofs: proofs.map(Hashed::new), ids: OnceLock::new() }
        }))?;
        let Output { asset, value, .. } = input.spent;
        self.inputs.try_push(InputRecord { pegin: input.pegin, asset, value, issued })
    }

    fn add_output(&mut self, output: &Output<'a>) -> Result<(), OutOfMemory> {
        self.common.add_output(output.script)?;
        self.outputs.try_push(OutputRecord {
            asset: output.asset,
            value: output.value,
            nonce: output.nonce,
            surjection_proof: Hashed::new(
                output.asset.map_or(&[], |asset| asset.proof(output.surjection_proof)),
            ),
            range_proof: Hashed::new(output.value.proof(output.range_proof)),
            null_data: TryOnce::new(),
        })
    }

    #[inline]
    pub(super) fn input(&self, index: u32) -> Option<&InputRecord<'a>> {
        self.inputs.get(index as usize)
    }

    #[inline]
    pub(super) fn output(&self, index: u32) -> Option<&OutputRecord<'a>> {
        self.outputs.get(index as usize)
    }

    /// Something of the issuance of an input.
    #[inline]
    fn of_issuance<T>(&self, index: u32, part: impl FnOnce(&Issuance) -> Option<T>) -> Option<Option<T>> {
        Some(self.input(index)?.issuance().and_then(part))
    }

    /// `None` if there is no such input, or it has no issuance.
    pub(super) fn issued_ids(&self, index: u32) -> Option<&IssuedIds> {
        let (input, (txid, vout)) = (self.input(index)?, self.common.input_prev_outpoint(index)?);
        let Issued { issuance, ids, .. } = input.issued.first()?;
        Some(ids.get_or_init(|| {
            let field = issuance.entropy_field;
            let entropy = if issuance.is_reissuance() { field } else { issuance::entropy(txid, vout, field) };
            // The token follows the asset amount, and not its own.
            let token = if issuance.seen_asset_amount().is_commitment() {
                issuance::confidential_token(entropy)
            } else {
                issuance::explicit_token(entropy)
            };
            IssuedIds { entropy, asset: issuance::asset(entropy), token }
        }))
    }

    /// The asset and the amount of an output that is a fee.
    fn fee(&self, index: u32) -> Option<(Digest, u64)> {
        let output =
            self.output(index).filter(|_| self.common.output_scripts[index as usize].bytes.is_empty())?;
        match (output.asset?, output.value) {
            (Asset::Explicit(asset), Value::Explicit(amount)) => Some((asset, amount)),
            _ => None,
        }
    }

    fn sum_fees(&self) -> Result<Vec<(Digest, u64)>, OutOfMemory> {
        let mut fees = Vec::try_collect((0..self.common.num_outputs()).filter_map(|index| self.fee(index)))?;
        fees.sort_unstable_by_key(|&(asset, _)| asset);
        fees.dedup_by(|(asset, amount), (kept, total)| {
            let is_same = asset == kept;
            if is_same {
                *total = total.wrapping_add(*amount);
            }
            is_same
        });
        Ok(fees)
    }
}

/// A null asset shows as a commitment of zeros.
fn shown(asset: Option<Asset>) -> Asset {
    asset.unwrap_or(Asset::Commitment { low_bit: false, x: Digest::ZERO })
}

#[allow(missing_docs, reason = "each has the name of its jet")]
impl Env<'_> {
    pub fn tx_lock_distance(&self) -> u16 {
        self.lock_distance
    }

    pub fn tx_lock_duration(&self) -> u16 {
        self.lock_duration
    }

    pub fn input_pegin(&self, index: u32) -> Option<Option<Digest>> {
        Some(self.input(index)?.pegin)
    }

    pub fn input_asset(&self, index: u32) -> Option<Asset> {
        Some(shown(self.input(index)?.asset))
    }

    pub fn input_amount(&self, index: u32) -> Option<(Asset, Value)> {
        self.input(index).map(|input| (shown(input.asset), input.value))
    }

    pub fn issuance(&self, index: u32) -> Option<Option<bool>> {
        self.of_issuance(index, |issuance| Some(issuance.is_reissuance()))
    }

    pub fn issuance_entropy(&self, index: u32) -> Option<Option<Digest>> {
        self.of_issuance(index, |_| Some(self.issued_ids(index)?.entropy))
    }

    pub fn issuance_asset(&self, index: u32) -> Option<Option<Digest>> {
        self.of_issuance(index, |_| Some(self.issued_ids(index)?.asset))
    }

    pub fn issuance_token(&self, index: u32) -> Option<Option<Digest>> {
        self.of_issuance(index, |_| Some(self.issued_ids(index)?.token))
    }

    pub fn issuance_asset_amount(&self, index: u32) -> Option<Option<Value>> {
        self.of_issuance(index, |issuance| Some(issuance.seen_asset_amount()))
    }

    pub fn issuance_token_amount(&self, index: u32) -> Option<Option<Value>> {
        self.of_issuance(index, |issuance| Some(issuance.seen_token_amount()))
    }

    pub fn issuance_asset_proof(&self, index: u32) -> Option<Digest> {
        Some(self.input(index)?.asset_proof_hash())
    }

    pub fn issuance_token_proof(&self, index: u32) -> Option<Digest> {
        Some(self.input(index)?.token_proof_hash())
    }

    pub fn new_issuance_contract(&self, index: u32) -> Option<Option<Digest>> {
        self.of_issuance(index, |issuance| (!issuance.is_reissuance()).then_some(issuance.entropy_field))
    }

    pub fn reissuance_blinding(&self, index: u32) -> Option<Option<Digest>> {
        self.of_issuance(index, |issuance| issuance.is_reissuance().then_some(issuance.blinding_nonce))
    }

    pub fn reissuance_entropy(&self, index: u32) -> Option<Option<Digest>> {
        self.of_issuance(index, |issuance| issuance.is_reissuance().then_some(issuance.entropy_field))
    }

    pub fn output_asset(&self, index: u32) -> Option<Asset> {
        Some(shown(self.output(index)?.asset))
    }

    pub fn output_amount(&self, index: u32) -> Option<(Asset, Value)> {
        self.output(index).map(|output| (shown(output.asset), output.value))
    }

    pub fn output_nonce(&self, index: u32) -> Option<Option<Nonce>> {
        Some(self.output(index)?.nonce)
    }

    pub fn output_range_proof(&self, index: u32) -> Option<Digest> {
        Some(self.output(index)?.range_proof.hash())
    }

    pub fn output_surjection_proof(&self, index: u32) -> Option<Digest> {
        Some(self.output(index)?.surjection_proof.hash())
    }

    pub fn output_is_fee(&self, index: u32) -> Option<bool> {
        self.output(index).map(|_| self.fee(index).is_some())
    }

    pub fn output_null_datum(
        &self,
        index: u32,
        position: u32,
    ) -> Result<Option<Option<NullDatum>>, OutOfMemory> {
        let Some(output) = self.output(index) else { return Ok(None) };
        let script = self.common.output_scripts[index as usize].bytes;
        let data = output.null_data.get_or_try(|| null_data::parse(script))?;
        Ok(data.as_ref().map(|data| data.get(position as usize).copied()))
    }

    pub fn total_fee(&self, asset: Digest) -> Result<u64, OutOfMemory> {
        let fees = self.fees.get_or_try(|| self.sum_fees())?;
        Ok(fees.binary_search_by_key(&asset, |&(asset, _)| asset).map_or(0, |found| fees[found].1))
    }
}
