//! PSBTs that break a rule, PSBTs that are half final, and PSETs.

use base64::prelude::{BASE64_STANDARD, Engine};
use bitcoin::consensus::{Decodable, serialize};
use bitcoin::hashes::Hash;
use bitcoin::secp256k1::constants::GENERATOR_X;
use simval_testkit::{Case, liquid};

use crate::support::psbt::{entry, field, pset, pset_key, version_0, version_2};
use crate::support::run::{Finished, on_file, verify};

/// The global map, that of the input, and that of the output.
const GLOBAL: usize = 0;
const INPUT: usize = 1;
const OUTPUT: usize = 2;

type Entries = Vec<(Vec<u8>, Vec<u8>)>;

/// A final PSBT of one input and one output, with one of its maps edited, in a line of base64.
fn edited(version: u8, map: usize, edit: impl FnOnce(&mut Entries)) -> String {
    let case = Case::pay_to_keys(0..1);
    let whole = if version == 0 { version_0(&case).serialize() } else { version_2(&case) };
    let mut rest = &whole[5..];
    let mut string = || Vec::<u8>::consensus_decode(&mut rest).unwrap();
    let mut maps: [Entries; 3] = Default::default();
    for entries in &mut maps {
        while let Some(key) = Some(string()).filter(|key| !key.is_empty()) {
            entries.push((key, string()));
        }
    }
    edit(&mut maps[map]);
    let of_map = |entries: &Entries| {
        entries.iter().flat_map(|(key, value)| entry(key, value)).chain([0]).collect::<Vec<_>>()
    };
    BASE64_STANDARD.encode([&whole[..5], &maps.iter().flat_map(of_map).collect::<Vec<_>>()].concat()) + "\n"
}

/// Each line must be refused, with its cause.
#[track_caller]
fn assert_refused(cases: impl IntoIterator<Item = (String, String)>) {
    let (lines, causes): (String, Vec<_>) = cases.into_iter().unzip();
    let answers = verify(&["--json"], lines).ended(2, "").lines();
    assert_eq!(answers.len(), causes.len());
    for (answer, cause) in answers.iter().zip(causes) {
        assert!(answer["error"].as_str().is_some_and(|error| error.contains(&cause)), "{cause}: {answer}");
    }
}

#[test]
fn a_field_of_the_other_version_is_refused_by_name() {
    let strangers = [
        (0, GLOBAL, 0x02, "transaction version"),
        (0, GLOBAL, 0x03, "fallback lock time"),
        (0, GLOBAL, 0x04, "input count"),
        (0, GLOBAL, 0x05, "output count"),
        (0, GLOBAL, 0x06, "modifiable flags"),
        (0, INPUT, 0x0e, "previous txid"),
        (0, INPUT, 0x0f, "output index"),
        (0, INPUT, 0x10, "sequence"),
        (0, INPUT, 0x11, "required lock time"),
        (0, INPUT, 0x12, "required lock height"),
        (0, OUTPUT, 0x03, "amount"),
        (0, OUTPUT, 0x04, "script"),
        (2, GLOBAL, 0x00, "unsigned transaction"),
    ];
    assert_refused(strangers.map(|(version, map, kind, name)| {
        let line = edited(version, map, |entries| entries.push((vec![kind], vec![1; 4])));
        (line, format!("its {name} (type {kind:#04x}), which version {version} must not have"))
    }));
}

#[test]
fn a_required_field_is_missed_by_name() {
    let required = [
        (GLOBAL, 0x02, "the PSBT has no transaction version"),
        (GLOBAL, 0x04, "the PSBT has no input count"),
        (GLOBAL, 0x05, "the PSBT has no output count"),
        (INPUT, 0x0e, "input 0 of the PSBT has no previous txid"),
        (INPUT, 0x0f, "input 0 of the PSBT has no output index"),
        (OUTPUT, 0x03, "output 0 of the PSBT has no amount"),
        (OUTPUT, 0x04, "output 0 of the PSBT has no script"),
    ];
    assert_refused(required.map(|(map, kind, cause)| {
        (edited(2, map, |entries| entries.retain(|(key, _)| key[0] != kind)), cause.into())
    }));
}

