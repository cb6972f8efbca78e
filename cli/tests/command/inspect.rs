use bitcoin::{Address, Network};
use simval_testkit::{Case, programs};

use crate::{lines, on_file, simval};

#[test]
fn hex_base64_and_a_spend_give_the_same_program() {
    let inspect = |args: &[&str]| lines(&simval(&[&["inspect", "--json"], args].concat()).out).remove(0);
    let bare = inspect(&["--program", "af8040", "--witness", "80"]);
    assert_eq!(bare["cmr"], "a405416bcc7ae2c62534b27485020b29929a73a7e16ee63b512ed7b4655075fb");
    assert_eq!(bare["ihr"], "b2a68215786d4fd350d9a1954f965914ed8e36d6e092036438f0cafe6e9ad635");
    assert_eq!((&bare["cost"], &bare["cells"], &bare["jets"][0]), (&346.into(), &1.into(), &"verify".into()));
    assert_eq!(inspect(&["--program", "r4BA", "--witness", "gA=="]), bare);
    assert!(inspect(&["--program", "r4BA"])["ihr"].is_null());

    let case = Case::pay_to_keys(0..1);
    let key = const_hex::encode(&case.transaction.input[0].witness[3][1..33]);
    let of_spend = lines(
        &on_file(
            "inspect",
            &["--json", "--network", "regtest", "--internal-key", &key],
            case.record().to_string(),
        )
        .out,
    )
    .remove(0);
    assert_eq!(
        of_spend["address"],
        Address::from_script(&case.spent[0].script_pubkey, Network::Regtest).unwrap().to_string()
    );
}

#[test]
fn shared_nodes_are_named_and_long_programs_are_cut() {
    let shared = simval(&["inspect", "--program", "8910"]);
    assert!(shared.out.contains("$0 = unit") && shared.out.trim_end().ends_with("$0"), "{}", shared.out);
    let record = Case::of(&programs::deep(20_000)).record().to_string();
    for flags in [&[][..], &["--dot"]] {
        let run = on_file("inspect", flags, &record);
        assert!(
            run.status == 0
                && run.out.len() < 200_000
                && run.out.contains("19703 of 20003 nodes are left out")
        );
    }
}

#[test]
fn an_unknown_jet_gets_the_liquid_hint() {
    // One node: the chain's family, and a first number of 15.
    let run = simval(&["inspect", "--program", "7de0"]);
    assert!(run.status == 1 && run.out.contains("only Bitcoin's jets are supported"), "{}", run.out);
    assert_eq!(simval(&["inspect", "--program", "x!"]).status, 2);
}
