//! One jet at a time, beside the oracle's.

use bitcoin::{Amount, ScriptBuf, Sequence, absolute, transaction};
use rand::Rng as _;
use rand::seq::IndexedRandom;
use simval_consensus::ScriptSigs;
use simval_jets::{Context, VALUE_WORDS_MAX};
use simval_language::{JetId, bits};
use simval_primitives::InputEnv;

use crate::assembler::pack;
use crate::choices::Rng;
use crate::liquid;
use crate::shapes::padded_to_compact;
use crate::spends::{Case, Input};
use crate::table::Table;

/// Asserts that both give the same output for a padded input, or that both fail. Returns whether the jet succeeded.
pub fn assert_jet_agreement(jet: JetId, input: &[bool], case: &Case, index: usize) -> bool {
    let ours = run_jet(jet, input, case, index, ScriptSigs::Real);
    assert_output(Table::Bitcoin, jet, input, ours, |code, bits| {
        simval_oracle::run_jet(code, input, bits, (&case.transaction, &case.spent, index))
    })
    .is_some()
}

impl liquid::Case {
    /// Asserts as [`assert_jet_agreement`] does, for many calls in one environment. Returns their compact outputs.
    pub fn assert_jet_agreement(
        &self,
        index: usize,
        calls: impl IntoIterator<Item = (JetId, Vec<bool>)>,
    ) -> Vec<Option<Vec<bool>>> {
        let judge = self.judge();
        self.serialised().with_env(index, ScriptSigs::Real, |env| {
            let compare = |(jet, input): (JetId, Vec<bool>)| {
                assert_output(Table::Liquid, jet, &input, run_in(env, jet, &input), |code, bits| {
                    judge.run_jet(code, &input, bits, index)
                })
            };
            calls.into_iter().map(compare).collect()
        })
    }
}

/// `oracle` takes the jet's code and the size of its output.
fn assert_output(
    table: Table,
    jet: JetId,
    input: &[bool],
    ours: Option<Vec<bool>>,
    oracle: impl FnOnce(&[u8], usize) -> Option<Vec<bool>>,
) -> Option<Vec<bool>> {
    let (types, target) = (table.jets().types(), table.jets().arrow(jet).target);
    let theirs = oracle(&pack(&table.jet_code(jet)), types.size(target).bits())
        .map(|output| padded_to_compact(types, target, &output));
    assert_eq!(ours, theirs, "{} on {:02x?}", table.jets().spec(jet).name, pack(input));
    ours
}

/// Runs a jet among stale bits, and gives its output in the compact layout.
pub fn run_jet(
    jet: JetId,
    input: &[bool],
    case: &Case,
    index: usize,
    script_sigs: ScriptSigs,
) -> Option<Vec<bool>> {
    run_in(&case.input_env(&case.environment(script_sigs), index), jet, input)
}

fn run_in(env: &InputEnv, jet: JetId, input: &[bool]) -> Option<Vec<bool>> {
    let mut context = Context::new(env).expect("there is memory");
    let table = context.jets();
    let (mut given, mut result) = ([0x5a5a_a5a5_5a5a_a5a5; VALUE_WORDS_MAX], [u64::MAX; VALUE_WORDS_MAX]);
    for (at, _) in
        input.iter().enumerate().filter(|&(at, &bit)| bit != bits::get(&[0x5a5a_a5a5_5a5a_a5a5], at % 64))
    {
        given[at / 64] ^= 1 << (63 - at % 64);
    }
    let target = table.arrow(jet).target;
    let (given, result) =
        (&given[..input.len().div_ceil(64)], &mut result[..table.types().size(target).words()]);
    context.call(jet, given, result).ok()?;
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