#[test]
fn every_known_field_must_have_its_shape() {
    let (key, origin, control) = ([&[2][..], &GENERATOR_X].concat(), vec![0; 8], vec![0xbe; 65]);
    let (none, hash) = (Vec::new, || vec![7; 32]);
    // Each is well formed. The last says whether one more byte spoils its value.
    let fields = [
        (GLOBAL, 0x01, vec![4; 78], origin.clone(), true),
        (GLOBAL, 0x06, none(), vec![0], true),
        (INPUT, 0x02, key.clone(), vec![0x30; 9], false),
        (INPUT, 0x03, none(), vec![1, 0, 0, 0], true),
        (INPUT, 0x04, none(), vec![0x51], false),
        (INPUT, 0x05, none(), vec![0x51], false),
        (INPUT, 0x06, key.clone(), origin.clone(), true),
        (INPUT, 0x07, none(), none(), false),
        (INPUT, 0x0a, vec![7; 20], none(), false),
        (INPUT, 0x0b, hash(), none(), false),
        (INPUT, 0x0c, vec![7; 20], none(), false),
        (INPUT, 0x0d, hash(), none(), false),
        (INPUT, 0x13, none(), vec![7; 65], true),
        (INPUT, 0x14, vec![7; 64], vec![7; 65], true),
        (INPUT, 0x15, control, vec![0x51, 0xc0], false),
        (INPUT, 0x16, hash(), [vec![1], hash(), origin.clone()].concat(), true),
        (INPUT, 0x17, none(), hash(), true),
        (INPUT, 0x18, none(), hash(), true),
        (OUTPUT, 0x00, none(), vec![0x51], false),
        (OUTPUT, 0x01, none(), vec![0x51], false),
        (OUTPUT, 0x02, key, origin.clone(), true),
        (OUTPUT, 0x05, none(), hash(), true),
        (OUTPUT, 0x06, none(), vec![1, 0xc0, 0, 2, 0xc0, 0, 2, 0xbe, 1, 0], true),
        (OUTPUT, 0x07, hash(), [vec![0], origin].concat(), true),
    ];
    let with = |map, kind: u8, key_data: &[u8], value: &[u8]| {
        edited(2, map, |entries| entries.push(([&[kind], key_data].concat(), value.into())))
    };
    let (mut good, mut bad) = (with(INPUT, 0xf0, b"unknown", b"anything"), Vec::new());
    for (map, kind, key_data, value, is_strict) in fields {
        let longer = |bytes: &[u8]| [bytes, &[0]].concat();
        good += &with(map, kind, &key_data, &value);
        bad.push((with(map, kind, &longer(&key_data), &value), "has a malformed key for its".into()));
        bad.extend(is_strict.then(|| (with(map, kind, &key_data, &longer(&value)), "it must be".into())));
    }
    verify(&[], good).ended(0, "");
    let spoilt = [
        (INPUT, 0x11, 499_999_999u32.to_le_bytes().to_vec(), "required lock time"),
        (INPUT, 0x12, 500_000_000u32.to_le_bytes().to_vec(), "required lock height"),
        (INPUT, 0x12, vec![0; 4], "required lock height"),
        (INPUT, 0x13, vec![7; 63], "taproot key signature"),
        (OUTPUT, 0x06, vec![1, 0xc0, 0], "taproot tree"),
        (OUTPUT, 0x06, vec![2, 0xc0, 0, 1, 0xc0, 0, 2, 0xc0, 0], "taproot tree"),
    ];
    bad.extend(
        spoilt.map(|(map, kind, value, name)| (with(map, kind, &[], &value), format!("malformed {name}"))),
    );
    bad.push((with(OUTPUT, 0xfc, &[9, 1], &[]), "malformed key for its proprietary data".into()));
    assert_refused(bad);
}

