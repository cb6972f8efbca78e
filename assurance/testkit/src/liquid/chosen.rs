//! Transactions with every field at the edges of what the jets tell apart.

use bitcoin::BlockHash;
use bitcoin::hashes::Hash;
use simval_oracle::liquid::{Field, Issuance, TxOut};

use super::case::{ASSET, Case, Input};
use crate::choices::Choices;

/// A transaction that the node parses, around these inputs. Of their stacks it changes nothing but to add an annex.
pub fn chosen_case(inputs: impl IntoIterator<Item = Input>, choices: &mut Choices) -> Case {
    let is_final = choices.one_in(5);
    let mut case = Case::new(inputs.into_iter().map(|input| vary(input, is_final, choices)));
    if choices.one_in(2) {
        case.genesis = BlockHash::from_byte_array(hash(choices));
    }
    let transaction = &mut case.transaction;
    transaction.version = choices.pick(&[2, 2, 1, 3, 0, u32::MAX]);
    transaction.lock_time = choices.pick(&[0, 5, 499_999_999, 500_000_000, u32::MAX]);
    transaction.outputs = (0..choices.below(7)).map(|_| output(choices)).collect();
    case
}

fn vary(mut whole: Input, is_final: bool, choices: &mut Choices) -> Input {
    whole.spent = TxOut { script: whole.spent.script, ..output(choices) };
    if choices.one_in(4) {
        // The spent output that the caller gives must not count.
        let given = choices.one_in(2).then(|| output(choices));
        whole = whole.pegin();
        let witness = &mut whole.input.pegin_witness;
        let surplus = choices.pick(&[0, 0, 1, 9]);
        witness[0] = [amount(choices).to_le_bytes().to_vec(), choices.bytes(surplus)].concat();
        (witness[1], witness[2]) = (asset_id(choices).to_vec(), hash(choices).to_vec());
        whole.spent = given.or(whole.input.pegged_in()).expect("the pegin witness is well formed");
    } else if choices.one_in(8) {
        whole.input.pegin_witness = (0..choices.pick(&[1, 3, 6])).map(|_| hash(choices).to_vec()).collect();
    }
    let input = &mut whole.input;
    if choices.one_in(2) {
        let mut amounts = [value(choices), value(choices)];
        if let Some(null) = amounts.get_mut(choices.below(4)) {
            *null = Field::default();
        }
        let blinding_nonce = if choices.one_in(2) { hash(choices) } else { [0; 32] };
        input.issuance = Some(Issuance { blinding_nonce, entropy: hash(choices), amounts });
    }
    input.issuance_proofs = [proof(choices), proof(choices)];
    // With both flags, the largest index would read as the one that has none.
    let largest = match (input.is_pegin, input.issuance.is_some()) {
        (false, false) => u32::MAX,
        (true, true) => (1 << 30) - 2,
        _ => (1 << 30) - 1,
    };
    input.vout = choices.pick(&[input.vout, 0x0102_0304, largest]);
    let any = u32::from_le_bytes(choices.array());
    let sequences = [0, 5, 0xffff, 1 << 22 | 3, 1 << 22 | 0x1_0007, 1 << 31 | 9, u32::MAX - 1, u32::MAX, any];
    input.sequence = if is_final { u32::MAX } else { choices.pick(&sequences) };
    if input.annex().is_none() && choices.one_in(3) {
        input.stack.push([vec![0x50], proof(choices)].concat());
    }
    whole
}

fn output(choices: &mut Choices) -> TxOut {
    TxOut {
        asset: if choices.one_in(3) { commitment(10, choices) } else { Field::explicit(asset_id(choices)) },
        value: value(choices),
        nonce: match choices.below(3) {
            0 => Field::default(),
            1 => Field::explicit(hash(choices)),
            _ => commitment(2, choices),
        },
        script: match choices.below(4) {
            0 => vec![],
            1 => proof(choices),
            _ => null_data(choices),
        },
        surjection_proof: proof(choices),
        range_proof: proof(choices),
    }
}

fn value(choices: &mut Choices) -> Field {
    if choices.one_in(3) { commitment(8, choices) } else { Field::amount(amount(choices)) }
}

fn amount(choices: &mut Choices) -> u64 {
    let any = u64::from_le_bytes(choices.array());
    choices.pick(&[0, 1, 1 << 63, u64::MAX, any, any])
}

/// Few, so that fees of one asset meet, and near each other, so that their order matters.
fn asset_id(choices: &mut Choices) -> [u8; 32] {
    let mut asset = choices.pick(&[ASSET, ASSET, ASSET, [0; 32], [0xff; 32]]);
    asset[choices.pick(&[0, 7, 31])] ^= u8::from(choices.one_in(3));
    asset
}

fn commitment(even_prefix: u8, choices: &mut Choices) -> Field {
    Field::prefixed(even_prefix | choices.byte() & 1, &hash(choices))
}

fn hash(choices: &mut Choices) -> [u8; 32] {
    let mut sparse = [0; 32];
    sparse[choices.below(32)] = choices.pick(&[1, 0, 0x80]);
    if choices.one_in(3) { sparse } else { choices.array() }
}

/// Empty, or of a length at an edge of SHA-256's padding or of a compact size.
fn proof(choices: &mut Choices) -> Vec<u8> {
    let len = choices.pick(&[0, 0, 0, 1, 55, 56, 64, 119, 252, 253]);
    let step = choices.byte();
    (0..len).map(|at| (at as u8).wrapping_mul(step) ^ step).collect()
}

/// Null data, or a near miss.
fn null_data(choices: &mut Choices) -> Vec<u8> {
    let mut script = vec![0x6a];
    for _ in 0..choices.below(5) {
        let len: u8 = choices.pick(&[0, 1, 3, 32, 75]);
        match choices.below(8) {
            0 => script.push(len),
            1 => script.extend([0x4c, len]),
            2 => script.extend([0x4d, len, 0]),
            3 => script.extend([0x4e, len, 0, 0, 0]),
            _ => {
                script.push(choices.pick(&[0x4f, 0x50, 0x51, 0x52, 0x58, 0x60]));
                continue;
            }
        }
        script.extend(choices.bytes(len.into()));
    }
    match choices.below(16) {
        1 => _ = script.pop(),
        2 => script.extend(choices.pick(&[
            &[0x61][..],
            &[0x6a],
            &[0x4c],
            &[0x4d, 0],
            &[0x4e, 0xff, 0xff, 0xff, 0xff],
            &[0xff],
        ])),
        3 => script[0] = 0x51,
        _ => {}
    }
    script
}
