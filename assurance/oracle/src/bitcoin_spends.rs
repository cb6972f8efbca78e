//! Spends on Bitcoin.

use bitcoin::{Transaction, TxOut, VarInt};

use crate::answer::{Answer, Findings, Stage, name};
use crate::ffi::{self, Handle, Leaf};
use crate::taproot::{Network, require, revealed_leaf};

/// Takes a bare program through the stages before its run. `report` adds the AMR and the bounds.
pub fn analyse(program: &[u8], witness: &[u8], last: Stage, report: bool) -> (&'static str, Findings) {
    let (code, findings) = ffi::stages(Network::Bitcoin, program, witness, None, last, report);
    (name(code), findings)
}

/// Judges every input. Without `report` it does only what a node must.
pub fn verify(transaction: &Transaction, spent: &[TxOut], report: bool) -> Vec<Answer> {
    let handle = Handle::bitcoin(transaction, spent);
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
        &Leaf { transaction: &Handle::bitcoin(transaction, spent), index, control_block, script },
    )
}

/// The witness items without the annex.
fn stack(transaction: &Transaction, index: usize) -> Vec<&[u8]> {
    let witness = &transaction.input[index].witness;
    witness.iter().take(witness.len() - usize::from(witness.taproot_annex().is_some())).collect()
}

fn verify_input(
    handle: &Handle,
    transaction: &Transaction,
    spent: &TxOut,
    index: usize,
    report: bool,
) -> Result<Answer, &'static str> {
    let (input, stack) = (&transaction.input[index], stack(transaction, index));
    let (below, script, control_block) = revealed_leaf(&stack, spent.script_pubkey.as_bytes())?;
    let script: &[u8; 32] = script.try_into().map_err(|_| "NOT_SIMPLICITY")?;
    Network::Bitcoin.check_leaf(
        input.script_sig.as_bytes(),
        spent.script_pubkey.as_bytes(),
        script,
        control_block,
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
        Network::Bitcoin,
        program,
        witness,
        Some((&Leaf { transaction: handle, index, control_block, script }, window)),
        Stage::Run,
        report,
    );
    Ok(Answer { name: name(code), budget, findings })
}