#[test]
fn the_unsigned_transaction_has_no_signature_data() {
    let signed = Case::pay_to_keys(0..1).transaction;
    let mut with_script_sig = signed.clone();
    (with_script_sig.input[0].witness, with_script_sig.input[0].script_sig) =
        (Default::default(), vec![0].into());
    assert_refused([(signed, "a witness"), (with_script_sig, "a scriptSig")].map(|(transaction, cause)| {
        (edited(0, GLOBAL, |entries| entries[0].1 = serialize(&transaction)), cause.into())
    }));
}

#[test]
fn the_final_input_of_a_half_final_psbt_is_judged() {
    let mut psbt = version_0(&Case::pay_to_keys(0..2));
    psbt.inputs[1].final_script_witness = None;
    let answers = on_file("explain", &["--input", "0", "--json"], psbt.serialize()).ended(0, "").lines();
    assert_eq!((answers.len(), answers[0]["result"].as_str()), (1, Some("OK")));
    verify(&[], psbt.serialize()).ended(2, "input 1 of the PSBT is not final");
    psbt.inputs[1].witness_utxo = None;
    on_file("explain", &["--input", "0"], psbt.serialize())
        .ended(2, "input 1 of the PSBT is not final, and does not hold");
}

/// Signed spends of a pegin, of a blinded output and with an issuance, so that a field that is misread shows.
fn varied() -> liquid::Case {
    let [first, second, third] = [0, 1, 2].map(liquid::Input::pay_to_key);
    let mut case = liquid::Case::new([first.pegin(), second.blinded(1), third.issuing(500)]);
    case.transaction.outputs.push(liquid::blinded_output(&[0x51], 2));
    case.transaction.lock_time = 77;
    case.sign([(0, 0), (1, 1), (2, 2)]);
    case
}

#[test]
fn a_pset_gets_the_verdicts_of_its_record() {
    let (case, flags) = (varied(), ["--network", "elements", "--json"]);
    let expected = verify(&flags, case.record().to_string()).ended(0, "").stdout;
    assert_eq!(expected.matches("\"OK\"").count(), 3);
    let genesis = entry(&pset_key(2), case.genesis.as_byte_array());
    for has_flags in [false, true] {
        let stated = pset(&case, &genesis, has_flags);
        for content in
            [BASE64_STANDARD.encode(&stated).into_bytes(), const_hex::encode(&stated).into_bytes(), stated]
        {
            assert_eq!(verify(&flags, content).stdout, expected);
        }
    }
    let unstated = pset(&case, &[], false);
    verify(&flags, &unstated).ended(2, "--genesis");
    let given = verify(&[&flags[..], &["--genesis", &case.genesis.to_string()]].concat(), &unstated);
    assert_eq!(given.stdout, expected);
    assert_eq!(on_file("inspect", &flags, &unstated).ended(0, "").lines().len(), 3);
    verify(&[], &unstated).ended(2, "this is a PSET, of Liquid or another Elements chain: give --network");
    verify(&["--network", "liquid"], version_2(&Case::pay_to_keys(0..1)))
        .ended(2, "this is a PSBT, of Bitcoin");
    verify(&["--network", "liquid"], pset(&case, &genesis, false)).ended(2, "is not that of liquid");
    verify(&flags, pset(&case, &field(0x00, vec![0]), false)).ended(2, "which version 2 must not have");
}

#[test]
fn a_pset_is_read_whole_or_refused() {
    let whole = pset(&liquid::Case::pay_to_keys(0..1), &[], false);
    let cuts = (6..whole.len()).map(|len| BASE64_STANDARD.encode(&whole[..len]) + "\n");
    let Finished { stderr, .. } = verify(&["--network", "liquid"], cuts.collect::<String>());
    assert_eq!(stderr.matches("the PSET is truncated").count(), whole.len() - 6);
}
