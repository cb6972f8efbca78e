//! Any bytes as a program and its witness: one byte for the length of the witness, the program, the witness.

#![no_main]

use std::cell::RefCell;

use simval_fuzz::{compare_spend_of, count, sow};
use simval_language::{Failure, Workspace};
use simval_oracle::Stage;
use simval_testkit::{Program, random_program, rng, vectors};

thread_local! {
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
}

fn seeds() -> impl Iterator<Item = Vec<u8>> {
    let of_rules = vectors::all().into_iter().map(|(.., case)| {
        let mut stack = case.transaction.input[0].witness.to_vec().into_iter().rev().skip(2);
        Program { code: stack.next().unwrap_or_default(), witness: stack.next().unwrap_or_default() }
    });
    let programs = of_rules.chain((0..200).map(|seed| random_program(&mut rng(seed))));
    programs.filter_map(|Program { code, witness }| {
        Some([vec![witness.len().try_into().ok()?], code, witness].concat())
    })
}

fn check(bytes: &[u8]) {
    let Some((&witness_len, rest)) = bytes.split_first() else { return };
    let (code, witness) = rest.split_at(rest.len().saturating_sub(witness_len.into()));
    // Most inputs fail early, and need no transaction around them.
    let ours = WORKSPACE.with_borrow_mut(|workspace| {
        workspace
            .decode(code, simval_jets::table())?
            .infer_types()?
            .read_witness(witness)?
            .check_sharing()
            .map(drop)
    });
    match ours {
        Ok(()) => compare_spend_of(&Program { code: code.to_vec(), witness: witness.to_vec() }),
        Err(Failure::Invalid(error)) => {
            assert_eq!(error.name(), simval_oracle::analyse(code, witness, Stage::Share, false).0);
            count(error.name());
        }
        Err(undecided) => panic!("{undecided}"),
    }
}

libfuzzer_sys::fuzz_target!(init: sow("raw_program", seeds()), |bytes: &[u8]| check(bytes));
