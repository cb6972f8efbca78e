//! The cases of `test-vectors/` in which Liquid differs from Bitcoin.

use simval_oracle::liquid::Field;

use super::case::{Case, Input, blinded_output};
use crate::assembler::Program;
use crate::programs;
use crate::spends;
use crate::table::Table;

fn edited(mut case: Case, edit: impl FnOnce(&mut Case)) -> Case {
    edit(&mut case);
    case
}

fn stack(case: Case, edit: impl FnOnce(&mut Vec<Vec<u8>>)) -> Case {
    edited(case, |case| case.edit_stack(0, edit))
}

/// A signed spend, an issuance by another kind of input, and a blinded output. `edit` follows the signature.
fn signed_then(edit: impl FnOnce(&mut Case)) -> Case {
    let mut case = Case::new([Input::pay_to_key(0).blinded(0), Input::ordinary(1).issuing(21)]);
    case.transaction.outputs[0] = blinded_output(&[0x51], 1);
    case.transaction.outputs[0].range_proof.truncate(40);
    case.transaction.inputs[1].issuance_proofs[1].truncate(40);
    case.sign([(0, 0)]);
    edited(case, edit)
}

fn pegin_then(edit: impl FnOnce(&mut Case)) -> Case {
    let mut case = Case::new([Input::pay_to_key(0).pegin()]);
    case.sign([(0, 0)]);
    edited(case, edit)
}

