//! The facts about one program, as far as it gets through the stages.

use simval_bitmachine::{Claim, Fault, Scratch, Setting, Stage};
use simval_consensus::{Amr, Cells, Chain, Cmr, Ihr, MilliWeight, NodeId, OutOfMemory, ProgramError};
use simval_contracts::Program;
use simval_language::{Failure, Node};
use simval_platform::TryVec;

use crate::listing::Listing;
use crate::{chains, show};

/// The most `fail` nodes of a program that is listed. Each takes a pass over the program.
const FAIL_NODES_MAX: usize = 256;

/// What a program is. A fact is missing if the program breaks a rule before that fact is known.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Facts {
    /// How many nodes it has.
    pub nodes: Option<usize>,
    /// Its commitment root, which its leaf holds.
    pub cmr: Option<Cmr>,
    /// Its identity hash. This takes its witness data, if it has witness nodes.
    pub ihr: Option<Ihr>,
    /// Its annotated root, likewise.
    pub amr: Option<Amr>,
    /// Its source and target type.
    pub arrow: Option<String>,
    /// Its static cost.
    pub cost: Option<MilliWeight>,
    /// Its static memory.
    pub cells: Option<Cells>,
    /// The names of its jets, sorted.
    pub jets: Vec<&'static str>,
    /// Its nodes with their types, each above its children, and then what the names of long types stand for.
    pub listing: Vec<String>,
    /// Its nodes as Graphviz text.
    pub graph: Option<String>,
    /// The first rule that it breaks, of those that need no transaction.
    pub fault: Option<ProgramError>,
    /// A likely cause of that.
    pub hint: Option<&'static str>,
}

impl Facts {
    /// Reads `program` with the jets of `chain`, and does not run it. The listing and the graph show the `max_nodes`
    /// nodes nearest the root.
    ///
    /// A compiler's program may have `fail` nodes until it is pruned. That is its fault then, but it still gets its
    /// CMR, its jets and its listing.
    ///
    /// # Errors
    ///
    /// If memory runs out.
    pub fn of(
        chain: Chain,
        program: &[u8],
        witness: Option<&[u8]>,
        max_nodes: usize,
    ) -> Result<Self, OutOfMemory> {
        let mut facts = Self::through_stages(chain, program, witness, max_nodes, &[])?;
        if let Some(ProgramError::FailCode { .. }) = facts.fault
            && let Ok(unpruned) = Program::decode(chain, program)
        {
            let Self { nodes, arrow, jets, listing, graph, .. } =
                Self::with_stand_ins(chain, program, max_nodes)?;
            facts = Self { cmr: Some(unpruned.cmr()), nodes, arrow, jets, listing, graph, ..facts };
        }
        facts.hint = facts.fault.as_ref().and_then(|fault| chains::unknown_jet_hint(chain, fault));
        Ok(facts)
    }

    /// The facts about `program` with a `witness` for each `fail`. Both can have any type.
    fn with_stand_ins(chain: Chain, program: &[u8], max_nodes: usize) -> Result<Self, OutOfMemory> {
        let (mut program, mut fails) = (Vec::try_collect(program.iter().copied())?, Vec::new());
        loop {
            let facts = Self::through_stages(chain, &program, None, max_nodes, &fails)?;
            match facts.fault {
                Some(ProgramError::FailCode { place }) if fails.len() < FAIL_NODES_MAX => {
                    fails.push(place.node.unwrap_or(NodeId(0)));
                    replace_fail(&mut program, place.bit as usize);
                }
                Some(ProgramError::BitstreamTrailingBytes { end, .. }) => {
                    program.truncate(end.div_ceil(8) as usize)
                }
                _ => return Ok(facts),
            }
        }
    }

    fn through_stages(
        chain: Chain,
        program: &[u8],
        witness: Option<&[u8]>,
        max_nodes: usize,
        fails: &[NodeId],
    ) -> Result<Self, OutOfMemory> {
        let mut facts = Self::default();
        let at_stage = |stage: Stage| {
            match stage {
                Stage::Decoded(program) => {
                    (facts.nodes, facts.cmr) = (Some(program.nodes().len()), Some(program.cmr()));
                    facts.jets = show::jets(program);
                    // Without types for now, in case there are none.
                    let listing = Listing::new(program, max_nodes, fails);
                    (facts.listing, facts.graph) = (listing.lines(None), Some(listing.graph()));
                }
                Stage::Typed(program) => {
                    let bounds = program.compute_bounds()?;
                    (facts.cost, facts.cells) = (Some(bounds.cost), Some(bounds.cells));
                    facts.arrow = Some(show::arrow(program, program.root()));
                    facts.listing = Listing::new(program, max_nodes, fails).lines(Some(program));
                    if witness.is_none()
                        && program.nodes().iter().any(|node| matches!(node, Node::Witness(_)))
                    {
                        return Ok(Some(()));
                    }
                }
                Stage::Shared(program) => {
                    (facts.ihr, facts.amr) = (Some(program.compute_ihr()?), Some(program.compute_amr()?));
                }
                _ => {}
            }
            Ok(None)
        };
        let (claim, jets) = (Claim::unchecked(program, witness.unwrap_or_default()), chain.jets()?);
        match Scratch::with(|scratch| scratch.process(&claim, Setting::Table(jets), at_stage)) {
            Err(Failure::OutOfMemory(error)) => return Err(error),
            Err(Failure::Invalid(Fault::Program(fault))) => facts.fault = Some(fault),
            _ => {}
        }
        Ok(facts)
    }
}

/// Puts the code of `witness`, 0111, in the place of the `fail` at bit `start`: 01010, and 512 bits of entropy.
fn replace_fail(program: &mut [u8], start: usize) {
    const WITNESS: [bool; 4] = [false, true, true, true];
    const FAIL_BITS: usize = 5 + 512;
    for at in start..8 * program.len() {
        let from = at + FAIL_BITS - WITNESS.len();
        let later = || program.get(from / 8).is_some_and(|byte| byte << (from % 8) >= 0x80);
        let (bit, mask) = (WITNESS.get(at - start).copied().unwrap_or_else(later), 0x80 >> (at % 8));
        program[at / 8] = if bit { program[at / 8] | mask } else { program[at / 8] & !mask };
    }
}
