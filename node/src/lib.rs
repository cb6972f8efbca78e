//! simval beside an unmodified Bitcoin Core or, with the feature `liquid`, Elements.
//!
//! [`folder`] replays a `blocks` folder, and [`follow`] keeps up with a running node. Both describe each block as a
//! [`CheckedBlock`].
//!
//! ```no_run
//! use simval_consensus::Options;
//! use simval_node::folder::Folder;
//!
//! let folder = Folder::open("signet/blocks".as_ref())?;
//! for run in folder.replay(1..=folder.tip_height(), &Options::default()) {
//!     for replayed in run? {
//!         println!("{}: {} invalid", replayed.block.height, replayed.block.findings.invalid.len());
//!     }
//! }
//! folder.faults().for_each(|fault| eprintln!("{fault}"));
//! # Ok::<(), simval_node::folder::FolderError>(())
//! ```

mod candidate;
mod chain;
mod checked;
pub mod folder;
pub mod follow;
mod memory;
#[cfg(not(fuzzing))]
mod wire;
#[cfg(fuzzing)]
pub mod wire;

pub use crate::chain::{ChainId, ChainKind};
pub use crate::checked::{CheckedBlock, Finding, Findings};
