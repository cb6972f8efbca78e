//! Final PSBTs.

use bitcoin::consensus::serialize;
use bitcoin::{Psbt, VarInt, Witness};
use simval_testkit::Case;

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
    [vec![1, kind], serialize(&value)].concat()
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
