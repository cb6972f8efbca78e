//! A type for each stage of a program. Each dereferences to the stage before it, for what that one already knew.

use std::ops::Deref;

use simval_platform::{OutOfMemory, TryVec};

use crate::bounds::{self, NodeBounds};
use crate::dag::Dag;
use crate::infer::Typing;
use crate::roots::{Roots, identity_hash};
use crate::sharing::TwinSearch;
use crate::wire::Order;
use crate::witness::Witnesses;
use crate::{
    Amr, Arrow, Bounds, Cmr, Constant, CostWindow, Failure, Ihr, JetTable, Node, NodeId, ProgramError,
    TypeId, Types, WitnessId, wire,
};

/// Calls two functions, at the same time if it can, and returns when both have.
pub type Join = fn(&mut (dyn FnMut() + Send), &mut (dyn FnMut() + Send));

/// The memory that a program lives in, kept from one program to the next so that small ones allocate nothing.
#[derive(Default)]
pub struct Workspace {
    dag: Dag,
    typing: Typing,
    witnesses: Witnesses,
    roots: Roots,
    order: Order,
    twins: TwinSearch,
    bounds: Vec<NodeBounds>,
}

impl Workspace {
    /// Decodes a program, checks its order and computes its CMR.
    pub fn decode<'w>(
        &'w mut self,
        program: &[u8],
        jets: &'w JetTable,
    ) -> Result<Decoded<'w>, Failure<ProgramError>> {
        self.release();
        wire::decode(program, jets, &mut self.dag, &mut self.order, Some(&mut self.roots))?;
        self.roots.finish_commitment();
        let cmr = Cmr(self.roots.of(self.dag.root()));
        Ok(Decoded { space: self, jets, cmr, inference: None, bounds: None })
    }

    /// The same as [`decode`](Self::decode), but it infers the types while it computes the CMR: neither needs the other.
    /// The outcome of that waits for [`infer_types`](Decoded::infer_types), so errors keep their order.
    pub fn decode_on_two_cores<'w>(
        &'w mut self,
        program: &[u8],
        jets: &'w JetTable,
        join: Join,
    ) -> Result<Decoded<'w>, Failure<ProgramError>> {
        self.release();
        let Self { dag, typing, roots, order, .. } = self;
        wire::decode(program, jets, dag, order, None)?;
        let (mut commitment, mut inference) = (Err(OutOfMemory), None);
        join(&mut || commitment = roots.commit_all(dag, jets), &mut || {
            inference = Some(typing.infer(dag, jets))
        });
        commitment?;
        let cmr = Cmr(roots.of(dag.root()));
        Ok(Decoded { space: self, jets, cmr, inference, bounds: None })
    }

    /// Finds the bounds of a program ahead of its turn, and hashes nothing.
    ///
    /// The result takes the program's nodes and types with it, so that [`resume`](Self::resume) repeats no work.
    pub fn measure(&mut self, program: &[u8], jets: &JetTable) -> Result<Measured, OutOfMemory> {
        self.release();
        let outcome = match Failure::split(wire::decode(program, jets, &mut self.dag, &mut self.order, None))?
        {
            Ok(()) => Ok(match Failure::split(self.typing.infer(&self.dag, jets))? {
                Ok(()) => Ok(self.compute_bounds(jets)?),
                Err(error) => Err(error),
            }),
            Err(error) => Err(error),
        };
        let mut measured = Measured { dag: Dag::default(), typing: Typing::default(), outcome };
        if measured.outcome.is_ok() {
            self.swap_program(&mut measured);
        }
        Ok(measured)
    }

    /// The same as [`decode`](Self::decode), for a program that was measured with the same `jets`. An error of
    /// inference waits for [`infer_types`](Decoded::infer_types), so errors keep their order.
    pub fn resume<'w>(
        &'w mut self,
        mut measured: Measured,
        jets: &'w JetTable,
    ) -> Result<Decoded<'w>, Failure<ProgramError>> {
        self.release();
        let (bounds, inference) =
            (measured.bounds(), measured.outcome.clone()?.map(drop).map_err(Into::into));
        self.swap_program(&mut measured);
        self.roots.commit_all(&self.dag, jets)?;
        let cmr = Cmr(self.roots.of(self.dag.root()));
        Ok(Decoded { space: self, jets, cmr, inference: Some(inference), bounds })
    }

    fn swap_program(&mut self, measured: &mut Measured) {
        std::mem::swap(&mut self.dag, &mut measured.dag);
        self.typing.swap_types(&mut measured.typing);
    }

    fn compute_bounds(&mut self, jets: &JetTable) -> Result<Bounds, OutOfMemory> {
        bounds::compute(&self.dag, &self.typing, jets, &mut self.bounds).inspect(|_| self.bounds.release())
    }

    /// Forgets the last program, and frees whatever it made large.
    pub fn release(&mut self) {
        self.dag.release();
        self.typing.release();
        self.witnesses.release();
        self.roots.release();
        self.order.release();
        self.twins.release();
        self.bounds.release();
    }
}

