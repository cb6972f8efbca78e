//! Which changes to a transaction break a signature, for each mode.

use bitcoin::absolute::LockTime;
use bitcoin::transaction::Version;
use bitcoin::{Amount, OutPoint, Sequence, TxIn};
use simval_contracts::combinators::mix_entropy;
use simval_contracts::programs::contracts::basic_sig_verify;
use simval_contracts::programs::sighash::{Mode, Outputs, sighash};
use simval_contracts::reference::Cause;
use simval_contracts::{Error, Input, Program, Tree, Value, Witnesses};
use simval_testkit::{Case, assert_agreement};

use crate::spends::{Spend, key, payment, sign, signed_in};
use crate::term;

fn add_input(case: &mut Case) {
    let previous_output =
        OutPoint { vout: case.spent.len() as u32, ..case.transaction.input[0].previous_output };
    case.transaction.input.push(TxIn { previous_output, ..TxIn::default() });
    case.spent.push(payment(3, 5000));
}

/// Two inputs and two outputs.
fn unsigned() -> Spend {
    let spend = Spend::new(basic_sig_verify(key(0))).unwrap();
    let mut case = spend.case();
    add_input(&mut case);
    Spend { transaction: case.transaction, spent: case.spent, ..spend }
}

#[test]
fn each_mode_covers_what_it_should_and_nothing_else() {
    type Change = (&'static str, fn(&mut Case), fn(Mode) -> bool);
    let always = |_| true;
    let other_inputs = |mode: Mode| !mode.anyone_can_pay;
    let own_output = |mode: Mode| mode.outputs != Outputs::None;
    let other_outputs = |mode: Mode| mode.outputs == Outputs::All;
    let changes: [Change; 20] = [
        ("nothing", |_| {}, |_| false),
        ("version", |c| c.transaction.version = Version::ONE, always),
        ("lock time", |c| c.transaction.lock_time = LockTime::from_consensus(1), always),
        ("own outpoint", |c| c.transaction.input[0].previous_output.vout = 9, always),
        ("own sequence", |c| c.transaction.input[0].sequence = Sequence::ZERO, always),
        ("own amount", |c| c.spent[0].value += Amount::ONE_SAT, always),
        ("own annex", |c| c.transaction.input[0].witness.push([0x50]), always),
        ("other outpoint", |c| c.transaction.input[1].previous_output.vout = 9, other_inputs),
        ("other sequence", |c| c.transaction.input[1].sequence = Sequence::ZERO, other_inputs),
        ("other amount", |c| c.spent[1].value += Amount::ONE_SAT, other_inputs),
        ("other spent script", |c| c.spent[1] = payment(4, 5000), other_inputs),
        ("other annex", |c| c.edit_stack(1, |stack| *stack = vec![vec![], vec![0x50]]), other_inputs),
        ("other witness", |c| c.transaction.input[1].witness.push([1; 64]), |_| false),
        ("other scriptSig", |c| c.transaction.input[1].script_sig = vec![0x51].into(), |_| false),
        ("one more input", add_input, other_inputs),
        ("own output's amount", |c| c.transaction.output[0].value += Amount::ONE_SAT, own_output),
        ("own output's script", |c| c.transaction.output[0].script_pubkey = vec![0x6a].into(), own_output),
        ("other output", |c| c.transaction.output[1].value += Amount::ONE_SAT, other_outputs),
        ("one more output", |c| c.transaction.output.push(payment(5, 1)), other_outputs),
        ("no outputs", |c| c.transaction.output.clear(), own_output),
    ];
    for mode in Mode::each() {
        let mut spend = unsigned();
        spend.finish(&signed_in(mode, &spend.input().unwrap()).unwrap()).unwrap();
        for (name, change, breaks) in changes {
            let mut case = spend.case();
            change(&mut case);
            assert_eq!(
                assert_agreement(&case)[0],
                if breaks(mode) { "EXEC_ASSERT" } else { "OK" },
                "{name}, {mode:?}"
            );
        }

        // The input moves to another index, and its output with it.
        let mut case = spend.case();
        case.transaction.input.swap(0, 1);
        case.transaction.output.swap(0, 1);
        case.spent.swap(0, 1);
        assert_eq!(assert_agreement(&case)[1] != "OK", other_inputs(mode) || other_outputs(mode), "{mode:?}");
    }
}

#[test]
fn a_signature_holds_only_in_its_own_mode() {
    let mut spend = unsigned();
    for signed in Mode::each() {
        let witnesses = signed_in(signed, &spend.input().unwrap()).unwrap();
        for claimed in Mode::each() {
            assert_eq!(spend.finish(&witnesses.clone().with("mode", claimed)).is_ok(), signed == claimed);
        }
    }
}

#[test]
fn a_signature_holds_only_for_its_own_leaf() {
    let [own, other] = [[0; 32], [1; 32]]
        .map(|entropy| Program::new(mix_entropy(basic_sig_verify(key(0)), entropy)).unwrap());
    let spend = Spend::in_tree(Tree::new(key(1), &[own.leaf(), other.leaf()]).unwrap(), own);
    let by_other = Spend { program: other, ..spend.clone() };
    for mode in Mode::each() {
        let finish = |signed: &Spend| {
            by_other.input().unwrap().finish(&signed_in(mode, &signed.input().unwrap()).unwrap())
        };
        assert!(finish(&by_other).is_ok());
        assert!(matches!(finish(&spend), Err(Error::Run { cause: Cause::Fail, .. })));
    }
}

#[test]
fn the_expression_and_its_native_twin_agree_and_single_needs_its_output() {
    let (mut spend, expression) = (unsigned(), term(&sighash()));
    assert_eq!(expression.arrow().to_string(), "(1 + 2) × 2 ⊢ 2^256");
    spend.spent[1] = spend.spent[0].clone();
    for (outputs, index) in [(2, 0), (2, 1), (1, 0), (1, 1), (0, 0)] {
        spend.transaction.output.truncate(outputs);
        let input = Input::new(&spend.program, &spend.tree, &spend.transaction, &spend.spent, index).unwrap();
        for mode in Mode::each() {
            let denoted = expression.evaluate(&mode.into(), Some(input.environment()));
            if mode.outputs == Outputs::Single && index >= outputs {
                assert_eq!(input.sighash(mode), Err(Error::NoMatchingOutput { index }));
                assert_eq!(denoted.unwrap_err().cause, Cause::Fail);
                let witnesses = Witnesses::new().with("mode", mode).with("signature", sign(0, [0; 32]));
                assert!(matches!(input.finish(&witnesses), Err(Error::Run { cause: Cause::Fail, .. })));
            } else {
                assert_eq!(denoted, Ok(Value::from(input.sighash(mode).unwrap())));
            }
        }
    }
}
