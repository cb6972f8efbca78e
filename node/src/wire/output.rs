//! Spent outputs, in the form in which validation takes them.

use std::collections::HashMap;

use bitcoin::consensus::Encodable;
use bitcoin::{OutPoint, Txid, VarInt};
#[cfg(feature = "liquid")]
use simval_platform::Digest;
use simval_platform::OutOfMemory;
#[cfg(feature = "liquid")]
use simval_primitives::liquid::{Asset, Encoded, Value};

use super::Transaction;
use crate::ChainKind;
use crate::memory::try_concat;

/// An output, serialised as in a transaction. On Elements its nonce is null: the node forgets it, and no jet reads it.
#[derive(Debug, PartialEq, Eq)]
pub struct Output {
    bytes: Vec<u8>,
    script_len: usize,
}

impl Output {
    /// The script is given in parts.
    pub(crate) fn bitcoin(satoshis: u64, script: &[&[u8]]) -> Result<Self, OutOfMemory> {
        Self::new(&[&satoshis.to_le_bytes()], script)
    }

    #[cfg(feature = "liquid")]
    pub(crate) fn elements(
        asset: Option<Asset>,
        value: Option<Value>,
        script: &[&[u8]],
    ) -> Result<Self, OutOfMemory> {
        let [(asset, asset_rest), (value, value_rest)] =
            [Encoded::from(asset), value.into()].map(|field| (field, Digest(field.rest).to_bytes()));
        let (asset_rest, value_rest) = (&asset_rest[..asset.rest_len], &value_rest[..value.rest_len]);
        Self::new(&[&[asset.first], asset_rest, &[value.first], value_rest, &[0]], script)
    }

    /// Some taproot output.
    pub(crate) fn taproot(kind: ChainKind) -> Result<Self, OutOfMemory> {
        let script: &[&[u8]] = &[&[0x51, 0x20], &[0; 32]];
        match kind {
            ChainKind::Bitcoin => Self::bitcoin(0, script),
            #[cfg(feature = "liquid")]
            ChainKind::Elements => {
                Self::elements(Some(Asset::Explicit(Digest::ZERO)), Some(Value::Explicit(0)), script)
            }
        }
    }

    fn new(fields: &[&[u8]], script: &[&[u8]]) -> Result<Self, OutOfMemory> {
        let (script_len, mut length) = (script.iter().map(|part| part.len()).sum(), [0; 9]);
        let written = VarInt::from(script_len).consensus_encode(&mut &mut length[..]).expect("it fits");
        let parts = fields.iter().copied().chain([&length[..written]]).chain(script.iter().copied());
        Ok(Self { bytes: try_concat(parts)?, script_len })
    }

    pub(crate) fn try_clone(&self) -> Result<Self, OutOfMemory> {
        Ok(Self { bytes: try_concat([self.bytes()])?, ..*self })
    }

    /// All of it.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Its script.
    pub fn script(&self) -> &[u8] {
        &self.bytes[self.bytes.len() - self.script_len..]
    }
}

/// The outputs of some transactions.
#[derive(Default)]
pub struct Parents(HashMap<Txid, Vec<Output>>);

impl Parents {
    pub(crate) fn of(transactions: &[Transaction]) -> Result<Self, OutOfMemory> {
        let mut parents = Self::default();
        transactions.iter().try_for_each(|transaction| parents.add(transaction))?;
        Ok(parents)
    }

    pub(crate) fn add(&mut self, transaction: &Transaction) -> Result<(), OutOfMemory> {
        self.0.try_reserve(1)?;
        self.0.insert(transaction.txid(), transaction.outputs()?);
        Ok(())
    }

    pub(crate) fn get(&self, point: &OutPoint) -> Option<&Output> {
        self.0.get(&point.txid)?.get(point.vout as usize)
    }
}
