//! BIP-341, with the tags of either chain.

use std::sync::LazyLock;

use bitcoin::VarInt;
use bitcoin::consensus::Encodable;
use bitcoin::hashes::{Hash, HashEngine, sha256};
use bitcoin::secp256k1::{Parity, Scalar, Secp256k1, VerifyOnly, XOnlyPublicKey};

/// Whose tags and jets apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Network {
    Bitcoin,
    Liquid,
}

impl Network {
    /// The output key that commits to a leaf of version `0xbe`, and the first byte of its control block.
    ///
    /// Like a node, it parses the internal key once and the output key not at all.
    pub fn output_key(self, internal: &[u8], script: &[u8], path: &[[u8; 32]]) -> Option<([u8; 32], u8)> {
        static CONTEXT: LazyLock<Secp256k1<VerifyOnly>> = LazyLock::new(Secp256k1::verification_only);
        static TAGS: LazyLock<[[sha256::HashEngine; 3]; 2]> = LazyLock::new(|| {
            ["", "/elements"]
                .map(|suffix| ["TapLeaf", "TapBranch", "TapTweak"].map(|tag| tagged(tag, suffix)))
        });
        let [mut leaf, branch, tweak] = TAGS[self as usize].clone();
        leaf.input(&[0xbe]);
        VarInt::from(script.len()).consensus_encode(&mut leaf).ok()?;
        let root = path.iter().fold(finish(leaf, &[script]), |node, &sibling| {
            finish(branch.clone(), &[&node.min(sibling), &node.max(sibling)])
        });
        let tweak = Scalar::from_be_bytes(finish(tweak, &[internal, &root])).ok()?;
        let (key, parity) = XOnlyPublicKey::from_slice(internal).ok()?.add_tweak(&CONTEXT, &tweak).ok()?;
        Some((key.serialize(), 0xbe | u8::from(parity == Parity::Odd)))
    }

    /// The rules that come before those of Simplicity.
    pub(crate) fn check_leaf(
        self,
        script_sig: &[u8],
        spent_script: &[u8],
        script: &[u8],
        control_block: &[u8],
    ) -> Result<(), &'static str> {
        require(script_sig.is_empty(), "WITNESS_MALLEATED")?;
        require(is_control_size(control_block.len()), "WRONG_CONTROL_SIZE")?;
        let output = self.output_key(&control_block[1..33], script, control_block[33..].as_chunks().0);
        require(
            output.is_some_and(|(key, first)| key == spent_script[2..] && first == control_block[0]),
            "PROGRAM_MISMATCH",
        )
    }
}

fn tagged(tag: &str, suffix: &str) -> sha256::HashEngine {
    let mut engine = sha256::Hash::engine();
    engine.input(&sha256::Hash::hash([tag, suffix].concat().as_bytes()).to_byte_array().repeat(2));
    engine
}

fn finish(mut engine: sha256::HashEngine, parts: &[&[u8]]) -> [u8; 32] {
    parts.iter().for_each(|part| engine.input(part));
    sha256::Hash::from_engine(engine).to_byte_array()
}

type Revealed<'s, 'a> = (&'s [&'a [u8]], &'a [u8], &'a [u8]);

/// The items below the script, the script and the control block, of a stack without its annex.
pub(crate) fn revealed_leaf<'s, 'a>(
    stack: &'s [&'a [u8]],
    spent_script: &[u8],
) -> Result<Revealed<'s, 'a>, &'static str> {
    match (stack, spent_script) {
        ([below @ .., script, control_block @ [0xbe | 0xbf, ..]], [0x51, 0x20, key @ ..])
            if key.len() == 32 =>
        {
            Ok((below, script, control_block))
        }
        _ => Err("NOT_SIMPLICITY"),
    }
}

pub(crate) fn is_control_size(len: usize) -> bool {
    (33..=33 + 32 * 128).contains(&len) && len % 32 == 1
}

pub(crate) fn require(condition: bool, error: &'static str) -> Result<(), &'static str> {
    if condition { Ok(()) } else { Err(error) }
}
