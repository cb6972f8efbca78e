//! libsimplicity, for tests and benchmarks only. The taproot rules around it use `bitcoin` and libsecp256k1, and
//! nothing of simval.

mod ffi;

use std::sync::LazyLock;

use bitcoin::hashes::Hash;
use bitcoin::secp256k1::{Parity, Secp256k1, VerifyOnly, XOnlyPublicKey};
use bitcoin::taproot::{LeafVersion, TapNodeHash, TapTweakHash};
use bitcoin::{Script, Transaction, TxOut, VarInt};

use crate::ffi::{Handle, Leaf};

/// A static library that gives C clients libsimplicity's six `simplicity_bitcoin_` functions, and needs only libc.
pub const DROP_IN_ARCHIVE: &str = concat!(env!("OUT_DIR"), "/libdrop_in.a");

/// The folder of libsimplicity's public headers, whose names start with `rustsimplicity_0_8_`.
pub const INCLUDE_FOLDER: &str = env!("SIMPLICITY_INCLUDE_FOLDER");

/// libsimplicity's results, by minus half their number.
const NAMES: [&str; 25] = [
    "OK",
    "DATA_OUT_OF_RANGE",
    "DATA_OUT_OF_ORDER",
    "FAIL_CODE",
    "RESERVED_CODE",
    "HIDDEN",
    "BITSTREAM_EOF",
    "BITSTREAM_TRAILING_BYTES",
    "BITSTREAM_ILLEGAL_PADDING",
    "TYPE_INFERENCE_UNIFICATION",
    "TYPE_INFERENCE_OCCURS_CHECK",
    "TYPE_INFERENCE_NOT_PROGRAM",
    "WITNESS_EOF",
    "WITNESS_TRAILING_BYTES",
    "WITNESS_ILLEGAL_PADDING",
    "UNSHARED_SUBEXPRESSION",
    "CMR",
    "EXEC_BUDGET",
    "EXEC_MEMORY",
    "EXEC_JET",
    "EXEC_ASSERT",
    "ANTIDOS",
    "HIDDEN_ROOT",
    "AMR",
    "OVERWEIGHT",
];

/// How far to take a program.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Decoding, order and the CMR.
    Decode,
    /// Type inference.
    Infer,
    /// Witness values and sharing.
    Share,
    /// Computing the static bounds, without holding them to any limit.
    Bound,
    /// Everything.
    Run,
}

/// What libsimplicity computed, as far as it got.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Findings {
    pub cost: u32,
    pub cells: u32,
    pub cmr: [u8; 32],
    pub ihr: [u8; 32],
    pub amr: [u8; 32],
}

/// The oracle's word on one input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Answer {
    /// `OK`, `NOT_SIMPLICITY` or an error's name.
    pub name: &'static str,
    /// In weight units, before capping.
    pub budget: u64,
    /// Complete for `OK`, if a report was asked for.
    pub findings: Findings,
}

/// `OK`, or the name of one of libsimplicity's permanent errors, from its number.
pub fn name(code: i32) -> &'static str {
    assert!(code % 2 == 0, "libsimplicity reached no verdict");
    NAMES[code.unsigned_abs() as usize / 2]
}

/// Takes a bare program through the stages before its run. `report` adds the AMR and the bounds.
pub fn analyse(program: &[u8], witness: &[u8], last: Stage, report: bool) -> (&'static str, Findings) {
    let (code, findings) = ffi::stages(program, witness, None, last, report);
    (name(code), findings)
}

/// Judges every input. Without `report` it does only what a node must.
pub fn verify(transaction: &Transaction, spent: &[TxOut], report: bool) -> Vec<Answer> {
    let handle = Handle::new(transaction, spent);
    let judge = |index| {
        verify_input(&handle, transaction, &spent[index], index, report)
            .unwrap_or_else(|name| Answer { name, ..Answer::default() })
    };
    (0..spent.len()).map(judge).collect()
}

