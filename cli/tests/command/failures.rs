//! What `explain` says of the failures that authors meet most.

use bitcoin::absolute::LockTime;
use bitcoin::transaction::Version;
use bitcoin::{ScriptBuf, Sequence};
use serde_json::Value;
use simval_testkit::{
    Assembler, Case, Expr, Input, Op, Program, Table, damage, liquid, programs, rng, unpack, vectors,
};

use crate::support::chain::valid;
use crate::support::run::on_file;

struct Explained(Value);

impl Explained {
    fn of(record: Value) -> Self {
        let network = if record["genesis"].is_null() { "main" } else { "elements" };
        Self(
            on_file("explain", &["--json", "--trace", "--network", network], record.to_string())
                .lines()
                .remove(0),
        )
    }

    fn fact(&self, label: &str) -> &str {
        let fact = self.0["evidence"].as_array().unwrap().iter().find(|fact| fact["label"] == label);
        fact.map_or("", |fact| fact["text"].as_str().unwrap())
    }

    #[track_caller]
    fn says(&self, label: &str, part: &str) -> &Self {
        let text = if label == "advice" { self.0[label].as_str().unwrap() } else { self.fact(label) };
        assert!(text.contains(part), "{label} should have {part:?}: {:#}", self.0);
        self
    }
}

fn edited(edit: impl FnOnce(&mut Vec<Vec<u8>>)) -> Explained {
    let mut case = valid(1);
    case.edit_stack(0, edit);
    Explained::of(case.record())
}

/// A jet on a witness and a constant.
fn compare(a: &mut Assembler, jet: &str, witness: &[u8], constant: &[u8]) -> Expr {
    let (first, second) = (a.add(Op::Witness(unpack(witness))), a.add(Op::Word(unpack(constant))));
    let steps = [a.add(Op::Pair(first, second)), a.jet(jet)];
    a.chain(&steps)
}

#[test]
fn a_failed_verify_shows_the_comparison_that_fed_it_and_not_the_last_one() {
    let program = programs::assemble(|a| {
        let (fed, later) = (compare(a, "lt_16", &[1, 0], &[0, 9]), compare(a, "eq_8", &[1], &[2]));
        let iden = a.add(Op::Iden);
        let steps = [a.add(Op::Pair(fed, later)), a.add(Op::Take(iden)), a.jet("verify")];
        a.chain(&steps)
    });
    Explained::of(Case::of(&program).record())
        .says("source", "(jet lt_16) on (0x0100, 0x0009) gives 0b0")
        .says("first", "0x0100 = 256, from node 0 (witness)")
        .says("second", "0x0009 = 9, from node 1 (a constant)");
}

#[test]
fn a_comparison_is_followed_through_a_negation_and_into_an_assertion() {
    let with_ending = |ending: fn(&mut Assembler, Expr) -> Expr| {
        let program = programs::assemble(|a| {
            let (equal, nothing, unit) = (compare(a, "eq_8", &[5], &[5]), a.add(Op::Unit), a.add(Op::Unit));
            let steps = [a.add(Op::Pair(equal, nothing)), ending(a, unit)];
            a.chain(&steps)
        });
        Explained::of(Case::of(&program).record())
    };
    let negated = with_ending(|a, unit| {
        let (yes, no) = (a.add(Op::InjR(unit)), a.add(Op::InjL(unit)));
        let steps = [a.add(Op::Case(yes, no)), a.jet("verify")];
        a.chain(&steps)
    });
    negated.says("jet", "verify").says("source", "(jet eq_8) on (0x05, 0x05) gives 0b1");
    let asserted = with_ending(|a, unit| {
        let pruned = a.add(Op::Hidden([7; 32]));
        a.add(Op::Case(unit, pruned))
    });
    asserted.says("pruned", "0707").says("source", "(jet eq_8) on (0x05, 0x05) gives 0b1");
}

