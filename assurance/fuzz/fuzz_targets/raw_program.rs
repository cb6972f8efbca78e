//! Any bytes as a program and its witness: two bytes for the length of the witness, the program, the witness.

#![no_main]

use simval_fuzz::counts::counting_runs;
use simval_fuzz::transactions::programs_of_rules;
use simval_fuzz::{compare_program, expect_results, start};
use simval_language::ProgramError;
use simval_testkit::programs::jet_calls;
use simval_testkit::{Program, Table, random_jet_input, random_program, rng};

const WITNESS_BYTES_MAX: usize = 1023;

fn init() {
    let calls = simval_jets::bitcoin::jets()
        .ids()
        .map(|jet| jet_calls(jet, &[random_jet_input(jet, &mut rng(0))], 1));
    let programs =
        programs_of_rules().chain(calls).chain((0..200).map(|seed| random_program(&mut rng(seed))));
    let seed =
        |Program { code, witness }| [(witness.len() as u16).to_le_bytes().into(), code, witness].concat();
    start("raw_program", programs.map(seed));
    expect_results(Table::Bitcoin);
}

fn check(bytes: &[u8]) {
    let Some((&witness_len, rest)) = bytes.split_first_chunk() else { return };
    let witness_len = usize::from(u16::from_le_bytes(witness_len)) & WITNESS_BYTES_MAX;
    let (code, witness) = rest.split_at(rest.len().saturating_sub(witness_len));
    let mut program = Program { code: code.into(), witness: witness.into() };
    // Few mutations leave the lengths right, so a wrong one is mended, and the later stages are compared too.
    loop {
        match compare_program(Table::Bitcoin, &program) {
            Err(
                ProgramError::BitstreamTrailingBytes { end, .. }
                | ProgramError::BitstreamIllegalPadding { end },
            ) => cut(&mut program.code, end),
            Err(
                ProgramError::WitnessTrailingBytes { end, .. } | ProgramError::WitnessIllegalPadding { end },
            ) => cut(&mut program.witness, end),
            Err(ProgramError::WitnessEof { .. }) if program.witness.len() <= witness.len() => {
                program.witness.extend(bytes.iter().cycle().take(WITNESS_BYTES_MAX))
            }
            _ => return,
        }
    }
}

fn cut(bytes: &mut Vec<u8>, bits: u64) {
    bytes.truncate(bits.div_ceil(8) as usize);
    if let Some(last) = bytes.last_mut() {
        *last &= 0xff << (bits.wrapping_neg() % 8);
    }
}

libfuzzer_sys::fuzz_target!(init: init(), |bytes: &[u8]| counting_runs(|| check(bytes)));
