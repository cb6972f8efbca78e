//! `verify`, `explain` and `inspect` on Liquid.

use serde_json::{Value, json};
use simval_contracts::liquid::{address, mainnet};
use simval_testkit::liquid::{Case, Field, Input, Issuance, TxOut, blinded_output};
use simval_testkit::{programs, vectors};

use crate::support::chain::valid;
use crate::support::run::{Finished, on_file, run, verify};

const LIQUID_BITCOIN: &str = "6f0279e9ed041c3d710a9f57d0c02928416460c4b722ae3457a11eec381c526d";

fn displayed(bytes: &[u8]) -> String {
    const_hex::encode(Vec::from_iter(bytes.iter().rev().copied()))
}

/// Runs a command for the chain of `case`.
fn on_chain(command: &str, case: &Case, flags: &[&str], content: impl ToString) -> Finished {
    let chain = ["--json", "--network", "elements", "--genesis", &case.genesis.to_string()];
    on_file(command, &[&chain[..], flags].concat(), content.to_string())
}

fn answer(case: &Case) -> String {
    verify(&["--json", "--network", "elements"], case.record().to_string()).ended(0, "").stdout
}

fn explorers_output(output: &TxOut) -> Value {
    let mut fields = json!({"scriptpubkey": const_hex::encode(&output.script)});
    match (&output.asset.0[..], &output.value.0[..]) {
        ([1, asset @ ..], [1, value @ ..]) => {
            (fields["asset"], fields["value"]) =
                (displayed(asset).into(), u64::from_be_bytes(value.try_into().unwrap()).into());
        }
        (asset, value) => {
            (fields["assetcommitment"], fields["valuecommitment"]) =
                (const_hex::encode(asset).into(), const_hex::encode(value).into());
        }
    }
    fields
}

fn explorers(case: &Case) -> Value {
    let inputs = case.transaction.inputs.iter().zip(&case.spent).map(|(input, spent)| {
        let issuance = input.issuance.as_ref().map(|issuance| json!({"contract_hash": displayed(&issuance.entropy), "assetamount": 21}));
        json!({"txid": displayed(&input.txid), "vout": input.vout, "prevout": explorers_output(spent), "scriptsig": "",
               "witness": Value::from_iter(input.stack.iter().map(const_hex::encode)), "sequence": input.sequence,
               "is_pegin": input.is_pegin, "issuance": issuance})
    });
    json!({"txid": case.serialised().spending().txid(), "version": 2, "locktime": 0, "vin": Value::from_iter(inputs),
           "vout": Value::from_iter(case.transaction.outputs.iter().map(explorers_output))})
}

#[test]
fn the_vectors_get_their_results_and_every_error_its_rule() {
    let all = vectors::liquid();
    let records = String::from_iter(all.iter().map(|(_, _, case)| format!("{}\n", case.record())));
    let verified = verify(&["--json", "--network", "elements"], &records).lines();
    let explained =
        on_file("explain", &["--json", "--trace", "--input", "0", "--network", "elements"], &records).lines();
    assert_eq!([verified.len(), explained.len()], [all.len(); 2]);
    for (((name, result, _), verified), explained) in all.iter().zip(verified).zip(explained) {
        assert!(verified["inputs"][0]["result"] == *result && explained["result"] == *result, "{name}");
        assert_eq!(explained["rule"].is_null(), matches!(*result, "OK" | "NOT_SIMPLICITY"), "{name}");
    }
}

#[test]
fn the_chain_comes_from_the_record_or_else_from_the_options() {
    let case = Case::pay_to_keys(0..1);
    let mut record = case.record();
    let zero = ["--json", "--network", "elements", "--genesis", &"00".repeat(32)];
    assert_eq!(verify(&zero, format!("{record:#}")).stdout, answer(&case));
    verify(&["--network", "liquid"], record.to_string())
        .ended(2, "is not that of liquid: give --network elements");
    record.as_object_mut().unwrap().remove("genesis");
    verify(&["--network", "elements"], record.to_string()).ended(2, "give --genesis");
    on_file("inspect", &["--network", "elements"], record.to_string()).ended(0, "");
    assert_eq!(on_chain("verify", &case, &[], &record).stdout, answer(&case));
    assert_eq!(verify(&zero, record.to_string()).ended(1, "").lines()[0]["inputs"][0]["result"], "EXEC_JET");
}

