//! Which input is meant, and through which leaf.

use simval_consensus::Cmr;
use simval_contracts::Leaf;

use super::{Source, SpendArgs, Stop};
use crate::terminal::Error;

/// An input, and the leaf that it is to spend through.
pub(super) struct Target {
    pub(super) index: usize,
    pub(super) cmr: Cmr,
    pub(super) control_block: Vec<u8>,
}

impl SpendArgs {
    /// The one input that spends through the program with this root or, with none, that names a leaf.
    pub(super) fn target(&self, source: &Source, cmr: Option<Cmr>) -> Result<Target, Stop> {
        let taproot = cmr.map(|cmr| self.tree.taproot(source.chain(), cmr)).transpose()?;
        let own = cmr.zip(taproot.as_ref()).and_then(|(cmr, taproot)| {
            Some((cmr, taproot.control_block(&Leaf::simplicity(cmr))?.serialize()))
        });
        let (psbt, mut scratch) = (source.psbt(), source.draft.clone());
        let (mut targets, mut others) = (Vec::new(), Vec::new());
        for index in self.input.map_or(0..scratch.spending().input_count(), |index| index..index + 1) {
            let named = source.named_leaves(psbt.as_ref(), index);
            others
                .extend(named.iter().map(|&(leaf, _)| (index, leaf)).filter(|&(_, leaf)| Some(leaf) != cmr));
            let leaves =
                own.iter().cloned().chain(named).filter(|&(leaf, _)| cmr.is_none_or(|cmr| cmr == leaf));
            let proved = leaves.filter(|(leaf, proof)| {
                scratch.set_leaf(index, *leaf, proof) != Err(simval_contracts::Error::WrongOutput { index })
            });
            targets.extend(proved.map(|(cmr, control_block)| Target { index, cmr, control_block }));
        }
        targets.dedup_by_key(|target| (target.index, target.cmr));
        let unfinished = source.unfinished();
        if targets.iter().any(|target| unfinished.contains(&target.index)) {
            targets.retain(|target| unfinished.contains(&target.index));
        }

        match (&targets[..], cmr.zip(taproot), others.first()) {
            ([_], ..) => Ok(targets.remove(0)),
            ([first, second, ..], ..) => Err(Error::of(if first.index == second.index {
                format!("input {} names several Simplicity leaves: choose one with --program", first.index)
            } else {
                format!(
                    "inputs {} and {} could both be meant: choose one with --input",
                    first.index, second.index
                )
            })
            .into()),
            ([], None, None) => {
                Err(Error::of("no Simplicity leaf is named: give --program, and the options of its tree")
                    .into())
            }
            ([], None, Some((index, leaf))) => Err(Stop::WouldFail(format!(
                "the output that input {index} spends does not commit to its leaf {leaf}"
            ))),
            ([], Some((cmr, _)), Some((index, leaf))) => Err(Stop::WouldFail(format!(
                "input {index} names the leaf {leaf}, but the program's cmr is {cmr}"
            ))),
            ([], Some((cmr, taproot)), None) => Err(Stop::WouldFail(format!(
                "{} the script {:x}, which holds the program {cmr} in this tree: give --network, --internal-key and \
                 --sibling as for `simval inspect` when the address was made",
                self.input.map_or("no input spends".into(), |index| format!("input {index} does not spend")),
                taproot.script_pubkey(),
            ))),
        }
    }
}
