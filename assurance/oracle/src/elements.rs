//! Elements transactions as plain data, with a reader and a writer that share nothing with simval's reader.

use bitcoin::consensus::{Decodable, serialize};
use bitcoin::hashes::Hash;
use bitcoin::{Txid, VarInt};

const ISSUANCE: u32 = 1 << 31;
const PEGIN: u32 = 1 << 30;

/// An asset, value or nonce as it is serialised, from its first byte on. The default is null.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field(pub Vec<u8>);

impl Default for Field {
    fn default() -> Self {
        Self(vec![0])
    }
}

impl Field {
    /// An explicit asset or nonce.
    pub fn explicit(bytes: [u8; 32]) -> Self {
        Self::prefixed(1, &bytes)
    }

    /// An explicit value.
    pub fn amount(amount: u64) -> Self {
        Self::prefixed(1, &amount.to_be_bytes())
    }

    /// Any field. A commitment has 32 bytes behind 10 or 11 for an asset, 8 or 9 for a value, and 2 or 3 for a nonce.
    pub fn prefixed(first: u8, rest: &[u8]) -> Self {
        Self([&[first], rest].concat())
    }

    /// Whether it is null.
    pub fn is_null(&self) -> bool {
        self.0 == [0]
    }

    /// Whether it is a commitment.
    pub fn is_commitment(&self) -> bool {
        self.0[0] > 1
    }

    fn read(bytes: &mut &[u8], explicit_len: usize, even_commitment: u8) -> Option<Self> {
        let len = match *bytes.first()? {
            0 => 0,
            1 => explicit_len,
            first if first & !1 == even_commitment => 32,
            _ => return None,
        };
        Some(Self(bytes.split_off(..=len)?.to_vec()))
    }
}

/// An issuance or a reissuance.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Issuance {
    /// All zero for a new issuance.
    pub blinding_nonce: [u8; 32],
    /// The contract hash of a new issuance, or the entropy of a reissuance.
    pub entropy: [u8; 32],
    /// Of the asset, and of its tokens.
    pub amounts: [Field; 2],
}

/// An input, with its witness.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct TxIn {
    pub txid: [u8; 32],
    /// Without the two flags.
    pub vout: u32,
    pub is_pegin: bool,
    pub script_sig: Vec<u8>,
    pub sequence: u32,
    pub issuance: Option<Issuance>,
    /// For the asset's amount, and for the tokens'.
    pub issuance_proofs: [Vec<u8>; 2],
    pub stack: Vec<Vec<u8>>,
    pub pegin_witness: Vec<Vec<u8>>,
}

impl TxIn {
    /// The annex, with its first byte.
    pub fn annex(&self) -> Option<&[u8]> {
        match &self.stack[..] {
            [_, .., last] if last.first() == Some(&0x50) => Some(last),
            _ => None,
        }
    }

    /// The output that a pegin's witness describes. `None` if the node would refuse the shape of that witness.
    pub fn pegged_in(&self) -> Option<TxOut> {
        let [value, asset, parent_genesis, script, _, _] = &self.pegin_witness[..] else { return None };
        (parent_genesis.len() == 32).then_some(TxOut {
            asset: Field::explicit(asset[..].try_into().ok()?),
            value: Field::amount(u64::from_le_bytes(*value.first_chunk()?)),
            script: script.clone(),
            ..TxOut::default()
        })
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let (txid, index, script_sig, sequence) =
            (read(bytes)?, read::<u32>(bytes)?, read(bytes)?, read(bytes)?);
        let flags = if index == u32::MAX { 0 } else { index & (ISSUANCE | PEGIN) };
        let mut input = Self {
            txid,
            vout: index ^ flags,
            is_pegin: flags & PEGIN != 0,
            script_sig,
            sequence,
            ..Self::default()
        };
        if flags & ISSUANCE != 0 {
            let (blinding_nonce, entropy) = (read(bytes)?, read(bytes)?);
            let amounts = [Field::read(bytes, 8, 8)?, Field::read(bytes, 8, 8)?];
            if amounts.iter().all(Field::is_null) {
                return None;
            }
            input.issuance = Some(Issuance { blinding_nonce, entropy, amounts });
        }
        Some(input)
    }

