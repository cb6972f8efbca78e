//! Addresses and spends on Liquid, with libsimplicity as the judge.

use bitcoin::hashes::Hash;
use bitcoin::{PubkeyHash, ScriptBuf, ScriptHash, WPubkeyHash, Witness};
use simval_contracts::combinators::*;
use simval_contracts::programs::contracts;
use simval_contracts::programs::sighash::Mode;
use simval_contracts::reference::Cause;
use simval_contracts::{
    Arrow, Branch, Chain, Draft, Error, Expr, Finished, Input, Leaf, Program, Taproot, Tree, Witnesses,
    liquid, psbt,
};
use simval_testkit::liquid::{self as kit, Case};
use simval_testkit::{Choices, rng};

use crate::known;
use crate::random::Generator;
use crate::spends::{key, sign};

/// A transaction whose first input spends through a program, beside a pegin and an issuance.
struct Spend {
    program: Program,
    control_block: Vec<u8>,
    case: Case,
}

impl Spend {
    fn new(expr: Expr) -> Self {
        let program = Program::on(liquid::with_genesis(kit::genesis()), expr).unwrap();
        let other = Branch::leaf(Leaf::tapscript_on(program.chain(), vec![0x51].into()));
        let tree = Branch::pair(Branch::pair(Branch::leaf(program.leaf()), Branch::data(&[1; 32])), other);
        let taproot = Taproot::new(program.chain(), key(9), &tree).unwrap();
        let mut own = kit::Input::ordinary(0);
        (own.input.stack, own.spent.script) = (Vec::new(), taproot.script_pubkey().into_bytes());
        let mut case =
            Case::new([own.blinded(1), kit::Input::ordinary(1).pegin(), kit::Input::ordinary(2).issuing(5)]);
        case.transaction.outputs.push(kit::blinded_output(&[0x51], 3));
        Self { control_block: taproot.control_block(&program.leaf()).unwrap().serialize(), program, case }
    }

    fn input(&self) -> Input<'_> {
        Input::in_draft(&self.program, &self.control_block, draft(&self.case), 0).unwrap()
    }

    /// Puts the finished input in place. It must be valid.
    fn accept(&mut self, finished: Result<Finished, Error>) -> Finished {
        let finished = finished.unwrap();
        self.case.transaction.inputs[0].stack = finished.witness.to_vec();
        assert_eq!(self.case.assert_agreement()[0], "OK");
        finished
    }

    /// What the judge says with an annex that is one byte shorter, if no signature minds that.
    fn with_shorter_annex(&self) -> &'static str {
        let mut case = self.case.clone();
        case.edit_stack(0, |stack| {
            let annex = stack.pop().unwrap();
            stack.extend((annex.len() > 1).then(|| annex[..annex.len() - 1].to_vec()));
        });
        case.assert_agreement()[0]
    }
}

fn draft(case: &Case) -> Draft {
    let bytes = case.serialised();
    Draft::new(bytes.chain, &bytes.transaction, &bytes.spent).unwrap()
}

/// `A ⊢ 1`, at a cost of 0.2 weight units for each step.
fn busy(steps: u32) -> Expr {
    let mut doubled = unit();
    let mut all = unit();
    for bit in 0..=steps.ilog2() {
        if steps >> bit & 1 == 1 {
            all = all >> doubled.clone();
        }
        doubled = doubled.clone() >> doubled;
    }
    all
}

fn signed_by(owner: u8) -> Expr {
    let claim = pair(constant(key(owner).serialize()), unit() >> known("sig_all_hash"));
    pair(claim, witness(&owner.to_string())) >> known("bip_0340_verify")
}

fn signatures(input: &Input, owners: &[u8]) -> Witnesses {
    let digest = input.sig_all_hash().unwrap();
    owners.iter().fold(Witnesses::new(), |all, &owner| all.with(owner.to_string(), sign(owner, digest)))
}

#[test]
fn the_papers_contracts_are_spent_with_liquids_jets() {
    let mut spend = Spend::new(contracts::basic_sig_verify(key(0)));
    assert_ne!(spend.program.cmr(), contracts::basic_sig_verify(key(0)).cmr());
    for mode in Mode::each() {
        let input = spend.input().with_least_annex(&Witnesses::new().with("mode", mode));
        // The paper's check gives a bit, on which an assertion fails, so no stand-in will do.
        assert!(matches!(input, Err(Error::Run { cause: Cause::Fail, .. })));
        let input = spend.input().with_annex(&[0; 400]);
        let witnesses =
            Witnesses::new().with("mode", mode).with("signature", sign(0, input.sighash(mode).unwrap()));
        let finished = input.finish(&witnesses);
        assert_eq!(spend.accept(finished).annex, Some(401));
    }
}

