//! The facts about one program, as far as it gets through the stages.

use std::collections::BTreeSet;
use std::io::{self, Write};

use bitcoin::secp256k1::Secp256k1;
use bitcoin::taproot::{LeafVersion, TapNodeHash};
use bitcoin::{Address, Script, Txid};
use serde::Serialize;
use simval_language::{
    Amr, Cells, Cmr, CostWindow, Failure, Ihr, MilliWeight, Node, ProgramError, Workspace,
};
use simval_primitives::taproot::LEAF_VERSION;

use super::{Args, listing};
use crate::report::Text;
use crate::show;
use crate::terminal::{Error, Painted};

pub(super) struct Subject<'a> {
    pub(super) input: Option<(Txid, usize)>,
    pub(super) program: &'a [u8],
    pub(super) witness: Option<&'a [u8]>,
}

#[derive(Serialize)]
pub(super) struct Fault {
    result: &'static str,
    pub(super) reason: String,
    hint: Option<&'static str>,
}

#[derive(Default, Serialize)]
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
    jets: BTreeSet<&'static str>,
    address: Option<String>,
    listing: Vec<String>,
    pub(super) fault: Option<Fault>,
    #[serde(skip)]
    pub(super) graph: String,
}

impl Summary {
    pub(super) fn of(subject: Subject, args: &Args) -> Result<Self, Error> {
        let mut summary = Self {
            txid: subject.input.map(|(txid, _)| txid),
            input: subject.input.map(|(_, index)| index),
            ..Self::default()
        };
        summary.fault = match summary.fill(&subject, args) {
            Ok(()) => None,
            Err(Failure::Invalid(error)) => Some(Fault {
                result: error.name(),
                reason: error.to_string(),
                hint: show::liquid_hint(&error),
            }),
            Err(other) => return Err(Error::of(other)),
        };
        Ok(summary)
    }

    fn fill(&mut self, subject: &Subject, args: &Args) -> Result<(), Failure<ProgramError>> {
        let mut workspace = Workspace::default();
        let program = workspace.decode(subject.program, simval_jets::bitcoin::jets())?;
        (self.nodes, self.cmr) = (Some(program.nodes().len()), Some(Text(program.cmr())));
        self.jets.extend(program.nodes().iter().filter_map(|node| {
            if let Node::Jet(jet) = node { Some(program.jets().spec(*jet).name) } else { None }
        }));
        let has_witnesses = program.nodes().iter().any(|node| matches!(node, Node::Witness(_)));
        self.address = address(program.cmr(), args).map(|address| address.to_string());
        // Without types for now, in case there are none.
        (self.listing, self.graph) =
            (listing::lines(&program, None, args.max_nodes), listing::graph(&program, args.max_nodes));

        let mut program = program.infer_types()?;
        let bounds = program.compute_bounds()?;
        (self.cost, self.cells, self.arrow) =
            (Some(bounds.cost.0), Some(bounds.cells.0), Some(listing::arrow(&program, program.root())));
        self.listing = listing::lines(&program, Some(&program), args.max_nodes);

        if subject.witness.is_some() || !has_witnesses {
            let mut program = program.read_witness(subject.witness.unwrap_or_default())?.check_sharing()?;
            (self.ihr, self.amr) = (Some(Text(program.compute_ihr()?)), Some(Text(program.compute_amr()?)));
            program.check_bounds(CostWindow::WIDEST)?;
        }
        Ok(())
    }

    pub(super) fn print(&self, out: &mut impl Write) -> io::Result<()> {
        let facts = [
            ("input", self.txid.zip(self.input).map(|(txid, index)| format!("{index} of {txid}"))),
            ("nodes", self.nodes.map(|nodes| nodes.to_string())),
            ("CMR", self.cmr.as_ref().map(|root| root.0.to_string())),
            ("IHR", self.ihr.as_ref().map(|root| root.0.to_string())),
            ("AMR", self.amr.as_ref().map(|root| root.0.to_string())),
            ("type", self.arrow.clone()),
            ("cost", self.cost.map(|cost| MilliWeight(cost).to_string())),
            ("memory", self.cells.map(|cells| Cells(cells).to_string())),
            ("jets", (!self.jets.is_empty()).then(|| Vec::from_iter(self.jets.iter().copied()).join(", "))),
            ("address", self.address.clone()),
            (
                "fault",
                self.fault.as_ref().map(|fault| format!("{}: {}", Painted(fault.result), fault.reason)),
            ),
            ("hint", self.fault.as_ref().and_then(|fault| fault.hint).map(str::to_owned)),
        ];
        facts.iter().try_for_each(|(label, text)| {
            text.as_ref().map_or(Ok(()), |text| writeln!(out, "{label:<9}{text}"))
        })?;
        writeln!(out)?;
        self.listing.iter().try_for_each(|line| writeln!(out, "{line}"))
    }
}

fn address(cmr: Cmr, args: &Args) -> Option<Address> {
    let leaf = TapNodeHash::from_script(
        Script::from_bytes(&cmr.to_bytes()),
        LeafVersion::from_consensus(LEAF_VERSION).ok()?,
    );
    Some(Address::p2tr(
        &Secp256k1::verification_only(),
        args.internal_key,
        Some(leaf),
        args.sources.chain.network().bitcoin()?,
    ))
}