/// Each has a name, the result that its first input was made to get, and the case.
pub(crate) fn own_vectors() -> Vec<(&'static str, &'static str, Case)> {
    let program = Program { code: vec![0x24], witness: vec![] };
    let (unit, with_script) =
        (|| Case::of(&program), |script| Case::new([Input::committing_to(script, &program, 0)]));
    let padded = || Case::of(&programs::wide_copies(10, 40));
    let under_bitcoin_tags = edited(unit(), |case| {
        let spends::Input { stack, spent, .. } = spends::Input::new(&program, 0);
        (case.transaction.inputs[0].stack, case.spent[0].script) = (stack, spent.script_pubkey.into_bytes());
    });
    let mut sees_script_sigs =
        Case::new([Input::new(&Table::Liquid.digest_check("input_script_sigs_hash"), 0), Input::ordinary(1)]);
    sees_script_sigs.transaction.inputs[0].stack[0] =
        sees_script_sigs.digest("input_script_sigs_hash", 0).into();
    sees_script_sigs.transaction.inputs[1].script_sig = vec![0x51];
    vec![
        ("pay-to-key", "OK", Case::pay_to_keys(0..1)),
        ("forged-signature", "EXEC_JET", edited(Case::pay_to_keys(0..1), |case| case.forge(0))),
        ("key-path", "NOT_SIMPLICITY", Case::new([Input::ordinary(0)])),
        ("tapscript-leaf", "NOT_SIMPLICITY", stack(unit(), |stack| stack[3][0] = 0xc4)),
        (
            "wrapped-in-p2sh",
            "NOT_SIMPLICITY",
            edited(unit(), |case| case.spent[0].script = [&[0xa9, 20][..], &[7; 20], &[0x87]].concat()),
        ),
        (
            "script-sig",
            "WITNESS_MALLEATED",
            edited(unit(), |case| case.transaction.inputs[0].script_sig = vec![0x51]),
        ),
        ("script-sig-of-another-input-is-unseen", "OK", sees_script_sigs),
        ("control-block-of-34-bytes", "WRONG_CONTROL_SIZE", stack(unit(), |stack| stack[3].push(0))),
        ("wrong-parity", "PROGRAM_MISMATCH", stack(unit(), |stack| stack[3][0] ^= 1)),
        ("tags-of-bitcoin", "PROGRAM_MISMATCH", under_bitcoin_tags),
        ("uncommitted-script-of-33-bytes", "PROGRAM_MISMATCH", stack(unit(), |stack| stack[2].push(0))),
        ("script-of-33-bytes", "WRONG_LENGTH", with_script(&[7; 33])),
        ("script-of-253-bytes", "WRONG_LENGTH", with_script(&[7; 253])),
        ("empty-script", "WRONG_LENGTH", with_script(&[])),
        ("no-items", "WRONG_LENGTH", stack(unit(), |stack| drop(stack.drain(..2)))),
        ("one-item", "WRONG_LENGTH", stack(unit(), |stack| drop(stack.remove(0)))),
        ("empty-padding-item", "WRONG_LENGTH", stack(unit(), |stack| stack.insert(0, vec![]))),
        ("other-commitment", "CMR", with_script(&[7; 32])),
        (
            "frames-too-wide",
            "EXEC_MEMORY",
            stack(Case::of(&programs::wide_copies(22, 1)), |stack| stack.truncate(4)),
        ),
        ("least-annex", "OK", padded()),
        ("annex-one-byte-short", "EXEC_BUDGET", stack(padded(), |stack| _ = stack[4].pop())),
        ("annex-with-a-surplus-of-ones", "OK", stack(padded(), |stack| stack[4].extend([0xff; 9]))),
        (
            "other-witnesses-buy-no-budget",
            "EXEC_BUDGET",
            edited(padded(), |case| {
                let input = &mut case.transaction.inputs[0];
                input.stack[4].pop();
                (input.pegin_witness, input.issuance_proofs) = (vec![vec![0; 9]], [vec![0; 9], vec![0; 9]]);
            }),
        ),
        ("confidential", "OK", signed_then(|_| {})),
        (
            "genesis-is-signed",
            "EXEC_JET",
            signed_then(|case| case.genesis = "11".repeat(32).parse().expect("it is a hash")),
        ),
        (
            "annex-is-signed",
            "EXEC_JET",
            signed_then(|case| case.edit_stack(1, |stack| stack.push(vec![0x50]))),
        ),
        (
            "range-proof-is-signed",
            "EXEC_JET",
            signed_then(|case| case.transaction.outputs[0].range_proof[0] ^= 1),
        ),
        (
            "surjection-proof-is-signed",
            "EXEC_JET",
            signed_then(|case| case.transaction.outputs[0].surjection_proof[0] ^= 1),
        ),
        ("nonce-is-signed", "EXEC_JET", signed_then(|case| case.transaction.outputs[0].nonce.0[0] ^= 1)),
        (
            "token-proof-is-signed",
            "EXEC_JET",
            signed_then(|case| case.transaction.inputs[1].issuance_proofs[1][0] ^= 1),
        ),
        ("spent-asset-is-signed", "EXEC_JET", signed_then(|case| case.spent[0].asset.0[0] ^= 1)),
        ("spent-nonce-is-unseen", "OK", signed_then(|case| case.spent[0].nonce = Field::default())),
        (
            "proof-of-an-explicit-output-is-unseen",
            "OK",
            signed_then(|case| case.transaction.outputs[1].range_proof = vec![1]),
        ),
        (
            "proof-of-an-explicit-issuance-is-unseen",
            "OK",
            signed_then(|case| case.transaction.inputs[1].issuance_proofs[0] = vec![1]),
        ),
        ("pegin", "OK", pegin_then(|_| {})),
        (
            "parent-chain-is-signed",
            "EXEC_JET",
            pegin_then(|case| case.transaction.inputs[0].pegin_witness[2][0] ^= 1),
        ),
        (
            "pegin-value-of-9-bytes",
            "OK",
            pegin_then(|case| case.transaction.inputs[0].pegin_witness[0].push(1)),
        ),
        (
            "pegin-witness-outranks-spent-output",
            "OK",
            pegin_then(|case| case.spent[0] = blinded_output(&[], 0)),
        ),
        ("pegin-flag-is-signed", "EXEC_JET", pegin_then(|case| case.transaction.inputs[0].is_pegin = false)),
    ]
}
