//! Final PSBTs and PSETs.

use bitcoin::consensus::serialize;
use bitcoin::{Psbt, VarInt, Witness};
use simval_testkit::{Case, liquid};

pub fn version_0(case: &Case) -> Psbt {
    let mut unsigned = case.transaction.clone();
    unsigned.input.iter_mut().for_each(|input| input.witness = Witness::new());
    let mut psbt = Psbt::from_unsigned_tx(unsigned).unwrap();
    for (index, input) in psbt.inputs.iter_mut().enumerate() {
        input.witness_utxo = Some(case.spent[index].clone());
        input.final_script_witness = Some(case.transaction.input[index].witness.clone());
    }
    psbt
}

/// A key of one byte, with its value.
pub fn field(kind: u8, value: Vec<u8>) -> Vec<u8> {
    entry(&[kind], &value)
}

pub fn entry(key: &[u8], value: &[u8]) -> Vec<u8> {
    [serialize(&key.to_vec()), serialize(&value.to_vec())].concat()
}

pub fn version_2(case: &Case) -> Vec<u8> {
    let transaction = &case.transaction;
    let mut parts = vec![
        b"psbt\xff".to_vec(),
        field(0x02, serialize(&transaction.version)),
        field(0x03, serialize(&transaction.lock_time)),
        field(0x04, serialize(&VarInt::from(transaction.input.len()))),
        field(0x05, serialize(&VarInt::from(transaction.output.len()))),
        field(0xfb, serialize(&2u32)),
        vec![0],
    ];
    for (input, spent) in transaction.input.iter().zip(&case.spent) {
        parts.extend([
            field(0x01, serialize(spent)),
            field(0x08, serialize(&input.witness)),
            field(0x0e, serialize(&input.previous_output.txid)),
            field(0x0f, serialize(&input.previous_output.vout)),
            field(0x10, serialize(&input.sequence)),
            vec![0],
        ]);
    }
    for output in &transaction.output {
        parts.extend([
            field(0x03, serialize(&output.value)),
            field(0x04, output.script_pubkey.to_bytes()),
            vec![0],
        ]);
    }
    parts.concat()
}

pub fn pset_key(subtype: u8) -> Vec<u8> {
    [&b"\xfc\x04pset"[..], &[subtype]].concat()
}

/// `global` has more entries for the first map. `has_flags` puts those of pegins and issuances into each index.
pub fn pset(case: &liquid::Case, global: &[u8], has_flags: bool) -> Vec<u8> {
    let optional = |key: &[u8], value: &[u8]| if value.is_empty() { Vec::new() } else { entry(key, value) };
    let stack = |items: &Vec<Vec<u8>>| if items.is_empty() { Vec::new() } else { serialize(items) };
    // Beside a commitment stands an explicit amount, which must not count.
    let amount = |explicit: &[u8], committed: &[u8], bytes: &[u8]| match bytes {
        [1, number @ ..] => entry(explicit, &Vec::from_iter(number.iter().rev().copied())),
        _ => [entry(explicit, &[9; 8]), entry(committed, bytes)].concat(),
    };
    let transaction = &case.transaction;
    let mut parts = vec![
        b"pset\xff".to_vec(),
        global.to_vec(),
        field(0x02, serialize(&transaction.version)),
        field(0x03, serialize(&transaction.lock_time)),
        field(0x04, serialize(&VarInt::from(transaction.inputs.len()))),
        field(0x05, serialize(&VarInt::from(transaction.outputs.len()))),
        field(0xfb, serialize(&2u32)),
        vec![0],
    ];
    for (input, spent) in transaction.inputs.iter().zip(&case.spent) {
        let flags = u32::from(input.is_pegin) << 30 | u32::from(input.issuance.is_some()) << 31;
        parts.extend([
            optional(&[0x01], &if input.is_pegin { Vec::new() } else { spent.to_bytes() }),
            optional(&[0x08], &stack(&input.stack)),
            field(0x0e, input.txid.into()),
            field(0x0f, serialize(&(input.vout | if has_flags { flags } else { 0 }))),
            field(0x10, serialize(&input.sequence)),
            optional(&pset_key(0x09), &stack(&input.pegin_witness)),
            optional(&pset_key(0x02), &input.issuance_proofs[0]),
            optional(&pset_key(0x03), &input.issuance_proofs[1]),
        ]);
        if let Some(issuance) = &input.issuance {
            parts.push(amount(&pset_key(0x00), &pset_key(0x01), &issuance.amounts[0].0));
            parts.push(amount(&pset_key(0x0a), &pset_key(0x0b), &issuance.amounts[1].0));
            parts.push(entry(&pset_key(0x0d), &issuance.entropy));
        }
        parts.push(vec![0]);
    }
    for output in &transaction.outputs {
        parts.extend([
            amount(&[0x03], &pset_key(0x01), &output.value.0),
            field(0x04, output.script.clone()),
            entry(&pset_key(0x02), &liquid::ASSET),
            optional(&pset_key(0x03), if output.asset.is_commitment() { &output.asset.0 } else { &[] }),
            optional(&pset_key(0x04), &output.range_proof),
            optional(&pset_key(0x05), &output.surjection_proof),
            optional(&pset_key(0x07), if output.nonce.is_null() { &[] } else { &output.nonce.0 }),
            vec![0],
        ]);
    }
    parts.concat()
}
