//! The definitions on small examples. The theorems are tested in `simval-contracts`, which can build random expressions.

mod environment;
mod machine;
mod terms;

/// Instructions, cells copied, peak cells and peak frames.
fn figures(measures: simval_reference::Measures) -> [u64; 4] {
    [measures.instructions, measures.cells_copied, measures.peak_cells, measures.peak_frames]
}
