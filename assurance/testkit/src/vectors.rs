//! The cases of `test-vectors/`: each rule, broken and at its boundary.

use bitcoin::ScriptBuf;
use bitcoin::hex::{DisplayHex, FromHex};
use serde_json::{Value, json};
use simval_oracle::Answer;

use crate::assembler::{Op, Program};
use crate::liquid;
use crate::programs::{self, assemble};
use crate::spends::{Case, Input};

/// A name, the result that the case was made to get, and the case.
pub type Vector = (&'static str, &'static str, Case);

fn raw(code: &str, witness: &str) -> Case {
    let [code, witness] = [code, witness].map(|hex| Vec::from_hex(hex).expect("it is hex"));
    Case::of(&Program { code, witness })
}

fn edited(mut case: Case, edit: impl FnOnce(&mut Vec<Vec<u8>>)) -> Case {
    case.edit_stack(0, edit);
    case
}

/// A `case` on a witness bit, over a hidden child on the chosen sides.
fn branch(bit: bool, hidden: [bool; 2]) -> Case {
    Case::of(&assemble(|a| {
        let (witness, unit, arm, root) =
            (a.add(Op::Witness(vec![bit])), a.add(Op::Unit), a.add(Op::Unit), a.add(Op::Hidden([7; 32])));
        let [s, t] = hidden.map(|is_hidden| if is_hidden { root } else { arm });
        let steps = [a.add(Op::Pair(witness, unit)), a.add(Op::Case(s, t))];
        a.chain(&steps)
    }))
}

/// A witness of the type 2^(2^`log_bits`), with no value.
fn wide_witness(log_bits: u32) -> Case {
    Case::of(&assemble(|a| {
        let bit = a.add(Op::Word(vec![false]));
        let wide = (0..log_bits).fold(bit, |half, _| a.add(Op::Pair(half, half)));
        let (witness, unit) = (a.add(Op::Witness(vec![])), a.add(Op::Unit));
        let (left, right, tag) = (a.add(Op::Take(wide)), a.add(Op::Take(witness)), a.add(Op::InjL(unit)));
        let steps = [a.add(Op::Pair(tag, unit)), a.add(Op::Case(left, right)), a.add(Op::Unit)];
        a.chain(&steps)
    }))
}

/// Every case.
pub fn all() -> Vec<Vector> {
    let unit = || raw("24", "");
    let padded = || Case::of(&programs::wide_copies(10, 40));
    let signed = || Case::pay_to_keys(0..1);
    let (mut forged, mut malleated) = (signed(), unit());
    forged.forge(0);
    malleated.transaction.input[0].script_sig = ScriptBuf::from(vec![0x51]);
    let unit_program = Program { code: vec![0x24], witness: vec![] };
    vec![
        ("unit", "OK", unit()),
        ("pay-to-key", "OK", signed()),
        ("annex", "OK", edited(unit(), |stack| stack.push(vec![0x50]))),
        ("disconnect", "OK", raw("d2831070aac294709040", "")),
        ("assertl", "OK", branch(false, [false, true])),
        ("assertr", "OK", branch(true, [true, false])),
        ("exact-padding", "OK", padded()),
        ("script-of-33-bytes", "NOT_SIMPLICITY", edited(unit(), |stack| stack[2].push(0))),
        ("tapscript-leaf", "NOT_SIMPLICITY", edited(unit(), |stack| stack[3][0] = 0xc0)),
        ("script-sig", "WITNESS_MALLEATED", malleated),
        ("control-block-of-34-bytes", "WRONG_CONTROL_SIZE", edited(unit(), |stack| stack[3].push(0))),
        ("path-of-129", "WRONG_CONTROL_SIZE", edited(unit(), |stack| stack[3].resize(33 + 32 * 129, 0))),
        (
            "uncommitted-path-of-128",
            "PROGRAM_MISMATCH",
            edited(unit(), |stack| stack[3].resize(33 + 32 * 128, 0)),
        ),
        ("wrong-parity", "PROGRAM_MISMATCH", edited(unit(), |stack| stack[3][0] ^= 1)),
        (
            "wrong-parity-of-a-heavy-spend",
            "PROGRAM_MISMATCH",
            edited(Case::of(&programs::wide_copies(13, 40)), |stack| stack[4][0] ^= 1),
        ),
        (
            "wrong-parity-outranks-bad-code",
            "PROGRAM_MISMATCH",
            edited(raw("28", ""), |stack| stack[3][0] ^= 1),
        ),
        ("one-item", "WRONG_LENGTH", edited(unit(), |stack| drop(stack.remove(0)))),
        ("four-items", "WRONG_LENGTH", edited(padded(), |stack| stack.insert(0, vec![]))),
        ("padding-with-a-one", "PADDING_NONZERO", edited(padded(), |stack| stack[0][5] = 1)),
        ("empty-program", "BITSTREAM_EOF", raw("", "")),
        ("jet-code-cut-inside-a-number", "BITSTREAM_EOF", raw("7f", "")),
        ("five-leading-ones", "DATA_OUT_OF_RANGE", raw("f8", "")),
        ("fail", "FAIL_CODE", raw("28", "")),
        ("reserved", "RESERVED_CODE", raw("2c", "")),
        ("both-sides-hidden", "HIDDEN", branch(false, [true, true])),
        ("hidden-root", "HIDDEN_ROOT", Case::of(&assemble(|a| a.add(Op::Hidden([7; 32]))))),
        ("unreachable-node", "DATA_OUT_OF_ORDER", raw("8940", "")),
        ("byte-after-program", "BITSTREAM_TRAILING_BYTES", raw("2400", "")),
        ("bit-after-program", "BITSTREAM_ILLEGAL_PADDING", raw("25", "")),
        ("other-commitment", "CMR", Case::new([Input::committing_to([7; 32], &unit_program, 0)])),
        ("unit-into-verify", "TYPE_INFERENCE_UNIFICATION", raw("a9c020", "")),
        ("infinite-type", "TYPE_INFERENCE_OCCURS_CHECK", raw("c1072030", "")),
        ("root-returns-a-pair", "TYPE_INFERENCE_NOT_PROGRAM", raw("8910", "")),
        ("witness-type-too-wide", "EXEC_MEMORY", wide_witness(23)),
        ("wide-witness-missing", "WITNESS_EOF", wide_witness(22)),
        ("byte-after-witness", "WITNESS_TRAILING_BYTES", raw("af8040", "8000")),
        ("bit-after-witness", "WITNESS_ILLEGAL_PADDING", raw("af8040", "c0")),
        ("two-unit-nodes", "UNSHARED_SUBEXPRESSION", raw("a94820", "")),
        (
            "frames-too-wide",
            "EXEC_MEMORY",
            edited(Case::of(&programs::wide_copies(22, 1)), |stack| drop(stack.drain(..stack.len() - 4))),
        ),
        ("one-byte-too-little-padding", "EXEC_BUDGET", edited(padded(), |stack| _ = stack[0].pop())),
        ("one-byte-too-much-padding", "OVERWEIGHT", edited(padded(), |stack| stack[0].push(0))),
        ("needless-empty-padding", "OVERWEIGHT", edited(unit(), |stack| stack.insert(0, vec![]))),
        ("verify-zero", "EXEC_JET", raw("af8040", "00")),
        ("forged-signature", "EXEC_JET", forged),
        ("assertl-goes-right", "EXEC_ASSERT", branch(true, [false, true])),
        ("assertr-goes-left", "EXEC_ASSERT", branch(false, [true, false])),
        ("case-goes-one-way", "ANTIDOS", branch(false, [false, false])),
    ]
}

