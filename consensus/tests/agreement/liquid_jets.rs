//! Liquid's 471 jets, one at a time.

use std::collections::BTreeSet;

use simval_language::{Type, TypeId, Types};
use simval_testkit::liquid::{Case, Input, TxOut, chosen_case};
use simval_testkit::{Choices, ELEMENTS_JETS, Table, rng, unpack};

/// Three or four spends. Their scriptSigs must stay unseen.
fn spends(choices: &mut Choices) -> Case {
    let mut case = chosen_case((0..3 + choices.below(2) as u64).map(Input::pay_to_key), choices);
    case.transaction.inputs.iter_mut().for_each(|input| input.script_sig = choices.bytes(2));
    case
}

/// A bit is a sum too, but the bits of a longer word are not.
fn is_opaque(ty: TypeId) -> bool {
    ty.as_word().is_some_and(|log| log > 0)
}

fn count_arms(types: &Types, ty: TypeId) -> usize {
    match types.get(ty) {
        Type::Sum(a, b) => count_arms(types, a) + count_arms(types, b),
        Type::Product(a, b) if !is_opaque(ty) => count_arms(types, a) * count_arms(types, b),
        _ => 1,
    }
}

/// The tags of a compact value.
fn arm_of(types: &Types, ty: TypeId, compact: &mut &[bool]) -> Vec<bool> {
    match types.get(ty) {
        Type::Sum(a, b) => {
            let tag = *compact.split_off_first().unwrap();
            [vec![tag], arm_of(types, if tag { b } else { a }, compact)].concat()
        }
        Type::Product(a, b) if !is_opaque(ty) => {
            [arm_of(types, a, compact), arm_of(types, b, compact)].concat()
        }
        _ => {
            *compact = &compact[types.size(ty).bits()..];
            vec![]
        }
    }
}

#[test]
fn every_elements_jet_agrees_in_every_arm_of_its_result() {
    let (table, choices) = (Table::Liquid.jets(), &mut Choices::random(&mut rng(0)));
    assert_eq!(ELEMENTS_JETS.len(), 103);
    let mut outputs = vec![BTreeSet::new(); ELEMENTS_JETS.len()];
    for round in 0..300 * crate::effort() as usize {
        let case = spends(choices);
        let calls =
            ELEMENTS_JETS.iter().flat_map(|&jet| [jet; 2]).map(|jet| (jet, case.aimed_input(jet, choices)));
        for (call, output) in case.assert_jet_agreement(round % 3, calls).into_iter().enumerate() {
            outputs[call / 2].insert(output);
        }
    }
    for (&jet, outputs) in ELEMENTS_JETS.iter().zip(outputs) {
        let (name, target) = (table.spec(jet).name, table.arrow(jet).target);
        let arms = BTreeSet::from_iter(
            outputs.iter().flatten().map(|output| arm_of(table.types(), target, &mut &output[..])),
        );
        let takes_context =
            ["outpoint_hash", "annex_hash", "asset_amount_hash", "nonce_hash"].contains(&name);
        // The arms of a hashing context are the lengths of its buffer, of which any fraction will do.
        let wanted = if takes_context { 20 } else { count_arms(table.types(), target) };
        assert!(arms.len() >= wanted, "{name} reached {} of {wanted} arms", arms.len());
        let can_fail = takes_context || name.contains("check_lock") || name == "build_taptweak";
        assert_eq!(outputs.contains(&None), can_fail, "whether {name} failed");
        assert!(
            outputs.len() > 1 || ["lbtc_asset", "current_script_sig_hash", "tapleaf_version"].contains(&name),
            "{name} was constant"
        );
    }
}

#[test]
fn every_core_jet_computes_the_same_in_liquids_table() {
    let (table, choices) = (Table::Liquid.jets(), &mut Choices::random(&mut rng(1)));
    let (case, core) =
        (spends(choices), Vec::from_iter(table.ids().filter(|jet| !ELEMENTS_JETS.contains(jet))));
    assert_eq!(core.len(), 368);
    for jet in core {
        let calls = (0..30 * crate::effort()).map(|_| (jet, Table::Liquid.jet_input(jet, choices)));
        let outputs = case.assert_jet_agreement(0, calls);
        assert!(outputs.iter().any(Option::is_some), "{} never succeeded", table.spec(jet).name);
    }
}

#[test]
fn every_jet_has_the_code_types_cost_and_root_of_libsimplicity() {
    let (choices, mut workspace) = (&mut Choices::random(&mut rng(2)), Default::default());
    for jet in Table::Liquid.jets().ids() {
        let program = Table::Liquid.jet_calls(jet, &[Table::Liquid.jet_input(jet, choices)], 1);
        Table::Liquid.assert_analysis_agreement(&program, &mut workspace).unwrap();
        assert!(matches!(Case::of(&program).assert_agreement()[..], ["OK" | "EXEC_JET"]));
    }
}

#[test]
fn null_data_is_judged_whole_for_every_opcode_and_every_cut() {
    let jet = Table::Liquid.jets().find("output_null_datum").unwrap();
    let mut case = Case::pay_to_keys(0..1);
    let output = case.transaction.outputs[0].clone();
    let scripts = (0..=255)
        .flat_map(|opcode| (0..7).map(move |len| [0x6a, 0x51, opcode, 1, 0, 0, 0, 0x4f][..2 + len].to_vec()));
    let scripts = scripts.chain([vec![0x6a], [&[0x6a, 0x4d, 0, 1][..], &[9; 256]].concat()]);
    case.transaction.outputs = scripts.map(|script| TxOut { script, ..output.clone() }).collect();
    let pairs = (0..=case.transaction.outputs.len() as u64)
        .flat_map(|index| (0..4).map(move |position| index << 32 | position));
    let outputs = case.assert_jet_agreement(0, pairs.map(|pair| (jet, unpack(&pair.to_be_bytes()))));
    let has_data = |output: &&Vec<bool>| output.starts_with(&[true, true]);
    assert!((500..outputs.len() / 2).contains(&outputs.iter().flatten().filter(has_data).count()));
}
