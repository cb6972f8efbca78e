//! The rows for parsing timelocks.

use super::row::*;
use crate::native::timelocks;

pub(super) static ROWS: &[Row] = rows! {
    parse_lock [0, 7, 1] W32 -> (W32 + W32), cost 82, total timelocks::parse_lock,
        "3db84535fa3d90ef0b581e22b61d2127844b2116e84f814a5cbac52df515f2d2";
    parse_sequence [0, 7, 2] W32 -> (ONE + (W16 + W16)), cost 93, total timelocks::parse_sequence,
        "38b2533f5fede869baa1706983df4c89d62d5f90800b47eab21113311a5aaec9";
};
