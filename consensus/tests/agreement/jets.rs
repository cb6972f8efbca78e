use bitcoin::{Amount, ScriptBuf, Sequence, absolute, transaction};
use rand::Rng as _;
use rand::seq::IndexedRandom;
use simval_consensus::ScriptSigs;
use simval_jets::{Context, VALUE_WORDS_MAX};
use simval_language::{JetId, Type, TypeId, Types, bits};
use simval_primitives::TransactionEnv;
use simval_testkit::{Case, Input, Rng, jet_code, pack, padded_to_compact, programs, random_jet_input, rng};

/// Runs a jet among stale bits, and gives its output in the compact layout.
fn run(jet: JetId, input: &[bool], case: &Case, index: usize, script_sigs: ScriptSigs) -> Option<Vec<bool>> {
    let (table, shared) =
        (simval_jets::table(), TransactionEnv::new(&case.transaction, &case.spent, script_sigs));
    let (mut given, mut result) = ([0x5a5a_a5a5_5a5a_a5a5; VALUE_WORDS_MAX], [u64::MAX; VALUE_WORDS_MAX]);
    for (at, _) in
        input.iter().enumerate().filter(|&(at, &bit)| bit != bits::get(&[0x5a5a_a5a5_5a5a_a5a5], at % 64))
    {
        given[at / 64] ^= 1 << (63 - at % 64);
    }
    let target = table.arrow(jet).target;
    let (given, result) =
        (&given[..input.len().div_ceil(64)], &mut result[..table.types().size(target).words()]);
    simval_jets::native(jet)(given, result, &mut Context::new(&case.input_env(&shared, index))).ok()?;
    Some(padded_to_compact(
        table.types(),
        target,
        &(0..64 * result.len()).map(|at| bits::get(result, at)).collect::<Vec<_>>(),
    ))
}

/// Three spends, with fields at the edges of what the transaction jets tell apart.
fn random_transaction(rng: &mut Rng) -> Case {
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

#[test]
fn every_jet_agrees_on_edge_and_random_inputs() {
    let (table, rng) = (simval_jets::table(), &mut rng(0));
    let cases: Vec<_> = (0..40).map(|_| random_transaction(rng)).collect();
    for jet in table.ids() {
        let (name, target) = (table.spec(jet).name, table.arrow(jet).target);
        let mut successes = 0;
        for round in 0..120 * crate::effort() as usize {
            let (input, case, index) = (random_jet_input(jet, rng), &cases[round % cases.len()], round % 3);
            let theirs = simval_oracle::run_jet(
                &pack(&jet_code(jet)),
                &input,
                table.types().size(target).bits(),
                (&case.transaction, &case.spent, index),
            );
            let theirs = theirs.map(|output| padded_to_compact(table.types(), target, &output));
            assert_eq!(
                run(jet, &input, case, index, ScriptSigs::Real),
                theirs,
                "{name} on {:02x?}",
                pack(&input)
            );
            successes += usize::from(theirs.is_some());
        }
        assert!(successes > 0, "{name} never succeeded");
    }
}

#[test]
fn every_jet_has_the_code_types_cost_and_root_of_libsimplicity() {
    for jet in simval_jets::table().ids() {
        let program = programs::jet_calls(jet, &[random_jet_input(jet, &mut rng(1))], 1);
        assert!(matches!(simval_testkit::assert_agreement(&Case::of(&program))[..], ["OK" | "EXEC_JET"]));
    }
}

#[test]
fn the_empty_reading_hides_script_sigs() {
    let jet = simval_jets::table().find("input_script_sigs_hash").unwrap();
    let plain = Case::pay_to_keys(0..2);
    let mut mixed = plain.clone();
    mixed.transaction.input[1].script_sig = vec![1].into();
    let expected = run(jet, &[], &plain, 0, ScriptSigs::Real);
    assert_eq!(run(jet, &[], &mixed, 0, ScriptSigs::Empty), expected);
    assert_ne!(run(jet, &[], &mixed, 0, ScriptSigs::Real), expected);
}

fn compact_to_padded(types: &Types, ty: TypeId, compact: &mut impl Iterator<Item = bool>) -> Vec<bool> {
    match types.get(ty) {
        Type::Unit => vec![],
        Type::Sum(a, b) => {
            let tag = compact.next().unwrap();
            [
                vec![tag],
                vec![true; types.payload_offset(ty, tag) - 1],
                compact_to_padded(types, if tag { b } else { a }, compact),
            ]
            .concat()
        }
        Type::Product(a, b) => {
            [compact_to_padded(types, a, compact), compact_to_padded(types, b, compact)].concat()
        }
    }
}

#[test]
#[ignore = "needs the shared vectors"]
fn shared_jet_calls_give_their_outputs() {
    let (table, case, calls) =
        (simval_jets::table(), Case::pay_to_keys(0..1), crate::shared_records("jet-calls"));
    let bits = |text: &str| text.bytes().map(|digit| digit == b'1').collect::<Vec<_>>();
    assert!(!calls.is_empty());
    for call in &calls {
        let jet = table.find(call["jet"].as_str().unwrap()).unwrap();
        let input = compact_to_padded(
            table.types(),
            table.arrow(jet).source,
            &mut bits(call["input"].as_str().unwrap()).into_iter(),
        );
        assert_eq!(run(jet, &input, &case, 0, ScriptSigs::Real), call["output"].as_str().map(bits), "{call}");
    }
    println!("{} calls", calls.len());
}
