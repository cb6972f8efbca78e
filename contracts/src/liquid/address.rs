//! Addresses: Bitcoin's two forms under other prefixes, and the confidential ones, which add a blinding key.

use bitcoin::bech32::primitives::decode::CheckedHrpstring;
use bitcoin::bech32::{Checksum, Fe32, Hrp, segwit};
use bitcoin::hashes::Hash;
use bitcoin::{PubkeyHash, Script, ScriptBuf, ScriptHash, WitnessProgram, base58};
use simval_consensus::Chain;

use super::{mainnet, testnet};

const BLINDING_KEY_LEN: usize = 33;

/// What the addresses of a network start with.
struct Prefixes {
    segwit: &'static str,
    confidential_segwit: &'static str,
    key_hash: u8,
    script_hash: u8,
    confidential: u8,
}

/// Liquid, its test network, and the custom chains.
const NETWORKS: [Prefixes; 3] = [
    Prefixes { segwit: "ex", confidential_segwit: "lq", key_hash: 57, script_hash: 39, confidential: 12 },
    Prefixes { segwit: "tex", confidential_segwit: "tlq", key_hash: 36, script_hash: 19, confidential: 23 },
    Prefixes { segwit: "ert", confidential_segwit: "el", key_hash: 235, script_hash: 75, confidential: 4 },
];

/// The address, not confidential, of an output with `script`. Any chain but the two public ones has the prefixes of
/// `elementsregtest`.
///
/// `None` if such a script has no address, or if `chain` is Bitcoin.
pub fn address(chain: Chain, script: &Script) -> Option<String> {
    let prefixes = &NETWORKS[[mainnet(), testnet()].iter().position(|&known| known == chain).unwrap_or(2)];
    let of_hash =
        |prefix, start| base58::encode_check(&[&[prefix], &script.as_bytes()[start..][..20]].concat());
    match script.witness_version() {
        _ if chain == Chain::Bitcoin => None,
        Some(version) => {
            segwit::encode(Hrp::parse_unchecked(prefixes.segwit), version.into(), &script.as_bytes()[2..])
                .ok()
        }
        None if script.is_p2pkh() => Some(of_hash(prefixes.key_hash, 3)),
        None => script.is_p2sh().then(|| of_hash(prefixes.script_hash, 2)),
    }
}

/// The script that an address of any Elements chain pays to, whether or not the address is confidential.
pub fn script_of(address: &str) -> Option<ScriptBuf> {
    NETWORKS.iter().find_map(|prefixes| {
        of_segwit(prefixes, address)
            .or_else(|| of_confidential_segwit(prefixes, address))
            .or_else(|| of_base58(prefixes, address))
    })
}

fn of_segwit(prefixes: &Prefixes, address: &str) -> Option<ScriptBuf> {
    let (hrp, version, program) = segwit::decode(address).ok()?;
    witness_script(version, &program).filter(|_| hrp == Hrp::parse_unchecked(prefixes.segwit))
}

fn of_confidential_segwit(prefixes: &Prefixes, address: &str) -> Option<ScriptBuf> {
    let of_version_0 = CheckedHrpstring::new::<Blech32<1>>(address).ok();
    let is_version_0 = of_version_0.is_some();
    let mut text = of_version_0.or_else(|| CheckedHrpstring::new::<Blech32<BLECH32M>>(address).ok())?;
    let version = text.remove_witness_version().filter(|&version| (version == Fe32::Q) == is_version_0)?;
    text.validate_segwit_padding().ok()?;
    witness_script(version, &Vec::from_iter(text.byte_iter().skip(BLINDING_KEY_LEN)))
        .filter(|_| text.hrp() == Hrp::parse_unchecked(prefixes.confidential_segwit))
}

fn witness_script(version: Fe32, program: &[u8]) -> Option<ScriptBuf> {
    Some(ScriptBuf::new_witness_program(&WitnessProgram::new(version.try_into().ok()?, program).ok()?))
}

fn of_base58(prefixes: &Prefixes, address: &str) -> Option<ScriptBuf> {
    // Decoding takes quadratic time, and no address is this long.
    let bytes = base58::decode_check(Some(address).filter(|address| address.len() < 100)?).ok()?;
    let (kind, hash) = match *bytes {
        [first, kind, ref rest @ ..] if first == prefixes.confidential => {
            (kind, rest.get(BLINDING_KEY_LEN..)?)
        }
        [kind, ref hash @ ..] => (kind, hash),
        [] => return None,
    };
    if kind == prefixes.key_hash {
        Some(ScriptBuf::new_p2pkh(&PubkeyHash::from_slice(hash).ok()?))
    } else {
        (kind == prefixes.script_hash).then_some(ScriptBuf::new_p2sh(&ScriptHash::from_slice(hash).ok()?))
    }
}

/// The checksum of confidential addresses. As with bech32, the residue is 1 for version 0 and another for the rest.
enum Blech32<const RESIDUE: u64> {}

const BLECH32M: u64 = 0x0455_972a_3350_f7a1;

impl<const RESIDUE: u64> Checksum for Blech32<RESIDUE> {
    type MidstateRepr = u64;
    const CODE_LENGTH: usize = 1023;
    const CHECKSUM_LENGTH: usize = 12;
    const GENERATOR_SH: [u64; 5] =
        [0x7d52fba40bd886, 0x5e8dbf1a03950c, 0x1c3a3c74072a18, 0x385d72fa0e5139, 0x7093e5a608865b];
    const TARGET_RESIDUE: u64 = RESIDUE;
}
