//! What `inspect` prints of one program.

use std::io::{self, Write};

use bitcoin::Txid;
use serde::Serialize;
use simval_consensus::{Amr, Cells, Chain, Cmr, Ihr, MilliWeight, ProgramError};
use simval_contracts::Leaf;
use simval_explain::Facts;

use super::Args;
use crate::options::Network;
use crate::program::MISFIT_HINT;
use crate::report::{SpentJson, Text};
use crate::terminal::{Error, Painted};
use crate::tree;

const NOT_ACTIVE: &str = "Simplicity is not active on Bitcoin's main network: anyone who learns the leaf can take the coins at this address.";
const UNPRUNED: &str = "The program is not pruned yet; `simval finish` does that, and settles its cost.";

pub(super) struct Subject<'a> {
    pub(super) chain: Chain,
    pub(super) input: Option<(Txid, usize)>,
    pub(super) spent: Option<SpentJson>,
    pub(super) program: &'a [u8],
    pub(super) witness: Option<&'a [u8]>,
    pub(super) is_compiled: bool,
}

#[derive(Serialize)]
pub(super) struct Fault {
    result: &'static str,
    pub(super) reason: String,
    hint: Option<&'static str>,
}

#[derive(Serialize)]
pub(super) struct Summary {
    txid: Option<Txid>,
    input: Option<usize>,
    nodes: Option<usize>,
    cmr: Option<Text<Cmr>>,
    ihr: Option<Text<Ihr>>,
    amr: Option<Text<Amr>>,
    #[serde(rename = "type")]
    arrow: Option<String>,
    cost: Option<u32>,
    cells: Option<u32>,
    jets: Vec<&'static str>,
    address: Option<String>,
    script_pubkey: Option<String>,
    control_block: Option<String>,
    spent: Option<SpentJson>,
    warning: Option<&'static str>,
    note: Option<&'static str>,
    listing: Vec<String>,
    pub(super) fault: Option<Fault>,
    #[serde(skip)]
    pub(super) graph: Option<String>,
    /// Which tree the address is that of.
    #[serde(skip)]
    tree: &'static str,
}

fn is_misfit(error: &ProgramError) -> bool {
    use ProgramError::{WitnessEof, WitnessIllegalPadding, WitnessTrailingBytes};
    matches!(error, WitnessEof { .. } | WitnessIllegalPadding { .. } | WitnessTrailingBytes { .. })
}

impl Summary {
    pub(super) fn of(subject: Subject, args: &Args) -> Result<Self, Error> {
        let (chain, network) = (subject.chain, args.sources.chain.network());
        let facts = Facts::of(chain, subject.program, subject.witness, args.max_nodes).map_err(Error::of)?;
        let taproot = facts.cmr.map(|cmr| args.tree.taproot(chain, cmr)).transpose()?;
        let script = taproot.as_ref().map(|taproot| taproot.script_pubkey());
        let control_block =
            taproot.zip(facts.cmr).and_then(|(taproot, cmr)| taproot.control_block(&Leaf::simplicity(cmr)));
        // Pruning mends these, and a compiler leaves that to whoever spends.
        let is_unpruned = subject.is_compiled
            && facts.cmr.is_some()
            && matches!(facts.fault, Some(ProgramError::FailCode { .. } | ProgramError::Unshared { .. }));
        let fault = facts.fault.filter(|_| !is_unpruned);
        Ok(Self {
            txid: subject.input.map(|(txid, _)| txid),
            input: subject.input.map(|(_, index)| index),
            nodes: facts.nodes,
            cmr: facts.cmr.map(Text),
            ihr: facts.ihr.map(Text),
            amr: facts.amr.map(Text),
            arrow: facts.arrow,
            cost: facts.cost.map(|cost| cost.0),
            cells: facts.cells.map(|cells| cells.0),
            jets: facts.jets,
            address: script.as_ref().and_then(|script| tree::address(network, chain, script)),
            warning: (network == Network::Main && script.is_some()).then_some(NOT_ACTIVE),
            script_pubkey: script.map(|script| script.to_hex_string()),
            control_block: control_block.map(|control| const_hex::encode(control.serialize())),
            spent: subject.spent,
            note: is_unpruned.then_some(UNPRUNED),
            listing: facts.listing,
            fault: fault.map(|error| Fault {
                result: error.name(),
                reason: error.to_string(),
                hint: facts.hint.or((subject.is_compiled && is_misfit(&error)).then_some(MISFIT_HINT)),
            }),
            graph: facts.graph,
            tree: if args.tree.is_given() {
                "of the tree that the options give"
            } else {
                "of a tree with this program as its only leaf"
            },
        })
    }

    pub(super) fn print(&self, out: &mut impl Write) -> io::Result<()> {
        let spent = |spent: &SpentJson| {
            format!(
                "{} (the address that this input spends, with {})",
                spent.address.as_deref().unwrap_or("?"),
                spent.holding
            )
        };
        let facts = [
            ("input", self.txid.zip(self.input).map(|(txid, index)| format!("{index} of {txid}"))),
            ("spent", self.spent.as_ref().map(spent)),
            ("nodes", self.nodes.map(|nodes| nodes.to_string())),
            ("CMR", self.cmr.as_ref().map(|root| root.0.to_string())),
            ("IHR", self.ihr.as_ref().map(|root| root.0.to_string())),
            ("AMR", self.amr.as_ref().map(|root| root.0.to_string())),
            ("type", self.arrow.clone()),
            ("cost", self.cost.map(|cost| MilliWeight(cost).to_string())),
            ("memory", self.cells.map(|cells| Cells(cells).to_string())),
            ("jets", (!self.jets.is_empty()).then(|| self.jets.join(", "))),
            ("address", self.address.as_ref().map(|address| format!("{address} ({})", self.tree))),
            ("script", self.script_pubkey.clone()),
            (
                "control",
                self.control_block
                    .as_ref()
                    .map(|control| format!("{control} (the control block in that tree)")),
            ),
            ("warning", self.warning.map(Into::into)),
            ("note", self.note.map(Into::into)),
            (
                "fault",
                self.fault.as_ref().map(|fault| format!("{}: {}", Painted(fault.result), fault.reason)),
            ),
            ("hint", self.fault.as_ref().and_then(|fault| fault.hint).map(Into::into)),
        ];
        facts.iter().try_for_each(|(label, text)| {
            text.as_ref().map_or(Ok(()), |text| writeln!(out, "{label:<9}{text}"))
        })?;
        writeln!(out)?;
        self.listing.iter().try_for_each(|line| writeln!(out, "{line}"))
    }
}
