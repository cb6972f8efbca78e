//! Leaves, trees and addresses.

use bitcoin::hashes::{Hash, sha256};
use bitcoin::secp256k1::Secp256k1;
use bitcoin::secp256k1::constants::{GENERATOR_X, GENERATOR_Y};
use bitcoin::taproot::{ControlBlock, LeafVersion, NodeInfo, TaprootSpendInfo};
use bitcoin::{Address, Network, ScriptBuf, TapLeafHash, XOnlyPublicKey};
use simval_consensus::Chain;
use simval_language::Cmr;
use simval_primitives::taproot::LEAF_VERSION;

use crate::{Error, Program};

/// A taproot leaf.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Leaf {
    /// Its script.
    pub script: ScriptBuf,
    /// Its version.
    pub version: LeafVersion,
}

impl Leaf {
    /// The leaf of the Simplicity program with this root.
    pub fn simplicity(cmr: Cmr) -> Self {
        Self::new(LEAF_VERSION, cmr.to_bytes().to_vec().into()).expect("0xbe is even and no annex prefix")
    }

    /// A leaf of Bitcoin Script.
    pub fn tapscript(script: ScriptBuf) -> Self {
        Self { script, version: LeafVersion::TapScript }
    }

    /// The same on any chain. Liquid's leaf version for it is `0xc4`.
    pub fn tapscript_on(chain: Chain, script: ScriptBuf) -> Self {
        Self::new(if chain == Chain::Bitcoin { 0xc0 } else { 0xc4 }, script).expect("both are leaf versions")
    }

    /// A leaf of any version. `None` if that is odd or `0x50`, which a control block cannot start with.
    pub fn new(version: u8, script: ScriptBuf) -> Option<Self> {
        Some(Self { script, version: LeafVersion::from_consensus(version).ok()? })
    }

    /// Its BIP-341 hash, as on Bitcoin.
    pub fn hash(&self) -> TapLeafHash {
        TapLeafHash::from_script(&self.script, self.version)
    }
}

/// A taproot output on Bitcoin: an internal key and a tree of leaves.
///
/// For a tree of your own shape, convert the `TaprootSpendInfo` that `bitcoin`'s `TaprootBuilder` makes. For another
/// chain, and for programs of one, there is [`Taproot`](crate::Taproot).
#[derive(Clone, Debug)]
pub struct Tree(TaprootSpendInfo);

impl Tree {
    /// An output that only `program` can spend.
    pub fn alone(program: &Program) -> Self {
        Self::new(Self::unspendable_key(), &[program.leaf()]).expect("there is a leaf")
    }

    /// An output that `internal_key` or any of `leaves` can spend. The tree is balanced, and depends on their order.
    ///
    /// # Errors
    ///
    /// If there are no leaves.
    pub fn new(internal_key: XOnlyPublicKey, leaves: &[Leaf]) -> Result<Self, Error> {
        let leaf = |leaf: &Leaf| NodeInfo::new_leaf_with_ver(leaf.script.clone(), leaf.version);
        let join = |left, right| {
            NodeInfo::combine(left, right).expect("a balanced tree that fits in memory is less than 128 deep")
        };
        let root = balanced(leaves, &leaf, &join).ok_or(Error::NoLeaves)?;
        Ok(Self(TaprootSpendInfo::from_node_info(&Secp256k1::verification_only(), internal_key, root)))
    }

    /// BIP-341's internal key whose secret nobody knows: the hash of the generator.
    pub fn unspendable_key() -> XOnlyPublicKey {
        let x = sha256::Hash::hash(&[&[4][..], &GENERATOR_X, &GENERATOR_Y].concat());
        XOnlyPublicKey::from_slice(x.as_byte_array()).expect("this hash is an x coordinate on the curve")
    }

    /// Its address.
    ///
    /// Where Simplicity is not active, as on Bitcoin's main network, a leaf of its version succeeds whatever the
    /// program says: anyone who learns the leaf and its control block can take the coins.
    pub fn address(&self, network: Network) -> Address {
        Address::p2tr_tweaked(self.0.output_key(), network)
    }

    /// The script of an output that pays to it.
    pub fn script_pubkey(&self) -> ScriptBuf {
        ScriptBuf::new_p2tr_tweaked(self.0.output_key())
    }

    /// The shortest proof that it holds `leaf`, if it does.
    pub fn control_block(&self, leaf: &Leaf) -> Option<ControlBlock> {
        self.0.control_block(&(leaf.script.clone(), leaf.version))
    }

    /// What a spend by the internal key needs.
    pub fn spend_info(&self) -> &TaprootSpendInfo {
        &self.0
    }
}

impl From<TaprootSpendInfo> for Tree {
    fn from(info: TaprootSpendInfo) -> Self {
        Self(info)
    }
}

/// Joins `parts` into a tree, with the smaller half first at each fork.
pub(crate) fn balanced<P, T>(parts: &[P], single: &impl Fn(&P) -> T, join: &impl Fn(T, T) -> T) -> Option<T> {
    match parts.split_at(parts.len() / 2) {
        ([], last) => last.first().map(single),
        (left, right) => Some(join(balanced(left, single, join)?, balanced(right, single, join)?)),
    }
}
