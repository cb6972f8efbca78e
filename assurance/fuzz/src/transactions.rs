//! Transactions whose every field is chosen, and whose inputs may break any rule around their programs.

use std::sync::LazyLock;

use bitcoin::{Amount, ScriptBuf, Sequence, TxOut, absolute, transaction};
use simval_consensus::{MilliWeight, ScriptSigs, Spend};
use simval_language::JetId;
use simval_oracle::{Findings, Stage};
use simval_testkit::programs::{assemble, wide_copies};
use simval_testkit::{Case, Choices, Input, Op, Program, pack, run_jet, vectors};

/// The jets that look at the transaction or the leaf, with a few that only help to hash them.
pub static TRANSACTION_JETS: LazyLock<Vec<JetId>> = LazyLock::new(|| {
    let table = simval_jets::bitcoin::jets();
    table.ids().filter(|&jet| table.spec(jet).path[0] == 1).collect()
});

/// Programs with the oracle's findings. The first demands that its witness is `sig_all_hash`, which commits to all that
/// a program can see. The second needs 64 KiB of padding. Others need less, or break a rule.
static PROGRAMS: LazyLock<Vec<(Findings, Program)>> = LazyLock::new(|| {
    let probe = assemble(|a| {
        let both = Op::Pair(a.jet("sig_all_hash"), a.add(Op::Witness(vec![false; 256])));
        let steps = [a.add(both), a.jet("eq_256"), a.jet("verify")];
        a.chain(&steps)
    });
    let costly =
        (5..10).flat_map(|log_bits| (20..200).step_by(13).map(move |copies| wide_copies(log_bits, copies)));
    let programs = [probe, wide_copies(16, 440)].into_iter().chain(costly).chain(programs_of_rules());
    let analyse =
        |program: &Program| simval_oracle::analyse(&program.code, &program.witness, Stage::Bound, false).1;
    programs.map(|program| (analyse(&program), program)).collect()
});

/// The programs of `test-vectors/rules.jsonl`.
pub fn programs_of_rules() -> impl Iterator<Item = Program> {
    vectors::all().into_iter().filter_map(|(.., case)| {
        let spend = Spend::of(&case.transaction.input[0], &case.spent[0])?;
        Some(Program { code: spend.program()?.into(), witness: spend.witness_data()?.into() })
    })
}

/// Whether the input reveals a well-formed leaf, so that jets can be called as it would call them.
pub fn has_leaf(case: &Case, index: usize) -> bool {
    Spend::of(&case.transaction.input[index], &case.spent[index])
        .is_some_and(|spend| matches!(spend.control_block().len(), len @ 33..=4129 if len % 32 == 1))
}

/// A transaction of one to five inputs.
pub fn chosen_transaction(choices: &mut Choices) -> Case {
    let inputs: Vec<_> = (0..choices.pick(&[1, 1, 1, 2, 2, 3, 5])).map(|_| input(choices)).collect();
    let mut case = Case::new(inputs);
    let tx = &mut case.transaction;
    tx.version = transaction::Version(number(&[2, 2, 1, 3, 1 << 31], choices) as i32);
    tx.lock_time = absolute::LockTime::from_consensus(number(&[1, 500_000_000, u32::MAX], choices));
    let outputs = if choices.one_in(256) { 252 + choices.below(6) } else { choices.below(5) };
    tx.output =
        (0..outputs).map(|_| TxOut { value: amount(choices), script_pubkey: script(choices) }).collect();
    let is_final = choices.one_in(6);
    for input in &mut tx.input {
        let edges = [1, 0xffff, 1 << 22 | 1, 1 << 22 | 0xffff, 1 << 31, u32::MAX];
        input.sequence = if is_final { Sequence::MAX } else { Sequence(number(&edges, choices)) };
        input.previous_output.vout = number(&[1, u32::MAX], choices);
        if choices.one_in(12) {
            input.script_sig = script(choices);
        }
    }
    (0..case.spent.len()).for_each(|index| answer_probe(&mut case, index));
    case
}

/// Gives the probe the hash that simval computes.
fn answer_probe(case: &mut Case, index: usize) {
    let spend = Spend::of(&case.transaction.input[index], &case.spent[index]);
    if spend.and_then(|spend| spend.program()) == Some(&PROGRAMS[0].1.code) && has_leaf(case, index) {
        let jet = simval_jets::bitcoin::jets().find("sig_all_hash").expect("the jet exists");
        let hash = pack(&run_jet(jet, &[], case, index, ScriptSigs::Real).expect("it never fails"));
        case.edit_stack(index, |stack| {
            stack
                .iter_mut()
                .find(|item| **item == [0; 32])
                .into_iter()
                .for_each(|item| item.clone_from(&hash))
        });
    }
}

