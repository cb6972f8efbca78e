//! What libsimplicity says of a program.

/// libsimplicity's results, by minus half their number.
const NAMES: [&str; 25] = [
    "OK",
    "DATA_OUT_OF_RANGE",
    "DATA_OUT_OF_ORDER",
    "FAIL_CODE",
    "RESERVED_CODE",
    "HIDDEN",
    "BITSTREAM_EOF",
    "BITSTREAM_TRAILING_BYTES",
    "BITSTREAM_ILLEGAL_PADDING",
    "TYPE_INFERENCE_UNIFICATION",
    "TYPE_INFERENCE_OCCURS_CHECK",
    "TYPE_INFERENCE_NOT_PROGRAM",
    "WITNESS_EOF",
    "WITNESS_TRAILING_BYTES",
    "WITNESS_ILLEGAL_PADDING",
    "UNSHARED_SUBEXPRESSION",
    "CMR",
    "EXEC_BUDGET",
    "EXEC_MEMORY",
    "EXEC_JET",
    "EXEC_ASSERT",
    "ANTIDOS",
    "HIDDEN_ROOT",
    "AMR",
    "OVERWEIGHT",
];

/// How far to take a program.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Decoding, order and the CMR.
    Decode,
    /// Type inference.
    Infer,
    /// Witness values and sharing.
    Share,
    /// Computing the static bounds, without holding them to any limit.
    Bound,
    /// Everything.
    Run,
}

/// What libsimplicity computed, as far as it got.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Findings {
    pub cost: u32,
    pub cells: u32,
    pub cmr: [u8; 32],
    pub ihr: [u8; 32],
    pub amr: [u8; 32],
}

/// The oracle's word on one input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Answer {
    /// `OK`, `NOT_SIMPLICITY` or an error's name.
    pub name: &'static str,
    /// In weight units, before capping.
    pub budget: u64,
    /// Complete for `OK`, if a report was asked for.
    pub findings: Findings,
}

/// `OK`, or the name of one of libsimplicity's permanent errors, from its number.
pub fn name(code: i32) -> &'static str {
    assert!(code <= 0 && code % 2 == 0, "{code} is the number of no verdict");
    NAMES[code.unsigned_abs() as usize / 2]
}
