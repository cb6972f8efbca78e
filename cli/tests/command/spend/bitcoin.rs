use ::bitcoin::consensus::encode::{deserialize_hex, serialize_hex};
use ::bitcoin::psbt::raw::Key;
use ::bitcoin::{Psbt, Witness};
use simval_contracts::{Branch, Chain, Taproot, Tree};
use simval_testkit::{Case, assert_agreement};

use super::*;
use crate::support::psbt::{field, version_0, version_2};
use crate::support::run::{on_file, run, verify};

const SIBLINGS: [&str; 2] = ["--sibling=data:2a", "--sibling=script:51"];

/// A transaction whose last input spends `expr`, in the tree of [`SIBLINGS`]. No input has a witness.
struct Funded {
    case: Case,
    program: Program,
    taproot: Taproot,
}

impl Funded {
    fn new(expr: Expr, inputs: u64) -> Self {
        let program = Program::new(expr).unwrap();
        let script = Branch::leaf(simval_contracts::Leaf::tapscript(vec![0x51].into()));
        let tree = Branch::pair(Branch::pair(Branch::leaf(program.leaf()), Branch::data(&[0x2a])), script);
        let taproot = Taproot::new(Chain::Bitcoin, Tree::unspendable_key(), &tree).unwrap();
        let mut case = Case::pay_to_keys(0..inputs);
        case.transaction.input.iter_mut().for_each(|input| input.witness.clear());
        case.spent.last_mut().unwrap().script_pubkey = taproot.script_pubkey();
        Self { case, program, taproot }
    }

    /// It names the leaf, and has a field that nobody knows.
    fn psbt(&self) -> Psbt {
        let (mut psbt, leaf) = (version_0(&self.case), self.program.leaf());
        psbt.inputs.iter_mut().for_each(|input| input.final_script_witness = None);
        let input = psbt.inputs.last_mut().unwrap();
        input.tap_scripts.insert(self.taproot.control_block(&leaf).unwrap(), (leaf.script, leaf.version));
        input.unknown.insert(Key { type_value: 0xe0, key: vec![1] }, vec![2]);
        psbt
    }

    fn run(&self, command: &str, flags: &[&str]) -> Finished {
        let prevouts = self.case.spent.iter().map(|spent| format!("--prevout={}", serialize_hex(spent)));
        let sources =
            Vec::from_iter(prevouts.chain([format!("--tx={}", serialize_hex(&self.case.transaction))]));
        run(&[&[command], flags, &Vec::from_iter(sources.iter().map(String::as_str))].concat())
    }

    /// The judge's verdicts on the raw transaction that was printed.
    fn judge(&self, extracted: Finished) -> Vec<&'static str> {
        let transaction = deserialize_hex(extracted.ended(0, "").stdout.trim_end()).unwrap();
        assert_agreement(&Case { transaction, spent: self.case.spent.clone() })
    }
}

#[test]
fn a_compilers_file_and_a_signer_make_a_spend_of_a_raw_transaction() {
    let (funded, compiled) =
        (Funded::new(contract(), 1), Compiled::new(contract(), Some(&values([0xab; 64]))));
    let program = compiled.option();
    let options = [&[program.as_str()][..], &SIBLINGS].concat();
    let witness = compiled.witness_option(&values(sign(funded.run("sighash", &options))));
    let finish = |form: &[&str]| funded.run("finish", &[&options, form, &[witness.as_str()]].concat());
    assert_eq!(funded.judge(finish(&["--extract"]).ended(0, "its new cmr is")), ["OK"]);
    let of_record = verify(&["--json"], finish(&["--json"]).stdout).ended(0, "").stdout;
    assert_eq!(verify(&["--json"], printed_psbt(finish(&[]))).stdout, of_record);

    assert_refused(funded.run("finish", &options), 1, "input 0: EXEC_JET");
    assert_refused(funded.run("sighash", &[&program]), 2, "no input spends the script 5120");
    assert_refused(funded.run("sighash", &[]), 2, "no Simplicity leaf is named");
    assert_refused(funded.run("finish", &[&options[..], &["--input=1"]].concat()), 2, "there is no input 1");
}

#[test]
fn a_psbt_names_its_leaf_and_keeps_every_other_field() {
    let (funded, compiled) = (Funded::new(contract(), 2), Compiled::new(contract(), None));
    let (mut psbt, program) = (funded.psbt(), compiled.option());
    let witness = compiled.witness_option(&values(sign(on_file("sighash", &[], psbt.serialize()))));
    let finished = printed_psbt(on_file("finish", &[&program, &witness], psbt.serialize()));
    psbt.inputs[1].final_script_witness =
        Psbt::deserialize(&finished).unwrap().inputs.remove(1).final_script_witness;
    assert_eq!(finished, psbt.serialize());
    assert_refused(on_file("finish", &["--extract"], &finished), 2, "input 0 is not final yet");

    psbt.inputs[0].final_script_witness = Some(Witness::from_slice(&[[7; 64]]));
    assert_eq!(funded.judge(on_file("finish", &["--extract"], psbt.serialize())), ["NOT_SIMPLICITY", "OK"]);
    assert_refused(on_file("finish", &[&program], funded.psbt().serialize()), 2, "give --witness");
    assert_refused(
        on_file("finish", &["--program=24"], funded.psbt().serialize()),
        1,
        "input 1 names the leaf",
    );
}