#[test]
fn an_asset_is_shown_as_explorers_show_it() {
    let program = Table::Liquid.assemble(|a| {
        let (asset, nothing, iden) = (a.jet("current_asset"), a.add(Op::Unit), a.add(Op::Iden));
        let (blinded, explicit) = (a.add(Op::Hidden([7; 32])), a.add(Op::Take(iden)));
        let steps = [a.add(Op::Pair(asset, nothing)), a.add(Op::Case(blinded, explicit))];
        let (id, reversed) = (a.chain(&steps), a.add(Op::Word(unpack(&Vec::from_iter((0..32).rev())))));
        let steps = [a.add(Op::Pair(id, reversed)), a.jet("eq_256"), a.jet("verify")];
        a.chain(&steps)
    });
    let mut case = liquid::Case::of(&program);
    case.spent[0].asset = liquid::Field::explicit(std::array::from_fn(|at| at as u8));
    let explained = Explained::of(case.record());
    explained.says("first", "= the asset 1f1e1d").says("hint", "reverse order");
    assert!(explained.0["trace"][0].as_str().unwrap().contains("which is the asset 1f1e1d"));
    let blinded = Explained::of(liquid::Case::new([liquid::Input::new(&program, 0).blinded(0)]).record());
    blinded.says("source", "which is a confidential asset (0a");
}

fn lock(table: Table, jet: &str, demanded: &[u8]) -> Program {
    table.assemble(|a| {
        let steps = [a.add(Op::Word(unpack(demanded))), a.jet(jet)];
        a.chain(&steps)
    })
}

#[test]
fn a_timelock_names_the_field_that_stands_in_its_way() {
    let (height, distance) =
        (("check_lock_height", &[0, 0, 3, 232][..]), ("check_lock_distance", &[0, 9][..]));
    let cases = [
        (height, 2, 1000, u32::MAX, "sequence 0xffffffff, which switches the lock time off"),
        (height, 2, 500_000_000, 0, "The lock time is a time"),
        (height, 2, 999, 0, "demands a height of 1000. The lock time is on, and reaches the height 999"),
        (distance, 1, 0, 9, "The version is 1"),
        (distance, 2, 0, 1 << 31 | 9, "Bit 31"),
        (distance, 2, 0, 1 << 22 | 9, "Bit 22"),
        (distance, 2, 0, 8, "reaches 8 blocks"),
    ];
    for ((jet, demanded), version, lock_time, sequence, cause) in cases {
        let mut case = Case::of(&lock(Table::Bitcoin, jet, demanded));
        (case.transaction.version, case.transaction.lock_time) =
            (Version(version), LockTime::from_consensus(lock_time));
        case.transaction.input[0].sequence = Sequence(sequence);
        Explained::of(case.record())
            .says("lock", cause)
            .says("lock time", &lock_time.to_string())
            .says("sequence", &format!("{sequence:#010x}"))
            .says("version", &version.to_string());
    }
    let of_all = lock(Table::Liquid, "broken_do_not_use_check_lock_distance", &[0, 9]);
    let mut case = liquid::Case::new([liquid::Input::new(&of_all, 0), liquid::Input::ordinary(1)]);
    case.transaction.inputs[1].sequence = 7;
    Explained::of(case.record()).says("lock", "reaches 7 blocks").says("advice", "0x00000009");
}

#[test]
fn a_wrong_commitment_shows_both_keys_and_what_would_fit() {
    let key = |case: &Case| const_hex::encode(&case.spent[0].script_pubkey.as_bytes()[2..]);
    let (mut case, other) = (valid(1), valid(2));
    case.spent = other.spent.clone();
    Explained::of(case.record())
        .says("computed", &key(&valid(1)))
        .says("spent", &key(&other))
        .says("hint", "more than");
    edited(|stack| stack[3][0] ^= 1).says("hint", "Only the parity");
    edited(|stack| stack[3][1..33].fill(0)).says("computed", "not on the curve");

    let mut case = Case::of(&programs::deep(3));
    case.spent[0].script_pubkey = liquid::Input::new(&programs::deep(3), 0).spent.script.into();
    Explained::of(case.record()).says("hint", "Liquid's taproot tags would fit");
    let mut case = Case::pay_to_keys(0..2);
    case.spent.reverse();
    Explained::of(case.record()).says("hint", "given for input 1");
}

#[test]
fn a_leaf_with_the_other_chains_cmr_is_named() {
    let [own, foreign] = [Table::Bitcoin, Table::Liquid].map(|table| table.digest_check("outputs_hash"));
    let cmr = liquid::Input::new(&foreign, 0).input.stack[2].clone().try_into().unwrap();
    for program in [&own, &foreign] {
        Explained::of(Case::new([Input::committing_to(cmr, program, 0)]).record())
            .says("hint", "CMR on Liquid");
    }
    let on_liquid = liquid::Input::committing_to(&Input::new(&own, 0).stack[2], &foreign, 0);
    Explained::of(liquid::Case::new([on_liquid]).record()).says("hint", "CMR on Bitcoin");
    assert_eq!(Explained::of(Case::new([Input::committing_to([7; 32], &own, 0)]).record()).fact("hint"), "");
}