#[test]
fn a_program_has_the_jets_of_one_chain() {
    let on_liquid = || liquid::jet("genesis_block_hash").unwrap() >> unit();
    let refusal = |name, chain| Some(Error::NoSuchJetOn { name, chain });
    assert_eq!(Program::new(on_liquid()).err(), refusal("genesis_block_hash", Chain::Bitcoin));
    for name in ["fee", "tx_lock_distance", "outpoint_hash"] {
        assert_eq!(
            Program::on(liquid::mainnet(), known(name) >> unit()).err(),
            refusal(name, liquid::mainnet())
        );
    }
    let is_genesis =
        pair(liquid::jet("genesis_block_hash").unwrap(), constant(kit::genesis().to_byte_array()));
    let mut spend = Spend::new(is_genesis >> known("eq_256") >> known("verify"));
    let finished = spend.input().finish(&Witnesses::new());
    assert_eq!(spend.accept(finished).relay_warning(), None);
    let bitcoins = Program::new(unit()).unwrap();
    assert_eq!(
        Input::in_draft(&bitcoins, &spend.control_block, draft(&spend.case), 0).err(),
        Some(Error::WrongChain)
    );
}

#[test]
fn the_annex_is_the_least_that_pays_also_where_its_length_prefix_grows() {
    let mut lengths = Vec::new();
    for steps in (990..1060).chain((2240..2340).step_by(2)).chain([40_000]) {
        let mut spend = Spend::new(busy(steps));
        let finished = spend.input().finish(&Witnesses::new());
        let finished = spend.accept(finished);
        assert_eq!(finished.relay_warning().is_some(), finished.annex.is_some());
        if finished.annex.is_some() {
            assert_eq!(spend.with_shorter_annex(), "EXEC_BUDGET", "{steps}");
        }
        lengths.push(finished.annex);
    }
    assert!([None, Some(1), Some(252), Some(253)].iter().all(|len| lengths.contains(len)), "{lengths:?}");
}

#[test]
fn the_annex_that_was_signed_is_found_again() {
    let delegated = disconnect(pair(take(iden()), unit()), signed_by(1)) >> unit();
    let spend = || Spend::new(signed_by(0) >> delegated.clone() >> busy(4000));
    let distinct = Witnesses::new().with("0", [1; 64]).with("1", [2; 64]);
    let [least, longer] = [distinct, Witnesses::new()].map(|stand_ins| {
        let mut spend = spend();
        let planned = spend.input().with_least_annex(&stand_ins).unwrap();
        let witnesses = signatures(&planned, &[0, 1]);
        let (fixed, found) = (planned.finish(&witnesses).unwrap(), spend.input().finish(&witnesses));
        assert_eq!(spend.accept(found).witness, fixed.witness);
        (fixed.annex.unwrap(), spend.with_shorter_annex())
    });
    // Equal stand-ins were shared, so that annex pays for more than it must.
    assert_eq!((least.1, longer.1), ("EXEC_BUDGET", "EXEC_JET"));
    assert!(longer.0 >= least.0 + 64);
}

#[test]
fn an_annex_that_a_signature_covers_never_changes() {
    for (len, is_enough) in [(None, false), (Some(10), false), (Some(5000), true)] {
        let mut spend = Spend::new(signed_by(0) >> busy(4000));
        let needed = spend.input().with_least_annex(&Witnesses::new()).unwrap().annex().unwrap().len() + 1;
        spend.case.transaction.inputs[0].stack.extend(len.into_iter().flat_map(|len| [vec![], annex(len)]));
        let finished = spend.input().finish(&signatures(&spend.input(), &[0]));
        if is_enough {
            assert_eq!(spend.accept(finished).annex, len);
        } else {
            assert_eq!(finished.err(), Some(Error::SignAgain { index: 0, needed, signer: 0 }));
        }
    }
}

fn annex(len: usize) -> Vec<u8> {
    [vec![0x50], vec![0; len - 1]].concat()
}

#[test]
fn padding_that_nothing_covers_is_mended_and_other_contents_are_kept() {
    for (steps, before, after) in
        [(1, annex(9), None), (1, vec![0x50, 7], Some(7)), (4000, vec![0x50, 7], Some(7))]
    {
        let mut spend = Spend::new(busy(steps));
        spend.case.transaction.inputs[0].stack = vec![vec![], before];
        let finished = spend.input().finish(&Witnesses::new());
        assert_eq!(spend.accept(finished).witness.nth(4).map(|annex| annex[1]), after);
    }
}

#[test]
fn the_signature_of_another_input_covers_the_annex_too() {
    let mut spend = Spend::new(busy(4000));
    let other = kit::Input::pay_to_key(5);
    (spend.case.transaction.inputs[1], spend.case.spent[1]) = (other.input, other.spent);
    spend.case.sign([(1, 5)]);
    let Err(Error::SignAgain { index: 0, needed, signer: 1 }) = spend.input().finish(&Witnesses::new())
    else {
        panic!("input 1 was signed for no annex")
    };
    let mut announced = spend.case.clone();
    announced.transaction.inputs[0].stack = vec![vec![], annex(needed)];
    announced.sign([(1, 5)]);
    spend.case.transaction.inputs[1] = announced.transaction.inputs[1].clone();
    let finished = spend.input().finish(&Witnesses::new());
    spend.accept(finished);
    assert_eq!(spend.case.assert_agreement()[1], "OK");
}

