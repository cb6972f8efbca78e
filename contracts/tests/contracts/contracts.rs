//! The contracts, and the vectors that are made from them.

use bitcoin::Amount;
use bitcoin::absolute::LockTime;
use simval_contracts::combinators::prefix_witnesses;
use simval_contracts::programs::contracts::{covenant, htlc, multisig, schnorr};
use simval_contracts::{Error, Witnesses};
use simval_language::{Node, Workspace};
use simval_testkit::assert_agreement;

use crate::spends::{
    self, PREIMAGE, Spend, TIMEOUT, hash, key, outputs, payment, sign, signed_by, signed_by_some,
};

#[test]
fn the_vector_file_is_what_the_example_prints() {
    let file =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../test-vectors/contracts.jsonl"));
    assert!(file.unwrap() == spends::records().unwrap(), "make it again, as test-vectors/README.md says");
}

#[test]
fn each_spend_is_valid_until_its_witness_or_its_transaction_changes() {
    let run_fails = |case| matches!(assert_agreement(&case)[0], "EXEC_JET" | "EXEC_ASSERT");
    for (name, spend) in spends::all().unwrap() {
        assert_eq!(spend.verdict(), "OK", "{name}");
        let stack = spend.transaction.input[0].witness.to_vec();
        let data = stack.len() - 4;
        if name != "covenant" {
            let mut case = spend.case();
            case.edit_stack(0, |stack| stack[data][20] ^= 1);
            assert!(run_fails(case), "{name} with a wrong witness");
        }
        if name != "sha256" {
            let mut case = spend.case();
            case.transaction.output[0].value += Amount::ONE_SAT;
            case.spent[0].value += Amount::ONE_SAT;
            assert!(run_fails(case), "{name} with other amounts");
        }

        let mut workspace = Workspace::default();
        let program = workspace.decode(&stack[data + 1], simval_jets::bitcoin::jets()).unwrap();
        let jet_name =
            |node: &Node| if let Node::Jet(jet) = *node { Some(program.jets().spec(jet).name) } else { None };
        let jets: Vec<&str> = program.nodes().iter().filter_map(jet_name).collect();
        let verifying = ["linear_verify_1", "point_verify_1", "bip_0340_verify", "check_sig_verify"];
        match name.as_str() {
            "sha256" => assert!(jets.is_empty()),
            "schnorr" | "ecdsa" => assert!(!jets.iter().any(|jet| verifying.contains(jet))),
            _ => {}
        }
    }
}

/// Whether the builder finishes the spend, which must then be valid.
fn succeeds(spend: &mut Spend, witnesses: &Witnesses) -> bool {
    match spend.finish(witnesses) {
        Ok(_) => assert_eq!(spend.verdict(), "OK"),
        Err(Error::Run { .. }) => return false,
        Err(other) => panic!("{other}"),
    }
    true
}

#[test]
fn multisig_takes_exactly_its_threshold_of_the_right_signatures() {
    let keys = [0, 1, 2].map(key);
    for threshold in 1..=3 {
        let mut spend = Spend::new(multisig(threshold, &keys).unwrap()).unwrap();
        for subset in 0..8u8 {
            let signers = [0, 1, 2].map(|owner| (subset >> owner & 1 == 1).then_some(owner));
            let witnesses = signed_by_some(signers, &spend.input().unwrap()).unwrap();
            assert_eq!(succeeds(&mut spend, &witnesses), subset.count_ones() as usize == threshold);
        }
        let one_signer = signed_by_some([Some(0), Some(0), None], &spend.input().unwrap()).unwrap();
        assert!(!succeeds(&mut spend, &one_signer));
    }
    for threshold in [0, 4] {
        assert_eq!(multisig(threshold, &keys).unwrap_err(), Error::Threshold { threshold, keys: 3 });
    }
    assert_eq!(multisig(2, &[0, 1, 0].map(key)).unwrap_err(), Error::RepeatedKey { key: key(0) });
}

#[test]
fn an_htlc_pays_the_recipient_for_the_preimage_and_the_sender_after_the_timeout() {
    for timeout in [TIMEOUT, 1_800_000_000] {
        let mut spend = Spend::new(htlc(hash(), key(0), key(1), LockTime::from_consensus(timeout))).unwrap();
        let other_kind = TIMEOUT + 1_800_000_000 - timeout;
        let attempts = [
            (0, Some(PREIMAGE), 0, true),
            (0, Some([0; 32]), timeout, false),
            (1, Some(PREIMAGE), timeout, false),
            (1, None, timeout, true),
            (1, None, timeout - 1, false),
            (1, None, other_kind, false),
            (0, None, timeout, false),
        ];
        for (signer, preimage, lock_time, expected) in attempts {
            spend.transaction.lock_time = LockTime::from_consensus(lock_time);
            let witnesses = signed_by(signer, &spend.input().unwrap()).unwrap().with("preimage", preimage);
            assert_eq!(succeeds(&mut spend, &witnesses), expected, "{signer}, {preimage:?}, {lock_time}");
        }
    }
}

#[test]
fn two_contracts_in_one_program_each_get_their_own_witnesses() {
    let both = prefix_witnesses("alice ", schnorr(key(0))) >> prefix_witnesses("bob ", schnorr(key(1)));
    assert_eq!(both.cmr(), (schnorr(key(0)) >> schnorr(key(1))).cmr());
    let mut spend = Spend::new(both).unwrap();
    let digest = spend.input().unwrap().sig_all_hash().unwrap();
    let alice = Witnesses::new().with("alice signature", sign(0, digest));
    assert!(succeeds(&mut spend, &alice.clone().with("bob signature", sign(1, digest))));
    assert!(!succeeds(&mut spend, &alice.with("bob signature", sign(0, digest))));
}

#[test]
fn a_covenant_allows_only_its_outputs_and_only_once() {
    let changes: [fn(&mut Spend); 4] = [
        |spend| spend.transaction.output.reverse(),
        |spend| spend.transaction.output[1] = payment(9, 300_000),
        |spend| spend.transaction.output.push(payment(9, 1)),
        |spend| {
            spend.transaction.input.push(bitcoin::TxIn::default());
            spend.spent.push(spend.spent[0].clone());
        },
    ];
    for change in changes {
        let mut spend = Spend::new(covenant(&outputs()).unwrap()).unwrap();
        assert!(succeeds(&mut spend, &Witnesses::new()));
        change(&mut spend);
        assert_eq!(spend.verdict(), "EXEC_JET");
    }
}

#[test]
fn a_covenant_that_no_transaction_can_meet_is_refused() {
    let all = Amount::MAX_MONEY.to_sat();
    let paying = |amounts: &[u64]| covenant(&Vec::from_iter(amounts.iter().map(|&sats| payment(0, sats))));
    for amounts in [&[][..], &[all, 1], &[u64::MAX, 1]] {
        assert_eq!(paying(amounts).unwrap_err(), Error::ImpossibleOutputs);
    }
    assert!(paying(&[all, 0]).is_ok());
}

#[test]
fn consensus_depends_on_neither_the_builder_nor_the_reference() {
    let arguments = ["tree", "--offline", "--package", "simval-consensus", "--edges", "normal,build"];
    let tree = std::process::Command::new(env!("CARGO")).args(arguments).output().unwrap();
    let tree = String::from_utf8(tree.stdout).unwrap();
    assert!(
        tree.contains("simval-language")
            && !tree.contains("simval-contracts")
            && !tree.contains("simval-reference")
    );
}