#[test]
fn an_input_that_is_no_simplicity_spend_names_the_condition_that_it_misses() {
    edited(|stack| stack[3][0] += 2)
        .says("missed", "leaf version 0xc0")
        .says("hint", "with the leaf version 0xbe");
    let cmr = const_hex::encode(&valid(1).transaction.input[0].witness[2]);
    edited(|stack| drop(stack.remove(2))).says("missed", "not 32").says("advice", &cmr);
    edited(|stack| stack.reverse()).says("hint", "reverse order");
    edited(|stack| stack.push(vec![1])).says("missed", "no control block").says("hint", "Item 3");
    edited(|stack| stack.truncate(1)).says("missed", "has one item");
    let mut case = Case::pay_to_keys(0..2);
    case.spent = vec![
        bitcoin::TxOut { script_pubkey: ScriptBuf::new(), ..case.spent[0].clone() },
        case.spent[0].clone(),
    ];
    Explained::of(case.record()).says("missed", "not a taproot output").says("advice", "order of the inputs");
}

#[test]
fn what_the_command_can_mend_is_advised_with_it() {
    let mended =
        ["case-goes-one-way", "two-unit-nodes", "one-byte-too-little-padding", "needless-empty-padding"];
    let all = vectors::all();
    for name in mended {
        let (_, _, case) = all.iter().find(|vector| vector.0 == name).unwrap();
        Explained::of(case.record()).says("advice", "`simval finish --json FILE`");
    }
}

#[test]
fn a_trace_ends_at_the_failure_and_the_cost_is_put_down_to_shared_expressions() {
    let program = programs::assemble(|a| {
        let iden = a.add(Op::Iden);
        let (twice, half) = (a.add(Op::Pair(iden, iden)), a.add(Op::Drop(iden)));
        let steps = [twice, a.jet("multiply_64"), half];
        let square = a.chain(&steps);
        let fourth_power = a.chain(&[square, square]);
        let steps = [
            a.add(Op::Witness(unpack(&3u64.to_be_bytes()))),
            a.repeat(fourth_power, 1024),
            a.jet("is_zero_64"),
            a.jet("verify"),
        ];
        a.chain(&steps)
    });
    let Explained(found) = Explained::of(Case::of(&program).record());
    let trace =
        Vec::from_iter(found["trace"].as_array().unwrap().iter().map(|event| event.as_str().unwrap()));
    assert_eq!((trace.len(), trace[0]), (1001, "… after 1050 earlier events"));
    assert!(
        trace[998].contains("(jet multiply_64) on (0x0000000000000001, 0x0000000000000001)"),
        "{}",
        trace[998]
    );
    assert!(trace[1000].ends_with("(jet verify) on 0b0 fails"));
    let dearest = &found["expressions"][0];
    assert_eq!((&dearest["runs"], &dearest["jets"][0]), (&1024.into(), &"multiply_64".into()), "{dearest}");
}

#[test]
fn random_programs_are_explained_and_inspected_whatever_their_fault() {
    let mut rng = rng(0);
    let records = String::from_iter((0..60).map(|round| {
        let program = Table::Bitcoin.random_program_without_loops(&mut rng);
        let program = if round % 3 == 0 { program } else { damage(&program, &mut rng) };
        format!("{}\n", Case::of(&program).record())
    }));
    let [verified, explained, inspected] =
        [("verify", "--no-batch"), ("explain", "--trace"), ("inspect", "--max-nodes=20")]
            .map(|(command, flag)| on_file(command, &["--json", flag], &records).ended(1, "").lines());
    assert_eq!([explained.len(), inspected.len()], [60; 2]);
    for ((verified, explained), inspected) in verified.iter().zip(explained).zip(inspected) {
        let verdict = &verified["inputs"][0];
        assert_eq!(explained["result"], verdict["result"]);
        if verdict["result"] == "OK" {
            assert_eq!([&inspected["amr"], &inspected["cost"]], [&verdict["amr"], &verdict["cost"]]);
        }
    }
}
