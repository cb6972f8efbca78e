//! One jet at a time, beside the oracle's.

use bitcoin::{Amount, ScriptBuf, Sequence, absolute, transaction};
use rand::Rng as _;
use rand::seq::IndexedRandom;
use simval_consensus::ScriptSigs;
use simval_jets::{Context, VALUE_WORDS_MAX};
use simval_language::{JetId, bits};

use crate::{Case, Input, Rng, jet_code, pack, padded_to_compact};

/// Asserts that both give the same output for a padded input, or that both fail. Returns whether the jet succeeded.
pub fn assert_jet_agreement(jet: JetId, input: &[bool], case: &Case, index: usize) -> bool {
    let table = simval_jets::bitcoin::jets();
    let (types, target) = (table.types(), table.arrow(jet).target);
    let spend = (&case.transaction, &case.spent[..], index);
    let theirs = simval_oracle::run_jet(&pack(&jet_code(jet)), input, types.size(target).bits(), spend)
        .map(|output| padded_to_compact(types, target, &output));
    let ours = run_jet(jet, input, case, index, ScriptSigs::Real);
    assert_eq!(ours, theirs, "{} on {:02x?}", table.spec(jet).name, pack(input));
    ours.is_some()
}

/// Runs a jet among stale bits, and gives its output in the compact layout.
pub fn run_jet(
    jet: JetId,
    input: &[bool],
    case: &Case,
    index: usize,
    script_sigs: ScriptSigs,
) -> Option<Vec<bool>> {
    let (table, shared) = (simval_jets::bitcoin::jets(), case.environment(script_sigs));
    let (mut given, mut result) = ([0x5a5a_a5a5_5a5a_a5a5; VALUE_WORDS_MAX], [u64::MAX; VALUE_WORDS_MAX]);
    for (at, _) in
        input.iter().enumerate().filter(|&(at, &bit)| bit != bits::get(&[0x5a5a_a5a5_5a5a_a5a5], at % 64))
    {
        given[at / 64] ^= 1 << (63 - at % 64);
    }
    let target = table.arrow(jet).target;
    let (given, result) =
        (&given[..input.len().div_ceil(64)], &mut result[..table.types().size(target).words()]);
    Context::new(&case.input_env(&shared, index)).expect("there is memory").call(jet, given, result).ok()?;
    Some(padded_to_compact(
        table.types(),
        target,
        &(0..64 * result.len()).map(|at| bits::get(result, at)).collect::<Vec<_>>(),
    ))
}

/// Three spends, with fields at the edges of what the transaction jets tell apart.
pub fn random_transaction(rng: &mut Rng) -> Case {
    let mut case = Case::new((0..3).map(|_| Input::pay_to_key(rng.random())));
    let tx = &mut case.transaction;
    tx.version = transaction::Version(*[1, 2, 3, -1].choose(rng).unwrap());
    tx.lock_time =
        absolute::LockTime::from_consensus(*[0, 5, 499_999_999, 500_000_000, u32::MAX].choose(rng).unwrap());
    tx.output = vec![tx.output[0].clone(); rng.random_range(0..4)];
    let is_final = rng.random_bool(0.2);
    for input in &mut tx.input {
        input.sequence = if is_final {
            Sequence::MAX
        } else {
            Sequence(*[0, 5, 0xffff, 1 << 22 | 3, 1 << 31 | 3, u32::MAX, rng.random()].choose(rng).unwrap())
        };
        input.script_sig = ScriptBuf::from(vec![rng.random(); rng.random_range(0..3)]);
        if rng.random() {
            input.witness.push(vec![0x50; rng.random_range(1..4)]);
        }
    }
    tx.output
        .iter_mut()
        .chain(&mut case.spent)
        .for_each(|output| output.value = Amount::from_sat(rng.random()));
    case
}
