//! Taproot trees of any shape, on any chain.

use bitcoin::hashes::{Hash, sha256};
use bitcoin::secp256k1::{Parity, Scalar, Secp256k1};
use bitcoin::taproot::{ControlBlock, TAPROOT_CONTROL_MAX_NODE_COUNT, TaprootMerkleBranch};
use bitcoin::{ScriptBuf, TapNodeHash, WitnessProgram, WitnessVersion, XOnlyPublicKey};
use simval_consensus::Chain;
use simval_platform::Digest;
use simval_primitives::taproot::Tags;

use crate::taproot::balanced;
use crate::{Error, Leaf, Program, Tree};

/// A part of a taproot tree: a leaf, a hash that stands for what is hidden, or two parts side by side.
#[derive(Clone, Debug)]
pub struct Branch(Vec<Step>);

/// A tree in postfix notation, so that nothing recurses on it.
#[derive(Clone, Debug)]
enum Step {
    Leaf(Leaf),
    Hidden([u8; 32]),
    Join,
}

impl Branch {
    /// One leaf.
    pub fn leaf(leaf: Leaf) -> Self {
        Self(vec![Step::Leaf(leaf)])
    }

    /// A leaf or a subtree of which only the hash is known, in the byte order of a control block.
    pub fn hidden(hash: [u8; 32]) -> Self {
        Self(vec![Step::Hidden(hash)])
    }

    /// State for a covenant: the hash of `data` under the tag `TapData`, which the jet `tapdata_init` starts. Nobody
    /// can spend by it.
    pub fn data(data: &[u8]) -> Self {
        let tag = sha256::Hash::hash(b"TapData").to_byte_array();
        Self::hidden(sha256::Hash::hash(&[&tag[..], &tag, data].concat()).to_byte_array())
    }

    /// Two parts side by side. Their order does not matter.
    pub fn pair(mut first: Self, second: Self) -> Self {
        first.0.extend(second.0.into_iter().chain([Step::Join]));
        first
    }

    /// `parts` in the balanced shape of [`Tree::new`], which depends on their order. `None` if there are none.
    pub fn balanced(parts: Vec<Self>) -> Option<Self> {
        balanced(&parts, &Self::clone, &Self::pair)
    }

    /// The root, and each leaf with the hashes beside its path.
    fn hash(&self, tags: &Tags) -> Result<(Digest, Vec<(Leaf, TaprootMerkleBranch)>), Error> {
        let mut leaves: Vec<(Leaf, Vec<TapNodeHash>)> = Vec::new();
        // Each finished part has its hash, and the position of its first leaf.
        let mut parts: Vec<(Digest, usize)> = Vec::new();
        for step in &self.0 {
            match step {
                Step::Leaf(leaf) => {
                    let hash = tags.script_hash(leaf.version.to_consensus(), leaf.script.as_bytes());
                    parts.push((hash, leaves.len()));
                    leaves.push((leaf.clone(), Vec::new()));
                }
                Step::Hidden(hash) => parts.push((Digest::from_bytes(hash), leaves.len())),
                Step::Join => {
                    let ((right, middle), (left, start)) =
                        parts.pop().zip(parts.pop()).expect("a join follows its two parts");
                    for (position, (_, path)) in leaves.iter_mut().enumerate().skip(start) {
                        if path.len() == TAPROOT_CONTROL_MAX_NODE_COUNT {
                            return Err(Error::TreeTooDeep);
                        }
                        let sibling = if position < middle { right } else { left };
                        path.push(TapNodeHash::from_byte_array(sibling.to_bytes()));
                    }
                    parts.push((tags.branch_hash(left, right), start));
                }
            }
        }
        let with_path =
            |(leaf, path): (Leaf, Vec<_>)| (leaf, path.try_into().expect("its length was checked"));
        Ok((parts[0].0, leaves.into_iter().map(with_path).collect()))
    }
}

/// A taproot output of any chain. Unlike a [`Tree`], it may have hidden branches.
#[derive(Clone, Debug)]
pub struct Taproot {
    internal_key: XOnlyPublicKey,
    output_key: XOnlyPublicKey,
    parity: Parity,
    merkle_root: Digest,
    leaves: Vec<(Leaf, TaprootMerkleBranch)>,
}

impl Taproot {
    /// An output that only `program` can spend, on the program's chain.
    pub fn alone(program: &Program) -> Self {
        Self::new(program.chain(), Tree::unspendable_key(), &Branch::leaf(program.leaf()))
            .expect("one leaf is not too deep")
    }

    /// An output of `chain` that `internal_key` or any leaf of `tree` can spend.
    ///
    /// # Errors
    ///
    /// If a leaf lies too deep for a control block.
    pub fn new(chain: Chain, internal_key: XOnlyPublicKey, tree: &Branch) -> Result<Self, Error> {
        let (merkle_root, leaves) = tree.hash(chain.tags())?;
        let tweak = chain.tags().tweak_hash(Digest::from_bytes(&internal_key.serialize()), merkle_root);
        let (output_key, parity) = Scalar::from_be_bytes(tweak.to_bytes())
            .ok()
            .and_then(|tweak| internal_key.add_tweak(&Secp256k1::verification_only(), &tweak).ok())
            .expect("nobody can find a hash that is no scalar, or that cancels the key in it");
        Ok(Self { internal_key, output_key, parity, merkle_root, leaves })
    }

    /// The key in its script.
    pub fn output_key(&self) -> XOnlyPublicKey {
        self.output_key
    }

    /// The root of its tree.
    pub fn merkle_root(&self) -> [u8; 32] {
        self.merkle_root.to_bytes()
    }

    /// The script of an output that pays to it. `Address::from_script` gives its address on Bitcoin, and
    /// `liquid::address` that on Liquid.
    pub fn script_pubkey(&self) -> ScriptBuf {
        let program = WitnessProgram::new(WitnessVersion::V1, &self.output_key.serialize());
        ScriptBuf::new_witness_program(&program.expect("32 bytes make a witness program"))
    }

    /// The shortest proof that it holds `leaf`, if it does.
    pub fn control_block(&self, leaf: &Leaf) -> Option<ControlBlock> {
        let paths = self.leaves.iter().filter(|(held, _)| held == leaf).map(|(_, path)| path);
        Some(ControlBlock {
            leaf_version: leaf.version,
            output_key_parity: self.parity,
            internal_key: self.internal_key,
            merkle_branch: paths.min_by_key(|path| path.len())?.clone(),
        })
    }
}
