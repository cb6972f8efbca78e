use simval_consensus::ScriptSigs;
use simval_language::{Type, TypeId, Types};
use simval_testkit::{
    Case, assert_jet_agreement, programs, random_jet_input, random_transaction, rng, run_jet,
};

#[test]
fn every_jet_agrees_on_edge_and_random_inputs() {
    let (table, rng) = (simval_jets::bitcoin::jets(), &mut rng(0));
    let cases: Vec<_> = (0..40).map(|_| random_transaction(rng)).collect();
    for jet in table.ids() {
        let name = table.spec(jet).name;
        let mut successes = 0;
        for round in 0..120 * crate::effort() as usize {
            let (input, case, index) = (random_jet_input(jet, rng), &cases[round % cases.len()], round % 3);
            successes += usize::from(assert_jet_agreement(jet, &input, case, index));
        }
        assert!(successes > 0, "{name} never succeeded");
    }
}

#[test]
#[ignore = "makes millions of calls"]
fn exhaustive_every_8_bit_jet_agrees_on_all_inputs_of_up_to_17_bits() {
    let (table, case) = (simval_jets::bitcoin::jets(), Case::pay_to_keys(0..1));
    let width = |jet| table.types().size(table.arrow(jet).source).bits();
    let small = |&jet: &_| width(jet) <= 17 && table.spec(jet).name.split('_').any(|part| part == "8");
    let jets: Vec<_> = table.ids().filter(small).collect();
    assert!(jets.len() > 60, "only {} jets", jets.len());
    for jet in jets {
        for number in 0..1u32 << width(jet) {
            let input: Vec<_> = (0..width(jet)).map(|bit| number >> bit & 1 == 1).collect();
            assert!(assert_jet_agreement(jet, &input, &case, 0));
        }
    }
}

#[test]
fn every_jet_has_the_code_types_cost_and_root_of_libsimplicity() {
    for jet in simval_jets::bitcoin::jets().ids() {
        let program = programs::jet_calls(jet, &[random_jet_input(jet, &mut rng(1))], 1);
        assert!(matches!(simval_testkit::assert_agreement(&Case::of(&program))[..], ["OK" | "EXEC_JET"]));
    }
}

#[test]
fn the_empty_reading_hides_script_sigs() {
    let jet = simval_jets::bitcoin::jets().find("input_script_sigs_hash").unwrap();
    let plain = Case::pay_to_keys(0..2);
    let mut mixed = plain.clone();
    mixed.transaction.input[1].script_sig = vec![1].into();
    let expected = run_jet(jet, &[], &plain, 0, ScriptSigs::Real);
    assert_eq!(run_jet(jet, &[], &mixed, 0, ScriptSigs::Empty), expected);
    assert_ne!(run_jet(jet, &[], &mixed, 0, ScriptSigs::Real), expected);
}

pub fn compact_to_padded(types: &Types, ty: TypeId, compact: &mut impl Iterator<Item = bool>) -> Vec<bool> {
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
        (simval_jets::bitcoin::jets(), Case::pay_to_keys(0..1), crate::shared_records("jet-calls"));
    let bits = |text: &str| text.bytes().map(|digit| digit == b'1').collect::<Vec<_>>();
    assert!(!calls.is_empty());
    for call in &calls {
        let jet = table.find(call["jet"].as_str().unwrap()).unwrap();
        let input = compact_to_padded(
            table.types(),
            table.arrow(jet).source,
            &mut bits(call["input"].as_str().unwrap()).into_iter(),
        );
        assert_eq!(
            run_jet(jet, &input, &case, 0, ScriptSigs::Real),
            call["output"].as_str().map(bits),
            "{call}"
        );
    }
    println!("{} calls", calls.len());
}
