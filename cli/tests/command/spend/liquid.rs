use simval_consensus::Spending;
use simval_contracts::Taproot;
use simval_testkit::liquid::{Case, Input, blinded_output, genesis};

use super::*;
use crate::support::psbt::{entry, pset, pset_key};
use crate::support::run::on_file;

/// A transaction with no witness, whose inputs spend `expr` alone.
fn funded(expr: Expr, inputs: u64) -> Case {
    let program = Program::on(simval_contracts::liquid::with_genesis(genesis()), expr).unwrap();
    let mut case = Case::new((0..inputs).map(|seed| {
        let mut input = Input::ordinary(seed);
        (input.input.stack, input.spent.script) =
            (Vec::new(), Taproot::alone(&program).script_pubkey().into_bytes());
        input.blinded(seed).issuing(seed + 1)
    }));
    case.transaction.outputs.push(blinded_output(&[0x51], 7));
    case
}

fn on_chain(command: &str, flags: &[&str], content: impl AsRef<[u8]>) -> Finished {
    on_file(command, &[&["--network=elements", &format!("--genesis={}", genesis())], flags].concat(), content)
}

/// `case` with the spends of the record that was printed, which must differ from it in nothing else.
fn with_spends(case: &Case, printed: Finished) -> Case {
    let (mut case, record) = (case.clone(), printed.ended(0, "").lines().remove(0));
    let (transaction, spent) =
        (const_hex::decode(record["tx"].as_str().unwrap()).unwrap(), case.serialised().spent);
    for (index, spend) in Spending::from_bytes(case.chain(), &transaction, &spent).unwrap().spends() {
        let items =
            [spend.witness_data().unwrap(), spend.program().unwrap(), spend.script(), spend.control_block()];
        let annex = spend.annex().map(|contents| [&[0x50], contents].concat());
        case.transaction.inputs[index].stack = items.map(Vec::from).into_iter().chain(annex).collect();
    }
    assert_eq!(case.record(), record);
    case
}

#[test]
fn a_compilers_file_and_a_signer_make_a_spend_with_the_least_annex() {
    let (case, compiled) = (funded(contract(), 1), Compiled::new(contract(), Some(&values([0xab; 64]))));
    let program = compiled.option();
    for source in [pset(&case, &[], false), case.record().to_string().into_bytes()] {
        let sighash =
            on_chain("sighash", &[&program], &source).ended(0, "do not relay a transaction with an annex");
        let witness = compiled.witness_option(&values(sign(sighash)));
        let finished =
            printed_psbt(on_chain("finish", &[&program, &witness], &source).ended(0, "do not relay"));
        let mut spent = with_spends(&case, on_chain("finish", &["--json"], finished));
        assert_eq!(spent.assert_agreement(), ["OK"]);
        spent.edit_stack(0, |stack| _ = stack[4].pop());
        assert_eq!(spent.assert_agreement(), ["EXEC_BUDGET"]);
        assert_refused(
            on_chain("finish", &[&program], &source).ended(1, "must be signed again"),
            1,
            "EXEC_JET",
        );
    }
}

#[test]
fn a_cheap_program_needs_neither_an_annex_nor_a_stand_in() {
    let (case, compiled) = (funded(signed(), 1), Compiled::new(signed(), None));
    let (source, program) = (pset(&case, &[], false), compiled.option());
    let signature = sign(on_chain("sighash", &[&program], &source).ended(0, "zeros stand in"));
    let witness = compiled.witness_option(&Witnesses::new().with("signature", signature));
    let spent = with_spends(&case, on_chain("finish", &["--json", &program, &witness], &source));
    assert_eq!((spent.assert_agreement(), spent.transaction.inputs[0].stack.len()), (vec!["OK"], 4));
    let digest = on_chain("sighash", &[], spent.record().to_string()).stdout;
    assert_eq!(digest.trim_end(), const_hex::encode(spent.digest("sig_all_hash", 0)));
}

#[test]
fn a_spend_that_was_signed_without_its_annex_must_be_signed_again() {
    let (mut case, compiled) = (funded(contract(), 1), Compiled::new(contract(), None));
    let program = Program::on(case.chain(), contract()).unwrap();
    let control_block = Taproot::alone(&program).control_block(&program.leaf()).unwrap().serialize();
    let leaf =
        entry(&[&[0x15], &control_block[..]].concat(), &[&program.cmr().to_bytes()[..], &[0xbe]].concat());
    let (bare, txid) = (pset(&case, &[], false), entry(&[0x0e], &case.transaction.inputs[0].txid));
    let at = bare.windows(txid.len()).position(|entry| entry == txid).unwrap();
    let named = [&bare[..at], &leaf, &bare[at..]].concat();
    let early = values(sign(on_chain("sighash", &[], &named).ended(0, "a spend with no annex")));
    let flags = [compiled.option(), compiled.witness_option(&early)];
    assert_refused(on_chain("finish", &[&flags[0], &flags[1]], &named), 1, "must be signed again");

    let data = const_hex::decode(witness_data(&contract(), &early)).unwrap();
    case.transaction.inputs[0].stack =
        vec![data, program.to_bytes(), program.cmr().to_bytes().into(), control_block];
    let record = case.record().to_string();
    assert_refused(on_chain("finish", &[], &record), 1, "must be signed again");
    let witness = compiled.witness_option(&values(sign(on_chain("sighash", &[], &record))));
    assert_eq!(
        with_spends(&case, on_chain("finish", &["--json", &witness], &record)).assert_agreement(),
        ["OK"]
    );
}

#[test]
fn each_input_is_signed_for_the_annex_of_the_other() {
    let (case, compiled) = (funded(contract(), 2), Compiled::new(contract(), Some(&values([0; 64]))));
    let (mut source, program) = (pset(&case, &[], false), compiled.option());
    assert_refused(on_chain("sighash", &[&program], &source), 2, "inputs 0 and 1 could both be meant");
    let told = on_chain("sighash", &[&program, "--input=1"], &source).stderr;
    let annex = told.split("give --annex ").nth(1).and_then(|rest| rest.split(' ').next()).unwrap();
    for input in ["--input=0", "--input=1"] {
        let options = [&program, input, "--annex", annex];
        let witness = compiled.witness_option(&values(sign(on_chain("sighash", &options, &source))));
        source = printed_psbt(on_chain("finish", &[&options[..], &[&witness]].concat(), &source));
    }
    assert_eq!(with_spends(&case, on_chain("finish", &["--json"], source)).assert_agreement(), ["OK", "OK"]);
}

#[test]
fn a_pset_is_not_signed_before_it_is_blinded() {
    let mut case = funded(signed(), 1);
    case.transaction.outputs.pop();
    let mut source = pset(&case, &[], false);
    source.splice(source.len() - 1.., [entry(&pset_key(0x06), &[2; 33]), vec![0]].concat());
    on_chain("verify", &[], &source).ended(2, "input 0 of the PSET is not final");
    let refused = on_chain("sighash", &[&Compiled::new(signed(), None).option()], source);
    assert_refused(refused, 2, "output 1 of the PSET is not blinded yet");
}
