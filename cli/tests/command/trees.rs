//! The addresses and control blocks of `inspect`.

use bitcoin::hashes::{Hash, sha256};
use bitcoin::secp256k1::Secp256k1;
use bitcoin::taproot::{LeafVersion, TapNodeHash, TaprootBuilder};
use bitcoin::{Address, Network, ScriptBuf};
use simval_contracts::Tree;
use simval_testkit::{liquid, programs};

use crate::support::chain::valid;
use crate::support::run::{on_file, run};

#[test]
fn a_tree_with_leaves_hidden_branches_and_state_is_that_of_the_bitcoin_crate() {
    let (other, hidden) = ("11".repeat(32), "22".repeat(32));
    let siblings = ["data:0005".into(), format!("{{cmr:{other}, {{script:51,hidden:{hidden}}}}}")];
    let flags = ["--network", "signet", "--sibling", &siblings[0], "--sibling", &siblings[1]];
    let shown =
        run(&[&["inspect", "--json", "--program", "24"], &flags[..]].concat()).ended(0, "").lines().remove(0);

    let (version, tag) = (LeafVersion::from_consensus(0xbe).unwrap(), sha256::Hash::hash(b"TapData"));
    let state = sha256::Hash::hash(&[&tag[..], &tag[..], &[0, 5]].concat());
    let leaf = ScriptBuf::from_hex(shown["cmr"].as_str().unwrap()).unwrap();
    let tree = TaprootBuilder::new()
        .add_leaf_with_ver(2, leaf.clone(), version)
        .and_then(|tree| {
            tree.add_hidden_node(2, TapNodeHash::from_raw_hash(Hash::from_byte_array(state.to_byte_array())))
        })
        .and_then(|tree| tree.add_leaf_with_ver(2, vec![0x11; 32].into(), version))
        .and_then(|tree| tree.add_leaf(3, vec![0x51].into()))
        .and_then(|tree| tree.add_hidden_node(3, TapNodeHash::from_byte_array([0x22; 32])));
    let tree = tree.unwrap().finalize(&Secp256k1::new(), Tree::unspendable_key()).unwrap();
    assert_eq!(shown["address"], Address::p2tr_tweaked(tree.output_key(), Network::Signet).to_string());
    assert_eq!(
        shown["control_block"],
        const_hex::encode(tree.control_block(&(leaf, version)).unwrap().serialize())
    );
    assert!(shown["warning"].is_null());
}

#[test]
fn on_liquid_the_tree_of_a_spend_gives_its_output_and_control_block() {
    let case = liquid::Case::new([liquid::Input::new(&programs::deep(3), 2)]);
    let control = &case.transaction.inputs[0].stack[3];
    let mut flags =
        ["--json", "--network", "elements", "--internal-key", &const_hex::encode(&control[1..33])]
            .map(String::from)
            .to_vec();
    flags
        .extend(control[33..].chunks(32).map(|hash| format!("--sibling=hidden:{}", const_hex::encode(hash))));
    let shown =
        on_file("inspect", &Vec::from_iter(flags.iter().map(|flag| &**flag)), case.record().to_string())
            .lines()
            .remove(0);
    assert_eq!(shown["control_block"], const_hex::encode(control));
    assert_eq!(shown["script_pubkey"], const_hex::encode(&case.spent[0].script));
    assert!(
        shown["address"] == shown["spent"]["address"]
            && shown["address"].as_str().unwrap().starts_with("ert1p")
    );
}

#[test]
fn a_spend_shows_the_spent_address_beside_that_of_the_lone_leaf() {
    let case = valid(2);
    let spent = Address::from_script(&case.spent[0].script_pubkey, Network::Bitcoin).unwrap().to_string();
    let shown = on_file("inspect", &["--json"], case.record().to_string()).lines().remove(0);
    assert!(shown["spent"]["address"] == spent && shown["address"] != spent);
    let text = on_file("inspect", &[], case.record().to_string()).stdout;
    for part in
        [&format!("{spent} (the address that this input spends"), "as its only leaf)", "can take the coins"]
    {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn a_bad_branch_names_its_fault() {
    let too_deep = "{".repeat(200);
    let faults = [
        ("hidden:00", "has 1 bytes, not 32"),
        ("data:0", "odd number"),
        ("00", "a branch is"),
        ("{data:00}", "exactly two"),
        ("data:00,data:01", "follows the end"),
        (&too_deep, "deeper than"),
    ];
    for (branch, cause) in faults {
        run(&["inspect", "--program", "24", "--sibling", branch]).ended(2, cause);
    }
}
