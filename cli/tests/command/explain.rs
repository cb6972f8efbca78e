use std::collections::BTreeSet;

use serde_json::Value;
use simval_testkit::{Case, assert_agreement, programs, vectors};

use crate::support::run::{lines, on_file};

fn explain_json(case: &Case) -> Value {
    lines(&on_file("explain", &["--json", "--trace"], case.record().to_string()).stdout).remove(0)
}

#[test]
fn every_error_points_at_the_planted_fault() {
    let planted = [
        ("script-sig", "scriptSig has 1 bytes"),
        ("control-block-of-34-bytes", "has 34 bytes"),
        ("wrong-parity", "parity bit"),
        ("one-item", "1 witness items lie below"),
        ("padding-with-a-one", "byte 5 of the padding"),
        ("jet-code-cut-inside-a-number", "the jet code of node 0 at bit 4"),
        ("five-leading-ones", "the node count at bit 0"),
        ("fail", "node 0 at bit 1 is `fail`"),
        ("reserved", "node 0 at bit 1 is reserved"),
        ("both-sides-hidden", "node 4 has the hidden node 3"),
        ("hidden-root", "the root, node 0, is hidden"),
        ("unreachable-node", "node 1 belongs in the place of node 0"),
        ("byte-after-program", "ends at bit 6, and 10 more bits"),
        ("bit-after-program", "from bit 6"),
        ("other-commitment", "the leaf commits to 0707"),
        ("unit-into-verify", "node 0 (unit) : ? → 1\n  child:     node 1 (jet verify) : 2 → 1"),
        ("infinite-type", "is infinite"),
        ("root-returns-a-pair", "node 1 (pair) : 1 → (1 × 1)"),
        ("witness-type-too-wide", "(witness) : 1 → 2^8388608"),
        ("wide-witness-missing", "(witness) : 1 → 2^4194304"),
        ("byte-after-witness", "end at bit 1, and 15 more bits"),
        ("bit-after-witness", "from bit 1"),
        ("two-unit-nodes", "node 0 (unit) : 1 → 1\n  twin:      node 1 (unit) : 1 → 1"),
        ("one-byte-too-little-padding", "zero bytes."),
        ("needless-empty-padding", "Remove the padding item"),
        ("verify-zero", "arguments: 0b0 : 2\n  path:      2 comp → 1 jet verify"),
        ("assertl-goes-right", "pruned:    0707"),
        ("case-goes-one-way", "the right branch of node 4: node 3 (unit)"),
    ];
    let (all, mut covered) = (vectors::all(), BTreeSet::from(["OK", "NOT_SIMPLICITY"]));
    for (name, fault) in planted {
        let (_, result, case) = all.iter().find(|vector| vector.0 == name).unwrap();
        let run = on_file("explain", &[], case.record().to_string());
        assert!(
            run.status == 1
                && [result, fault, "rule:", "to fix:"].iter().all(|text| run.stdout.contains(text)),
            "{name}: {}",
            run.stdout
        );
        covered.insert(result);
    }
    assert_eq!(covered, all.iter().map(|vector| vector.1).collect());
}

#[test]
fn a_bad_signature_shows_the_key_and_the_message_to_sign() {
    let valid = Case::pay_to_keys(0..1);
    let mut forged = valid.clone();
    forged.forge(0);
    let explanation = explain_json(&forged);
    let fact = |label: &str| {
        let fact =
            explanation["evidence"].as_array().unwrap().iter().find(|fact| fact["label"] == label).unwrap();
        const_hex::decode(fact["text"].as_str().unwrap()).unwrap()
    };
    use bitcoin::secp256k1::{Message, Secp256k1, XOnlyPublicKey, schnorr::Signature};
    let (key, message) = (
        XOnlyPublicKey::from_slice(&fact("key")).unwrap(),
        Message::from_digest_slice(&fact("message")).unwrap(),
    );
    Secp256k1::new()
        .verify_schnorr(
            &Signature::from_slice(&valid.transaction.input[0].witness[0]).unwrap(),
            &message,
            &key,
        )
        .unwrap();
    assert_eq!(fact("signature"), forged.transaction.input[0].witness[0]);
}

#[test]
fn the_advised_padding_makes_the_spend_valid() {
    // Costs on both sides of where the length prefix grows.
    for copies in (1..4).chain(50..62).chain(160..176) {
        let padded = Case::of(&programs::wide_copies(10, copies));
        let bare = padded.transaction.input[0].witness.len() - 4;
        for wrong in [None, Some(70_000)] {
            let mut case = padded.clone();
            case.edit_stack(0, |stack| drop(stack.splice(..bare, wrong.map(|len| vec![0; len]))));
            let explanation = explain_json(&case);
            if explanation["result"] != "OK" {
                let advised = explanation["padding"]["bytes"].as_u64().map(|len| vec![0; len as usize]);
                case.edit_stack(0, |stack| drop(stack.splice(..usize::from(wrong.is_some()), advised)));
            }
            assert_eq!(assert_agreement(&case), ["OK"], "{copies} copies");
        }
    }
}

#[test]
fn a_valid_spend_accounts_for_its_whole_cost_and_bounds_its_trace() {
    let explanation = explain_json(&Case::of(&programs::branching_loop(2000, 1)));
    let shares = explanation["cost_shares"].as_array().unwrap();
    assert_eq!(shares.iter().map(|share| share["cost"].as_u64().unwrap()).sum::<u64>(), explanation["cost"]);
    assert!(shares.iter().any(|share| share["name"] == "multiply_64" && share["runs"] == 2000));
    let trace = explanation["trace"].as_array().unwrap();
    assert!(trace[0].as_str().unwrap().contains(
        "(jet multiply_64) on 0x00000000000000015851f42d4c957f2d gives 0x00000000000000005851f42d4c957f2d"
    ));
    assert!(trace[2].as_str().unwrap().ends_with("(case) goes left on 0b0"));
    assert!(trace.len() == 1001 && trace[1000].as_str().unwrap().ends_with("more events"));
}