/// What [`Workspace::measure`] found of a program.
pub struct Measured {
    dag: Dag,
    typing: Typing,
    /// The outcome of decoding, and within it that of inference.
    outcome: Result<Result<Bounds, ProgramError>, ProgramError>,
}

impl Measured {
    /// The static bounds, unless the program is malformed or has no types.
    pub fn bounds(&self) -> Option<Bounds> {
        self.outcome.as_ref().ok()?.as_ref().ok().copied()
    }
}

/// A well-formed graph of nodes, with its CMR.
pub struct Decoded<'w> {
    space: &'w mut Workspace,
    jets: &'w JetTable,
    cmr: Cmr,
    /// The outcome of type inference, if that was done ahead.
    inference: Option<Result<(), Failure<ProgramError>>>,
    /// The static bounds, if they were computed ahead.
    bounds: Option<Bounds>,
}

impl<'w> Decoded<'w> {
    /// The nodes, children before parents.
    #[inline]
    pub fn nodes(&self) -> &[Node] {
        &self.space.dag.nodes
    }

    /// The `case` nodes that are not assertions, in order.
    #[inline]
    pub fn cases(&self) -> &[NodeId] {
        &self.space.dag.cases
    }

    /// The last node.
    #[inline]
    pub fn root(&self) -> NodeId {
        self.space.dag.root()
    }

    /// The jets that the program was decoded with.
    #[inline]
    pub fn jets(&self) -> &'w JetTable {
        self.jets
    }

    /// The words that start with the bits of a word or hidden node.
    #[inline]
    pub fn constant(&self, constant: Constant) -> &[u64] {
        self.space.dag.constants.get(constant)
    }

    /// The root that a hidden node stands for; `None` for any other node.
    pub fn hidden_root(&self, node: NodeId) -> Option<Cmr> {
        let Node::Hidden(root) = self.nodes()[node.index()] else { return None };
        Some(Cmr(self.space.dag.constants.digest(root)))
    }

    /// The CMR that a `disconnect` hands its first child; `None` for any other node.
    pub fn disconnected_cmr(&self, node: NodeId) -> Option<Cmr> {
        self.space.roots.disconnected_cmr(node)
    }

    /// The program's CMR.
    pub fn cmr(&self) -> Cmr {
        self.cmr
    }

    /// # Consensus
    ///
    /// The program's CMR must be the one that the leaf commits to.
    pub fn match_commitment(self, committed: Cmr) -> Result<Self, ProgramError> {
        if self.cmr == committed {
            Ok(self)
        } else {
            Err(ProgramError::Cmr { computed: self.cmr, committed })
        }
    }

    /// The source and target of each visible child of `node` as text, with `?` for what the nodes before it leave open.
    ///
    /// It shows the two sides of a clash at `node`, and fails if there is one earlier.
    pub fn sketch_child_types(
        &mut self,
        node: NodeId,
    ) -> Result<Vec<(NodeId, [String; 2])>, Failure<ProgramError>> {
        self.inference = None;
        self.space.typing.sketch_children(&self.space.dag, node, self.jets)
    }

    /// Infers the types of all nodes, whatever those of the root turn out to be.
    pub fn infer_types(mut self) -> Result<Typed<'w>, Failure<ProgramError>> {
        self.inference.take().unwrap_or_else(|| self.space.typing.infer(&self.space.dag, self.jets))?;
        Ok(Typed(self))
    }
}

/// An expression whose nodes all have finite types.
pub struct Typed<'w>(Decoded<'w>);

impl<'w> Typed<'w> {
    /// The table that the type ids of this program refer to.
    #[inline]
    pub fn types(&self) -> &Types {
        &self.space.typing.types
    }

    /// The types of a node. A hidden node has none, and gives 1 → 1.
    #[inline]
    pub fn arrow(&self, node: NodeId) -> Arrow {
        self.space.typing.arrow(node)
    }

    /// The static cost and memory, whether or not they are within the limits.
    pub fn compute_bounds(&mut self) -> Result<Bounds, OutOfMemory> {
        let Decoded { space, jets, bounds, .. } = &mut self.0;
        bounds.map_or_else(|| space.compute_bounds(jets), Ok)
    }