    fn to_bytes(&self) -> Vec<u8> {
        let index =
            self.vout | (ISSUANCE * u32::from(self.issuance.is_some())) | (PEGIN * u32::from(self.is_pegin));
        let mut bytes = serialize(&(self.txid, index, &self.script_sig, self.sequence));
        if let Some(Issuance { blinding_nonce, entropy, amounts: [asset, token] }) = &self.issuance {
            bytes.extend([&blinding_nonce[..], entropy, &asset.0, &token.0].concat());
        }
        bytes
    }
}

/// An output, with its witness.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct TxOut {
    pub asset: Field,
    pub value: Field,
    pub nonce: Field,
    pub script: Vec<u8>,
    pub surjection_proof: Vec<u8>,
    pub range_proof: Vec<u8>,
}

impl TxOut {
    /// Takes one output off the front of `bytes`. Any of its fields may be null.
    pub fn read(bytes: &mut &[u8]) -> Option<Self> {
        let (asset, value, nonce) =
            (Field::read(bytes, 32, 10)?, Field::read(bytes, 8, 8)?, Field::read(bytes, 32, 2)?);
        Some(Self { asset, value, nonce, script: read(bytes)?, ..Self::default() })
    }

    /// Without its proofs.
    pub fn to_bytes(&self) -> Vec<u8> {
        [&self.asset.0[..], &self.value.0, &self.nonce.0, &serialize(&self.script)].concat()
    }
}

/// A transaction.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Transaction {
    pub version: u32,
    pub inputs: Vec<TxIn>,
    pub outputs: Vec<TxOut>,
    pub lock_time: u32,
}

impl Transaction {
    /// Takes one transaction off the front of `bytes`, if the node's parser would.
    pub fn read(bytes: &mut &[u8]) -> Option<Self> {
        let (version, flag) = (read(bytes)?, read::<u8>(bytes)?);
        let (inputs, outputs) = (list(bytes, TxIn::read)?, list(bytes, TxOut::read)?);
        let mut transaction = Self { version, inputs, outputs, lock_time: read(bytes)? };
        if flag == 1 {
            for input in &mut transaction.inputs {
                input.issuance_proofs = [read(bytes)?, read(bytes)?];
                (input.stack, input.pegin_witness) = (list(bytes, read)?, list(bytes, read)?);
            }
            for output in &mut transaction.outputs {
                (output.surjection_proof, output.range_proof) = (read(bytes)?, read(bytes)?);
            }
        }
        let has_null =
            transaction.outputs.iter().any(|output| output.asset.is_null() || output.value.is_null());
        (flag == u8::from(transaction.witnesses().is_some()) && !has_null).then_some(transaction)
    }

    /// With its witnesses, if any is not empty.
    pub fn to_bytes(&self) -> Vec<u8> {
        let witnesses = self.witnesses();
        [self.base(witnesses.is_some()), witnesses.unwrap_or_default()].concat()
    }

    /// Its id.
    pub fn txid(&self) -> Txid {
        Txid::hash(&self.base(false))
    }

    /// In weight units.
    pub fn weight(&self) -> u64 {
        (3 * self.base(false).len() + self.to_bytes().len()) as u64
    }

    fn base(&self, flag: bool) -> Vec<u8> {
        let mut bytes = serialize(&(self.version, flag, VarInt::from(self.inputs.len())));
        self.inputs.iter().for_each(|input| bytes.extend(input.to_bytes()));
        bytes.extend(serialize(&VarInt::from(self.outputs.len())));
        self.outputs.iter().for_each(|output| bytes.extend(output.to_bytes()));
        bytes.extend(self.lock_time.to_le_bytes());
        bytes
    }

    fn witnesses(&self) -> Option<Vec<u8>> {
        let inputs = self.inputs.iter().map(
            |TxIn { issuance_proofs: [asset, token], stack, pegin_witness, .. }| {
                serialize(&(asset, token, stack, pegin_witness))
            },
        );
        let outputs =
            self.outputs.iter().map(|output| serialize(&(&output.surjection_proof, &output.range_proof)));
        Some(inputs.chain(outputs).collect::<Vec<_>>().concat())
            .filter(|bytes| bytes.iter().any(|&byte| byte != 0))
    }
}

fn read<T: Decodable>(bytes: &mut &[u8]) -> Option<T> {
    T::consensus_decode_from_finite_reader(bytes).ok()
}

fn list<T>(bytes: &mut &[u8], item: impl Fn(&mut &[u8]) -> Option<T>) -> Option<Vec<T>> {
    (0..read::<VarInt>(bytes)?.0).map(|_| item(bytes)).collect()
}