/// Runs the jet whose wire code, without the leading `11`, is `code`, on a padded value, as a Simplicity spend sees it.
pub fn run_jet(
    code: &[u8],
    input: &[bool],
    output_bits: usize,
    (transaction, spent, index): (&Transaction, &[TxOut], usize),
) -> Option<Vec<bool>> {
    let [.., script, control_block] = stack(transaction, index)[..] else {
        panic!("input {index} reveals no leaf")
    };
    let script = script.try_into().expect("the leaf is one of Simplicity");
    ffi::jet(
        code,
        input,
        output_bits,
        &Leaf { transaction: &Handle::new(transaction, spent), index, control_block, script },
    )
}

/// The witness items without the annex.
fn stack(transaction: &Transaction, index: usize) -> Vec<&[u8]> {
    let witness = &transaction.input[index].witness;
    witness.iter().take(witness.len() - usize::from(witness.taproot_annex().is_some())).collect()
}

fn is_control_size(len: usize) -> bool {
    (33..=33 + 32 * 128).contains(&len) && len % 32 == 1
}

fn verify_input(
    handle: &Handle,
    transaction: &Transaction,
    spent: &TxOut,
    index: usize,
    report: bool,
) -> Result<Answer, &'static str> {
    let (input, stack) = (&transaction.input[index], stack(transaction, index));
    let ([below @ .., script, control_block @ [0xbe | 0xbf, ..]], true) =
        (&stack[..], spent.script_pubkey.is_p2tr())
    else {
        return Err("NOT_SIMPLICITY");
    };
    let script: &[u8; 32] = (*script).try_into().map_err(|_| "NOT_SIMPLICITY")?;
    let require = |condition: bool, error| if condition { Ok(()) } else { Err(error) };
    require(input.script_sig.is_empty(), "WITNESS_MALLEATED")?;
    require(is_control_size(control_block.len()), "WRONG_CONTROL_SIZE")?;
    require(
        commits(&spent.script_pubkey.as_bytes()[2..], control_block, script) == Some(true),
        "PROGRAM_MISMATCH",
    )?;
    let budget = input.witness.size() as u64 + 50;
    let (floor, witness, program) = match *below {
        [witness, program] => (0, witness, program),
        [padding, witness, program] => {
            require(padding.iter().fold(0, |all, byte| all | byte) == 0, "PADDING_NONZERO")?;
            let prefix_growth =
                VarInt::from(padding.len()).size() - VarInt::from(padding.len().saturating_sub(1)).size();
            (budget - 1 - prefix_growth as u64, witness, program)
        }
        _ => return Err("WRONG_LENGTH"),
    };
    let window = [floor, budget].map(|weight| weight.min(4_000_050) as u32);
    let (code, findings) = ffi::stages(
        program,
        witness,
        Some((&Leaf { transaction: handle, index, control_block, script }, window)),
        Stage::Run,
        report,
    );
    Ok(Answer { name: name(code), budget, findings })
}

/// Parses the internal key once and the output key not at all, as a node does.
fn commits(output_key: &[u8], control_block: &[u8], script: &[u8]) -> Option<bool> {
    static CONTEXT: LazyLock<Secp256k1<VerifyOnly>> = LazyLock::new(Secp256k1::verification_only);
    let leaf = TapNodeHash::from_script(Script::from_bytes(script), LeafVersion::from_consensus(0xbe).ok()?);
    let root = control_block[33..].as_chunks().0.iter().fold(leaf, |node, &sibling| {
        TapNodeHash::from_node_hashes(node, TapNodeHash::from_byte_array(sibling))
    });
    let internal = XOnlyPublicKey::from_slice(&control_block[1..33]).ok()?;
    let (key, parity) = internal
        .add_tweak(&CONTEXT, &TapTweakHash::from_key_and_tweak(internal, Some(root)).to_scalar())
        .ok()?;
    Some(key.serialize() == output_key && (parity == Parity::Odd) == (control_block[0] == 0xbf))
}