#[test]
fn a_failure_behind_a_good_signature_is_not_blamed_on_the_signature() {
    let spend = Spend::new(signed_by(0) >> busy(4000) >> constant(7u32) >> known("check_lock_height"));
    let witnesses = signatures(&spend.input().with_least_annex(&Witnesses::new()).unwrap(), &[0]);
    let error = spend.input().finish(&witnesses).unwrap_err();
    assert!(matches!(&error, Error::Run { place, .. } if place.combinator == "check_lock_height"), "{error}");
    assert!(spend.input().failing_spend(&witnesses, &error).is_some());
}

#[test]
fn random_programs_are_spent_as_on_bitcoin() {
    let mut with_annex = 0;
    for seed in 0..60 {
        let mut generator = Generator::new(seed);
        let Arrow { source, .. } = generator.arrow();
        let expr = generator.witness(&source) >> generator.repeated(&source, 3) >> unit();
        let (witnesses, mut spend) = (generator.witnesses_of(&expr), Spend::new(expr));
        let finished = spend.input().finish(&witnesses);
        let term = spend.program.expr().to_term(&witnesses).unwrap();
        assert_eq!(finished.is_ok(), term.evaluate(&().into(), Some(spend.input().environment())).is_ok());
        if finished.is_ok() && spend.accept(finished).annex.is_some() {
            assert_eq!(spend.with_shorter_annex(), "EXEC_BUDGET");
            with_annex += 1;
        }
    }
    assert!(with_annex > 10, "{with_annex}");
}

#[test]
fn any_transaction_is_written_back_as_it_was_and_through_a_pset() {
    let mut through_pset = 0;
    for seed in 0..100 {
        let mut case =
            kit::chosen_case((0..3).map(kit::Input::ordinary), &mut Choices::random(&mut rng(seed)));
        let bytes = case.serialised();
        let Ok(mut draft) = Draft::new(bytes.chain, &bytes.transaction, &bytes.spent) else { continue };
        draft.set_witness(0, &Witness::from_slice(&[[1], [2]])).unwrap();
        case.transaction.inputs[0].stack = vec![vec![1], vec![2]];
        assert_eq!(draft.transaction(), case.transaction.to_bytes());
        let has_stray =
            case.transaction.inputs.iter().any(|input| !input.is_pegin && !input.pegin_witness.is_empty());
        assert!(psbt::of(&draft).is_ok() || has_stray, "seed {seed}");
        through_pset += usize::from(!has_stray);
    }
    assert!(through_pset > 30, "{through_pset}");
}

#[test]
fn an_address_has_its_networks_prefix_and_gives_its_script_back() {
    let taproot = Taproot::alone(&Program::on(liquid::mainnet(), unit()).unwrap()).script_pubkey();
    assert_ne!(taproot, Tree::alone(&Program::new(unit()).unwrap()).script_pubkey());
    let scripts = [
        taproot,
        ScriptBuf::new_p2wpkh(&WPubkeyHash::from_byte_array([0x80; 20])),
        ScriptBuf::new_p2pkh(&PubkeyHash::from_byte_array([0x80; 20])),
        ScriptBuf::new_p2sh(&ScriptHash::from_byte_array([0x80; 20])),
    ];
    let networks = [
        (liquid::mainnet(), ["ex1p", "ex1q", "Q", "G"]),
        (liquid::testnet(), ["tex1p", "tex1q", "F", "8"]),
        (liquid::with_genesis(kit::genesis()), ["ert1p", "ert1q", "2d", "X"]),
    ];
    for (chain, prefixes) in networks {
        for (script, prefix) in scripts.iter().zip(prefixes) {
            let address = liquid::address(chain, script).unwrap();
            assert!(address.starts_with(prefix), "{address}");
            assert_eq!(liquid::script_of(&address).as_ref(), Some(script));
            assert_eq!(liquid::script_of(&address[..address.len() - 1]), None);
        }
    }
    assert_eq!(liquid::address(Chain::Bitcoin, &scripts[0]), None);
}

/// The node's answers, from the folder that `SIMVAL_SHARED` names.
fn node_answer(name: &str) -> serde_json::Value {
    let path = format!("{}/vectors/liquid/regtest/rpc/{name}.json", std::env::var("SIMVAL_SHARED").unwrap());
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

#[test]
#[ignore = "needs SIMVAL_SHARED"]
fn shared_confidential_address_pays_to_the_script_that_the_node_gave_it() {
    let request = &node_answer("pset-wallet-walletcreatefundedpsbt")["request"];
    let mut addresses = request["params"][1][0].as_object().unwrap().keys();
    let script = addresses.find_map(|address| liquid::script_of(address)).unwrap();
    assert!(node_answer("pset-wallet-decodepsbt").to_string().contains(&script.to_hex_string()));
}