/// The files of `test-vectors/`, by name, with libsimplicity's answers.
pub fn files() -> [(&'static str, String); 4] {
    let bitcoin = all().into_iter().map(|(name, _, case)| {
        (name, line(name, case.record(), &simval_oracle::verify(&case.transaction, &case.spent, true)))
    });
    let liquid = liquid()
        .into_iter()
        .map(|(name, _, case)| (name, line(name, case.record(), &case.judge().verify(true))));
    let [(rules, sample), (liquid_rules, liquid_sample)] =
        [bitcoin.collect(), liquid.collect()].map(|lines: Vec<_>| {
            let sample =
                lines.iter().find(|line| line.0 == "pay-to-key").expect("each chain has one").1.clone();
            (lines.into_iter().map(|line| line.1).collect(), sample)
        });
    [
        ("rules.jsonl", rules),
        ("sample.jsonl", sample),
        ("liquid-rules.jsonl", liquid_rules),
        ("liquid-sample.jsonl", liquid_sample),
    ]
}

/// Every case for Liquid: those of [`all`] that are about the program alone, and then its own.
pub fn liquid() -> Vec<(&'static str, &'static str, liquid::Case)> {
    let own = liquid::own_vectors();
    let carried_over = all().into_iter().filter_map(|(name, result, case)| {
        let [witness, code, _, _] = case.transaction.input[0].witness.to_vec().try_into().ok()?;
        let program = Program { code, witness };
        let is_plain = Case::of(&program).transaction == case.transaction;
        (is_plain && own.iter().all(|vector| vector.0 != name))
            .then(|| (name, result, liquid::Case::of(&program)))
    });
    [carried_over.collect(), own].concat()
}

fn line(name: &str, mut record: Value, answers: &[Answer]) -> String {
    let expect = answers.iter().map(|answer| match (answer.name, answer.findings) {
        ("OK", found) => {
            let [cmr, ihr, amr] = [found.cmr, found.ihr, found.amr].map(|root| root.to_lower_hex_string());
            json!({"result": "OK", "cost": found.cost, "budget": answer.budget, "cells": found.cells, "cmr": cmr, "ihr": ihr, "amr": amr})
        }
        (result, _) => json!({"result": result}),
    });
    (record["name"], record["expect"]) = (json!(name), expect.collect());
    format!("{record}\n")
}