#[test]
fn a_transaction_of_the_other_chain_gets_one_message_that_names_the_option() {
    let case = Case::pay_to_keys(0..2);
    let of_node = json!({"hex": case.record()["tx"], "vin": [{}, {}]});
    for command in ["verify", "explain", "inspect"] {
        for content in
            [&case.record(), &case.record()["tx"], &explorers(&case), &json!({"tx": [of_node, of_node]})]
        {
            let refused = on_file(command, &[], content.to_string()).ended(2, "give --network liquid");
            assert_eq!(refused.stderr.lines().count(), 1);
        }
        on_file(command, &["--network", "elements"], valid(0).record().to_string())
            .ended(2, "leave --network out");
    }
}

#[test]
fn an_explorers_answer_serves_unless_it_leaves_something_out() {
    let mut case = Case::new([Input::pay_to_key(0), Input::pay_to_key(1).blinded(1)]);
    let entropy = std::array::from_fn(|at| at as u8);
    case.transaction.inputs[0].issuance =
        Some(Issuance { blinding_nonce: [0; 32], entropy, amounts: [Field::amount(21), Field::default()] });
    case.sign([(0, 0), (1, 1)]);
    assert_eq!(on_chain("verify", &case, &[], explorers(&case)).stdout, answer(&case));

    case.transaction.outputs[0].nonce = Field::explicit([1; 32]);
    on_chain("verify", &case, &[], explorers(&case)).ended(2, "not the stated \"txid\"");
    case.transaction.outputs[0] = blinded_output(&[0x51], 3);
    case.sign([(0, 0), (1, 1)]);
    let mut fields = explorers(&case);
    on_chain("verify", &case, &[], &fields).ended(2, "/tx/TXID/hex");
    fields["hex"] = case.record()["tx"].take();
    assert_eq!(on_chain("verify", &case, &[], &fields).stdout, answer(&case));
}

#[test]
fn a_nodes_json_names_the_call_for_its_spent_outputs_and_takes_its_answer() {
    let mut case = Case::new([Input::pay_to_key(0).blinded(1)]);
    case.sign([(0, 0)]);
    let TxOut { asset, value, script, .. } = &case.spent[0];
    let [asset, value, script] = [&asset.0, &value.0, script].map(const_hex::encode);
    let fields = json!({"hex": case.record()["tx"], "vin": [{"prevout": {"value": "<confidential>", "scriptPubKey": {"hex": script}}}]});
    on_chain("verify", &case, &[], &fields).ended(2, "gettxout TXID N false");
    on_chain("verify", &case, &[], json!({"tx": [fields]})).ended(2, "simval follow");
    let of_gettxout =
        json!({"valuecommitment": value, "assetcommitment": asset, "scriptPubKey": {"hex": script}});
    for prevout in [of_gettxout.to_string(), format!("{value}:{asset}:{script}")] {
        assert_eq!(on_chain("verify", &case, &["--prevout", &prevout], &fields).stdout, answer(&case));
    }
    let spent = on_chain("inspect", &case, &[], case.record()).lines()[0]["spent"].take();
    assert_eq!(
        [&spent["value_commitment"], &spent["asset_commitment"], &spent["value"]],
        [&json!(value), &json!(asset), &Value::Null]
    );
}

#[test]
fn amounts_assets_and_addresses_are_as_people_know_them() {
    let case = Case::of(&programs::deep(3));
    let address = address(mainnet(), bitcoin::Script::from_bytes(&case.spent[0].script)).unwrap();
    let tx = case.record()["tx"].as_str().unwrap().to_owned();
    let explain = |prevout: String| {
        run(&["explain", "--network", "liquid", "--tx", &tx, "--prevout", &prevout]).ended(0, "").stdout
    };
    let of_bitcoin = explain(format!("0.0015:{address}"));
    assert!(
        address.starts_with("ex1p")
            && of_bitcoin.contains(&format!("0.00150000 L-BTC ({LIQUID_BITCOIN}) at {address}"))
    );
    assert_eq!(explain(format!("150000:{LIQUID_BITCOIN}:{address}")), of_bitcoin);
    let other = format!("01{}", "00".repeat(31));
    assert!(explain(format!("7:{other}:{address}")).contains(&format!("7 units of the asset {other}")));
}

#[test]
fn the_advised_annex_is_the_least_that_pays() {
    let padded = Case::of(&programs::wide_copies(14, 40));
    for wrong in [None, Some(vec![0x50])] {
        let mut case = padded.clone();
        case.edit_stack(0, |stack| drop(stack.splice(4.., wrong)));
        let padding = on_chain("explain", &case, &[], case.record()).lines()[0]["padding"].take();
        assert_eq!(padding, json!({"kind": "annex", "bytes": padded.transaction.inputs[0].stack[4].len()}));
    }
}
