//! Any bytes as a binary PSBT or PSET. Among the other forms of a file, JSON would take nearly all of the fuzzer's time.

#![no_main]

use bitcoin::OutPoint;
use simval_fuzz::records::{final_psbt, read};
use simval_fuzz::start;
use simval_testkit::{Case, liquid};

/// The first byte of an input chooses one.
const FORMS: [(&str, &[u8]); 2] = [("PSBTs", b"psbt\xff"), ("PSETs", b"pset\xff")];

/// A PSBT that gives the spent output, one that also gives its transaction, and a PSET with a pegin and an issuance.
fn seeds() -> [Vec<u8>; 3] {
    let case = Case::pay_to_keys(0..1);
    let (parent, plain) = (case.transaction.clone(), final_psbt(case));
    let mut with_parent = plain.clone();
    with_parent.unsigned_tx.input[0].previous_output = OutPoint::new(parent.compute_txid(), 0);
    with_parent.inputs[0].witness_utxo = Some(parent.output[0].clone());
    with_parent.inputs[0].non_witness_utxo = Some(parent);

    let mut issuing = liquid::Input::ordinary(1).blinded(1).issuing(5);
    issuing.input.issuance_proofs[1].truncate(4);
    let bytes = liquid::Case::new([liquid::Input::ordinary(0).pegin(), issuing]).serialised();
    let pset = simval_fuzzing::pset_of(&bytes.transaction, &bytes.spent).expect("a PSET can describe it");
    [(0, plain.serialize()), (0, with_parent.serialize()), (1, pset)]
        .map(|(form, whole)| [&[form], &whole[FORMS[0].1.len()..]].concat())
}

libfuzzer_sys::fuzz_target!(init: start("psbt", seeds()), |bytes: &[u8]| {
    if let [form, rest @ ..] = bytes {
        let (group, magic) = FORMS[usize::from(form & 1)];
        read(group, &[magic, rest].concat());
    }
});
