//! A chain's jets, as data: what the language needs to decode, type, hash and cost them.

use simval_platform::{Digest, OutOfMemory, TryVec};

use crate::roots::extend_type_roots;
use crate::{Arrow, Cmr, MilliWeight, Type, TypeId, Types};

/// A jet's position in its [`JetTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct JetId(u16);

impl JetId {
    /// The position, as an index into arrays that have an entry for each jet.
    #[inline]
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// A type, written out for a static table.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// The type 1.
    Unit,
    /// The words of this many bits, a power of two.
    Word(u32),
    /// A + B.
    Sum(&'static Shape, &'static Shape),
    /// A × B.
    Product(&'static Shape, &'static Shape),
}

/// The consensus facts about one jet.
#[derive(Clone, Copy, Debug)]
pub struct JetSpec {
    /// Its name, as libsimplicity and SimplicityHL spell it.
    pub name: &'static str,
    /// Its wire code after the leading `11`: the family bit, then numbers in the wire's number code.
    pub path: &'static [u8],
    /// The type of its input.
    pub source: Shape,
    /// The type of its output.
    pub target: Shape,
    /// Its cost, without the 100 that every node pays.
    pub cost: MilliWeight,
    /// Its commitment root.
    pub cmr: Cmr,
}

/// What follows a prefix of a jet's path.
#[derive(Clone, Copy)]
pub(crate) enum PathStep {
    Unassigned,
    Jet(JetId),
    /// Another number follows, to be looked up in this branch.
    Branch(u16),
}

/// A chain's jets, indexed for decoding, with the types that every program starts from.
pub struct JetTable {
    jets: Vec<(JetSpec, Arrow)>,
    branches: Vec<Vec<PathStep>>,
    types: Types,
    type_roots: Vec<Digest>,
}

impl JetTable {
    /// Indexes `specs`, whose order gives the ids. No path may be a prefix of another.
    pub fn new(specs: impl IntoIterator<Item = JetSpec>) -> Result<Self, OutOfMemory> {
        let mut table = Self {
            jets: Vec::new(),
            branches: Vec::try_collect([Vec::new()])?,
            types: Types::with_words()?,
            type_roots: Vec::new(),
        };
        for spec in specs {
            let arrow = Arrow { source: table.intern(&spec.source)?, target: table.intern(&spec.target)? };
            table.assign(spec.path, JetId(table.jets.len() as u16))?;
            table.jets.try_push((spec, arrow))?;
        }
        extend_type_roots(&mut table.type_roots, &table.types, |_| true)?;
        Ok(table)
    }

    /// Every jet's id.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = JetId> + use<> {
        (0..self.jets.len() as u16).map(JetId)
    }

    /// The jet of this name.
    pub fn find(&self, name: &str) -> Option<JetId> {
        self.ids().find(|&id| self.spec(id).name == name)
    }

    /// The facts about a jet.
    #[inline]
    pub fn spec(&self, id: JetId) -> &JetSpec {
        &self.jets[id.index()].0
    }

    /// A jet's types. Their ids hold in [`types`](Self::types) and in the types of every program.
    #[inline]
    pub fn arrow(&self, id: JetId) -> Arrow {
        self.jets[id.index()].1
    }

    /// The words and the jets' types.
    #[inline]
    pub fn types(&self) -> &Types {
        &self.types
    }

    /// The Merkle roots of [`types`](Self::types).
    pub(crate) fn type_roots(&self) -> &[Digest] {
        &self.type_roots
    }

    /// Looks up the next part of a path. The family bit is looked up in branch 0.
    #[inline]
    pub(crate) fn step(&self, branch: u16, number: u32) -> PathStep {
        self.branches[usize::from(branch)].get(number as usize).copied().unwrap_or(PathStep::Unassigned)
    }

    fn assign(&mut self, path: &[u8], id: JetId) -> Result<(), OutOfMemory> {
        let mut branch = 0;
        for (depth, &number) in path.iter().enumerate() {
            let (fresh, number) = (self.branches.len(), usize::from(number));
            let steps = &mut self.branches[branch];
            steps.try_resize(steps.len().max(number + 1), PathStep::Unassigned)?;
            if depth + 1 == path.len() {
                steps[number] = PathStep::Jet(id);
            } else if let PathStep::Branch(known) = steps[number] {
                branch = known.into();
            } else {
                steps[number] = PathStep::Branch(fresh as u16);
                self.branches.try_push(Vec::new())?;
                branch = fresh;
            }
        }
        Ok(())
    }

    /// Recurses on the static table only, never on input.
    fn intern(&mut self, shape: &Shape) -> Result<TypeId, OutOfMemory> {
        let outermost = match *shape {
            Shape::Unit => Type::Unit,
            Shape::Word(bits) => return Ok(TypeId::word(bits.trailing_zeros() as u8)),
            Shape::Sum(a, b) => Type::Sum(self.intern(a)?, self.intern(b)?),
            Shape::Product(a, b) => Type::Product(self.intern(a)?, self.intern(b)?),
        };
        self.types.intern(outermost, None)
    }
}
