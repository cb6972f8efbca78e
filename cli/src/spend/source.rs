//! The one transaction that a command works on.

use simval_consensus::{Chain, Cmr, Spend};
use simval_contracts::Draft;
use simval_contracts::psbt::{Psbt, unfinished_inputs};

use super::SpendArgs;
use crate::input::Needs;
use crate::terminal::Error;

pub(super) struct Source {
    pub(super) draft: Draft,
    pub(super) psbt: Option<Vec<u8>>,
}

impl Source {
    pub(super) fn chain(&self) -> Chain {
        self.draft.spending().chain()
    }

    pub(super) fn psbt(&self) -> Option<Psbt<'_>> {
        Psbt::read(self.psbt.as_ref()?).ok()
    }

    pub(super) fn unfinished(&self) -> Vec<usize> {
        unfinished_inputs(&self.draft.spending()).collect()
    }

    /// The Simplicity spend that input `index` has already.
    pub(super) fn spend(&self, index: usize) -> Option<Spend<'_>> {
        self.draft.spending().spends().find(|&(at, _)| at == index).map(|(_, spend)| spend)
    }

    /// The leaves that input `index` names, by its witness or else in the PSBT, each with its control block.
    pub(super) fn named_leaves(&self, psbt: Option<&Psbt>, index: usize) -> Vec<(Cmr, Vec<u8>)> {
        match self.spend(index) {
            Some(spend) => vec![(spend.committed_cmr(), spend.control_block().into())],
            None => psbt
                .iter()
                .flat_map(|psbt| psbt.leaves(index))
                .map(|(cmr, proof)| (cmr, proof.into()))
                .collect(),
        }
    }

    pub(super) fn warning_of_blinding(&self) -> Option<String> {
        let output = self.psbt()?.unblinded_output()?;
        Some(format!(
            "output {output} of the PSET is not blinded yet, and blinding changes what a signature covers"
        ))
    }
}

impl SpendArgs {
    pub(super) fn source(&self) -> Result<Source, Error> {
        let mut source = None;
        self.sources.read(Needs::Everything, |items| {
            items.iter().try_for_each(|item| {
                let at_origin = |cause: &str| Error::of(format_args!("{}: {cause}", item.origin));
                let record = item.record().map_err(at_origin)?;
                let draft = Draft::new(record.spending().chain(), record.transaction(), record.spent());
                match source.replace(Source { draft: draft.map_err(Error::of)?, psbt: record.psbt.clone() }) {
                    Some(_) => Err(at_origin("this is a second transaction: give one at a time")),
                    None => Ok(()),
                }
            })
        })?;
        let source = source.ok_or_else(|| Error::of("there is no transaction"))?;
        let inputs = source.draft.spending().input_count();
        match self.annex.iter().map(|&(index, _)| index).chain(self.input).find(|&index| index >= inputs) {
            Some(index) => Err(Error::of(simval_contracts::Error::NoSuchInput { index, inputs })),
            None => Ok(source),
        }
    }
}