#[test]
fn a_compilers_witness_brings_the_encoding_that_it_is_for() {
    let check = |name: &str| witness(name) >> known("verify");
    let (apart, once) = (pair(check("a"), check("b")) >> unit(), check("a"));
    let merged = pair(once.clone(), once) >> unit();
    let (psbt, value) = (Funded::new(apart.clone(), 1).psbt().serialize(), Witnesses::new().with("a", true));
    let files =
        [Compiled::new(apart, Some(&value.clone().with("b", true))), Compiled::new(merged, Some(&value))];
    let expected = on_file("finish", &[&files[0].option()], &psbt).ended(0, "").stdout;
    for [program, witness] in [[&files[0], &files[1]], [&files[1], &files[0]]] {
        let witness = format!("--witness=@{}", witness.file.path().display());
        assert_eq!(on_file("finish", &[&program.option(), &witness], &psbt).ended(0, "").stdout, expected);
    }
    assert_refused(on_file("finish", &[&files[1].option(), "--witness=c0"], &psbt), 1, "merges witnesses");
}

#[test]
fn a_psbt_of_version_2_stays_one() {
    let (funded, compiled) = (Funded::new(busy(), 1), Compiled::new(busy(), None));
    let (before, empty) = (version_2(&funded.case), field(0x08, vec![0]));
    let after = printed_psbt(on_file("finish", &[&compiled.option(), SIBLINGS[0], SIBLINGS[1]], &before));
    let at = before.windows(empty.len()).position(|entry| entry == empty).unwrap();
    assert!(after.starts_with(&before[..at]) && after.ends_with(&before[at + empty.len()..]));
    assert_eq!(funded.judge(on_file("finish", &["--extract"], after)), ["OK"]);
}

#[test]
fn an_unpruned_or_wrongly_padded_spend_is_mended() {
    let mut funded = Funded::new(contract(), 1);
    let data = witness_data(&contract(), &values(sign(on_file("sighash", &[], funded.psbt().serialize()))));
    let leaf = funded.program.leaf();
    let control_block = funded.taproot.control_block(&leaf).unwrap().serialize();
    let stack = [
        const_hex::decode(data).unwrap(),
        funded.program.to_bytes(),
        leaf.script.into_bytes(),
        control_block,
    ];
    funded.case.transaction.input[0].witness = Witness::from_slice(&stack);
    let mended = funded.run("finish", &["--extract"]).ended(0, "");
    let hex = mended.stdout.clone();
    assert_eq!(funded.judge(mended), ["OK"]);

    funded.case.transaction = deserialize_hex(hex.trim_end()).unwrap();
    let compiled = Compiled::new(contract(), None);
    let paddings: [fn(&mut Vec<Vec<u8>>); 4] = [
        |stack| stack[0].push(0),
        |stack| stack[0][0] = 1,
        |stack| _ = stack.remove(0),
        |stack| stack.insert(0, vec![]),
    ];
    for repad in paddings {
        let mut case = funded.case.clone();
        case.edit_stack(0, repad);
        assert_ne!(assert_agreement(&case), ["OK"]);
        // A program with no witness of its own takes that of the spend, though that is pruned.
        for flags in [&["--extract"][..], &["--extract", &compiled.option()]] {
            assert_eq!(on_file("finish", flags, case.record().to_string()).stdout, hex);
        }
    }
    assert_refused(funded.run("finish", &["--compiled-for=liquid"]), 2, "need --program");
}

#[test]
fn every_invalid_spend_is_mended_unless_one_is_chosen() {
    let mut case = Case::pay_to_keys(0..3);
    let valid = case.record();
    [0, 2].into_iter().for_each(|index| case.edit_stack(index, |stack| stack.insert(0, vec![0; 9])));
    let finish = |flags: &[&str], case: &Case| {
        on_file("finish", &[flags, &["--json"]].concat(), case.record().to_string())
    };
    assert_eq!(finish(&[], &case).ended(0, "").lines(), [valid]);
    finish(&["--input=0"], &case).ended(0, "input 2 is invalid, with OVERWEIGHT");
    assert_refused(on_file("sighash", &[], case.record().to_string()), 2, "choose one with --input");
    assert_refused(
        on_file("finish", &[], format!("{0}\n{0}", case.record())),
        2,
        ":2: this is a second transaction",
    );
    case.edit_stack(1, |stack| stack[1].push(0));
    assert_refused(finish(&[], &case), 1, "input 1: BITSTREAM_TRAILING_BYTES");
}

#[test]
fn a_run_that_reaches_fail_is_explained() {
    let witnesses = values([0; 64]).with("is signed", false);
    let (psbt, compiled) = (Funded::new(contract(), 1).psbt(), Compiled::new(contract(), Some(&witnesses)));
    let failed = on_file("finish", &[&compiled.option()], psbt.serialize()).ended(1, "`fail` at node");
    assert_refused(failed.ended(1, "a `panic!` in the source"), 1, "input 0: EXEC_ASSERT");
    let short = on_file("finish", &[&compiled.option(), "--witness=80"], psbt.serialize());
    assert_refused(short, 1, "the witness data does not fit the program");
}