    /// The static cost of every node, its children included.
    pub fn compute_node_costs(&mut self) -> Result<Vec<crate::MilliWeight>, OutOfMemory> {
        let Decoded { space, jets, .. } = &mut self.0;
        bounds::compute(&space.dag, &space.typing, jets, &mut space.bounds)?;
        let mut costs = Vec::new();
        costs.try_reset(space.bounds.len())?;
        costs.extend(space.bounds.iter().map(|node| node.cost));
        Ok(costs)
    }

    /// Reads the value of every witness node.
    ///
    /// # Consensus
    ///
    /// First, the root's source and target must both be 1 itself.
    pub fn read_witness(self, witness: &[u8]) -> Result<Witnessed<'w>, Failure<ProgramError>> {
        if self.arrow(self.root()) != (Arrow { source: TypeId::UNIT, target: TypeId::UNIT }) {
            return Err(ProgramError::NotProgram { node: self.root() }.into());
        }
        let space = &mut *self.0.space;
        space.witnesses.read(witness, &space.dag, &space.typing)?;
        Ok(Witnessed(self))
    }
}

/// A program of type 1 → 1, with its witness values.
pub struct Witnessed<'w>(Typed<'w>);

impl<'w> Witnessed<'w> {
    /// Writes a witness value, in the padded layout, to `target` from bit `to` on.
    #[inline]
    pub fn write_witness(
        &self,
        witness: WitnessId,
        target: &mut [u64],
        to: usize,
    ) -> Result<(), OutOfMemory> {
        let ty = self.arrow(self.space.dag.witnesses[witness.0 as usize]).target;
        self.space.witnesses.write(witness, self.types(), ty, target, to)
    }

    /// Goes on without the check of sharing, which no run relies on: a program must be run before it can be pruned and shared.
    #[doc(hidden)]
    pub fn assume_shared(self) -> Shared<'w> {
        Shared { program: self, ihr: None }
    }

    /// Checks that no two nodes are the same expression.
    pub fn check_sharing(self) -> Result<Shared<'w>, Failure<ProgramError>> {
        let jets = self.jets;
        let Workspace { dag, typing, witnesses, roots, twins, .. } = &mut *self.0.0.space;
        twins.check(dag, typing, witnesses, roots, jets)?;
        Ok(Shared { program: self, ihr: None })
    }
}

/// A program with maximal sharing.
pub struct Shared<'w> {
    program: Witnessed<'w>,
    ihr: Option<Ihr>,
}

impl<'w> Shared<'w> {
    /// The program's identity hash, which takes up to one compression for each node.
    pub fn compute_ihr(&mut self) -> Result<Ihr, OutOfMemory> {
        if let Some(ihr) = self.ihr {
            return Ok(ihr);
        }
        let jets = self.jets;
        let Workspace { dag, typing, witnesses, roots, .. } = &mut *self.program.0.0.space;
        roots.identify(dag.nodes.len(), dag, typing, witnesses, jets)?;
        let unit = &jets.type_roots()[TypeId::UNIT.index()];
        Ok(*self.ihr.insert(Ihr(identity_hash(&roots.of(dag.root()), unit, unit))))
    }

    /// The program's annotated root, which takes about four compressions for each node.
    pub fn compute_amr(&mut self) -> Result<Amr, OutOfMemory> {
        // The AMRs overwrite what the IHR is made from.
        self.compute_ihr()?;
        let jets = self.jets;
        let Workspace { dag, typing, witnesses, roots, .. } = &mut *self.program.0.0.space;
        roots.annotate(dag, typing, witnesses, jets)?;
        Ok(Amr(roots.of(dag.root())))
    }

    /// Checks the static memory against its limit, and the static cost against `window`.
    pub fn check_bounds(mut self, window: CostWindow) -> Result<Bounded<'w>, Failure<ProgramError>> {
        let bounds = self.program.0.compute_bounds()?;
        window.check(bounds)?;
        Ok(Bounded { program: self, bounds })
    }
}

/// A program that is safe to run: no value in it exceeds `CELLS_MAX` bits, and it enters at most cost / 100 nodes.
pub struct Bounded<'w> {
    program: Shared<'w>,
    bounds: Bounds,
}

impl<'w> Bounded<'w> {
    /// The static cost and memory.
    #[inline]
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// Goes back a stage, for the roots that need its memory.
    pub fn into_shared(self) -> Shared<'w> {
        self.program
    }
}

macro_rules! follows {
    ($($stage:ident.$field:tt: $earlier:ident),*) => {$(
        impl<'w> Deref for $stage<'w> {
            type Target = $earlier<'w>;

            #[inline]
            fn deref(&self) -> &Self::Target {
                &self.$field
            }
        }
    )*};
}

follows!(Typed.0: Decoded, Witnessed.0: Typed, Shared.program: Witnessed, Bounded.program: Shared);