fn input(choices: &mut Choices) -> Input {
    let any = choices.below(PROGRAMS.len());
    let (findings, program) = &PROGRAMS[if choices.one_in(64) { 1 } else { choices.pick(&[0, any]) }];
    let depth = choices.pick(&[0, 0, 0, 1, 1, 1, 2, 2, 3, 4, 5, 6, 7, 8, 128, 129]);
    let depth = if depth > 8 { depth - choices.below(3) } else { depth };
    let path: Vec<_> = (0..depth).map(|_| [choices.byte(); 32]).collect();
    let mut input = Input::at_path(findings.cmr, program, choices.byte().into(), &path);
    input.spent.value = amount(choices);
    pad(&mut input, MilliWeight(findings.cost), choices);
    for _ in 0..choices.pick(&[0, 0, 0, 0, 0, 1, 1, 2]) {
        tamper(&mut input, choices);
    }
    input
}

/// Adds padding that is right or nearly so, and at times an annex.
fn pad(input: &mut Input, cost: MilliWeight, choices: &mut Choices) {
    let mut exact = input.clone();
    if cost.0 < 100_000_000 {
        exact.pad_for(cost);
    }
    let needed = (exact.stack.len() > input.stack.len()).then(|| exact.stack[0].len());
    match (needed, choices.below(4)) {
        (None, 1) => input.stack.push([vec![0x50], script(choices).into()].concat()),
        (None, _) | (_, 0) => *input = exact,
        (Some(needed), 1) => input.stack.insert(0, vec![0; (needed + choices.below(9)).saturating_sub(4)]),
        // The padding ends where its length prefix grows, and an annex brings about the rest of the budget.
        (Some(needed), _) => {
            let edge = [65_535, 252].into_iter().find(|&edge| edge < needed).filter(|_| !choices.one_in(4));
            let len = edge.unwrap_or(0) + choices.below(3);
            input.stack.insert(0, vec![0; len]);
            input.stack.push(vec![0x50; (needed + choices.below(12)).saturating_sub(len + 6).max(1)]);
        }
    }
}

fn tamper(input: &mut Input, choices: &mut Choices) {
    let stack = &mut input.stack;
    let place = choices.below(stack.len());
    match choices.below(12) {
        0 => drop(stack.remove(place)),
        1 => stack.insert(place, vec![0; choices.pick(&[0, 1, 32, 252, 253])]),
        2 => stack.push(script(choices).into()),
        3 => *stack = (0..2 + choices.below(3)).map(|_| script(choices).into()).collect(),
        4 => input.spent.script_pubkey = script(choices),
        5 | 6 => {
            let mut bytes = input.spent.script_pubkey.to_bytes();
            edit(&mut bytes, choices);
            input.spent.script_pubkey = bytes.into();
        }
        _ => edit(&mut stack[place], choices),
    }
}

fn edit(bytes: &mut Vec<u8>, choices: &mut Choices) {
    let at = choices.below(bytes.len().max(1));
    match choices.below(8) {
        _ if bytes.is_empty() => bytes.push(choices.byte()),
        0 => bytes.truncate(at),
        1 => drop(bytes.pop()),
        2 => bytes.extend(vec![choices.byte(); choices.pick(&[1, 32])]),
        3 => bytes[0] ^= 1 << choices.below(8),
        // A key that is not below the field's modulus.
        4 => bytes.iter_mut().skip(1 + at % 2).take(32).for_each(|byte| *byte = 0xff),
        _ => bytes[at] ^= 1 << choices.below(8),
    }
}

/// Within one of an edge, or anything.
fn number(edges: &[u32], choices: &mut Choices) -> u32 {
    match choices.below(5) {
        1 => u32::from_le_bytes(choices.array()),
        kind => choices.pick(edges).wrapping_add_signed([0, 0, 0, -1, 1][kind]),
    }
}

fn amount(choices: &mut Choices) -> Amount {
    let any = u64::from_le_bytes(choices.array());
    choices.pick(
        &[any >> 16, any >> 16, any, 0, Amount::MAX_MONEY.to_sat(), 1 << 63, u64::MAX].map(Amount::from_sat),
    )
}

/// Its length may lie at an edge of SHA-256's padding, or of its own prefix.
fn script(choices: &mut Choices) -> ScriptBuf {
    let len = choices.pick(&[0, 1, 2, 22, 32, 33, 34, 55, 56, 63, 64, 65, 119, 120, 252, 253]);
    choices.array::<3>().into_iter().cycle().take(len).collect::<Vec<_>>().into()
}
