//! For each error, the rule in words and what usually mends it.

use simval_consensus::{Chain, SpendError};

use crate::Explanation;

/// The errors that the command mends, and the sentence that says so.
const MENDED: [&str; 4] = ["PADDING_NONZERO", "FAIL_CODE", "UNSHARED_SUBEXPRESSION", "ANTIDOS"];
pub(crate) const FINISH: &str = "`simval finish --json FILE` does that.";

pub(crate) fn give(found: &mut Explanation, chain: Chain, error: &SpendError) {
    let (rule, advice) = rule_and_advice(chain, error);
    found.rule = Some(rule);
    found.advise(if MENDED.contains(&error.name()) { format!("{advice} {FINISH}") } else { advice.into() });
}

fn rule_and_advice(chain: Chain, error: &SpendError) -> (&'static str, &'static str) {
    const ENCODE_AGAIN: &str =
        "Encode the program again, and check that it is the item just below the script.";
    const WITNESS_AGAIN: &str = "Pruning can shrink the types of witness values. `simval finish --program TEXT --witness TEXT` encodes them again from those of the unpruned program.";
    match error.name() {
        "WITNESS_MALLEATED" => ("A taproot input has an empty scriptSig.", "Remove the scriptSig."),
        "WRONG_CONTROL_SIZE" => (
            "A control block is one byte, the internal key and at most 128 hashes.",
            "Build the control block again from the taproot tree.",
        ),
        "PROGRAM_MISMATCH" => (
            "The spent output's key is the internal key, tweaked by the tree that holds the leaf.",
            "Check the spent output, and the control block's parity bit, internal key and path.",
        ),
        "WRONG_LENGTH" if chain != Chain::Bitcoin => (
            "The witness is: witness data, program, a script of 32 bytes, control block, optional annex.",
            "Add or remove items. Empty witness data is still an item, and Liquid has no padding item.",
        ),
        "WRONG_LENGTH" => (
            "The witness is: optional padding, witness data, program, script, control block.",
            "Add or remove items; empty witness data is still an item.",
        ),
        "PADDING_NONZERO" => ("Padding consists of zero bytes.", "Fill the first witness item with zeros."),
        "BITSTREAM_EOF" => ("The program holds all the nodes that it announces.", ENCODE_AGAIN),
        "DATA_OUT_OF_RANGE" => {
            ("Counts, child offsets, word sizes and jet codes lie in their ranges.", ENCODE_AGAIN)
        }
        "RESERVED_CODE" => ("The node code 01011 is not assigned.", ENCODE_AGAIN),
        "FAIL_CODE" => ("A `fail` node may not appear on the wire.", "Prune the branch that holds it."),
        "HIDDEN" | "HIDDEN_ROOT" => (
            "A hidden node stands only for one branch of a `case`.",
            "Prune nothing but unused branches of a `case`.",
        ),
        "DATA_OUT_OF_ORDER" => (
            "Nodes come in depth-first order, children first, and the root reaches them all.",
            "Drop unreachable nodes, and write the rest in that order.",
        ),
        "BITSTREAM_TRAILING_BYTES" | "BITSTREAM_ILLEGAL_PADDING" => (
            "Only zero bits up to the end of the byte follow the last node.",
            "Cut the program at that bit, and fill its last byte with zeros.",
        ),
        "CMR" => (
            "The leaf's script is the program's commitment root.",
            "Spend with the program, and the parameters, that the address was made from.",
        ),
        "TYPE_INFERENCE_UNIFICATION" => (
            "Each node has one source and one target type, which fit all of its uses.",
            "Make the types agree, or use separate nodes at different types.",
        ),
        "TYPE_INFERENCE_OCCURS_CHECK" => (
            "No type contains itself.",
            "Use separate nodes where one is used at a type and at a part of that type.",
        ),
        "TYPE_INFERENCE_NOT_PROGRAM" => (
            "A program takes and returns the unit type.",
            "Take the input from a witness, and end with `verify` or `unit`.",
        ),
        "WITNESS_EOF" => ("The witness data holds a value for every witness node.", WITNESS_AGAIN),
        "WITNESS_TRAILING_BYTES" | "WITNESS_ILLEGAL_PADDING" => {
            ("Only zero bits up to the end of the byte follow the last witness value.", WITNESS_AGAIN)
        }
        "UNSHARED_SUBEXPRESSION" => (
            "An expression appears only once at each type.",
            "Drop the later twin, and point its parents at the earlier one.",
        ),
        "EXEC_MEMORY" => (
            "A program and each of its witnesses fit in 5242880 cells.",
            "Pass smaller values; no padding buys more memory.",
        ),
        "EXEC_BUDGET" => ("The static cost is at most the size of the witness plus 50 WU.", "Add padding."),
        "OVERWEIGHT" => ("Padding is no longer than the cost requires.", "Use less padding."),
        "EXEC_JET" => {
            ("No jet fails.", "Check the witness values and the transaction against the jet's arguments.")
        }
        "EXEC_ASSERT" => (
            "The run never enters a pruned branch.",
            "Check the value that chose the branch: a failed `unwrap` or a `panic!` in the source ends here. If instead \
             the branch was pruned for another run, prune again: give `simval finish --program TEXT` the unpruned program.",
        ),
        "ANTIDOS" => {
            ("Every `case` goes both ways, so that no node is unused.", "Prune the unused branches.")
        }
        _ => ("The spend meets every consensus rule.", "See the reason above."),
    }
}
