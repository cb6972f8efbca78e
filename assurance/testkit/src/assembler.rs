//! Writes programs to the wire, right or wrong: it checks no types and shares only what it is told to.

use simval_language::JetId;

use crate::table::Table;

/// A node of an [`Assembler`].
pub type Expr = usize;

/// A combinator. An assertion is a `Case` with a `Hidden` child.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Op {
    Comp(Expr, Expr),
    Case(Expr, Expr),
    Pair(Expr, Expr),
    Disconnect(Expr, Expr),
    InjL(Expr),
    InjR(Expr),
    Take(Expr),
    Drop(Expr),
    Iden,
    Unit,
    Hidden([u8; 32]),
    /// With its value in the compact layout.
    Witness(Vec<bool>),
    Word(Vec<bool>),
    Jet(JetId),
}

impl Op {
    pub(crate) fn children_mut(&mut self) -> [Option<&mut Expr>; 2] {
        match self {
            Self::Comp(s, t) | Self::Case(s, t) | Self::Pair(s, t) | Self::Disconnect(s, t) => {
                [Some(s), Some(t)]
            }
            Self::InjL(s) | Self::InjR(s) | Self::Take(s) | Self::Drop(s) => [Some(s), None],
            _ => [None, None],
        }
    }

    pub(crate) fn children(&self) -> impl Iterator<Item = Expr> + use<> {
        // A leaf may hold millions of bits, which are not to be cloned.
        let mut inner =
            if matches!(self, Self::Witness(_) | Self::Word(_)) { Self::Unit } else { self.clone() };
        inner.children_mut().map(|child| child.copied()).into_iter().flatten()
    }
}

/// The two bit strings of a spend.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The encoded nodes.
    pub code: Vec<u8>,
    /// The encoded witness values.
    pub witness: Vec<u8>,
}

/// A growing list of nodes. The default one has Bitcoin's jets.
#[derive(Default)]
pub struct Assembler {
    pub(crate) ops: Vec<Op>,
    pub(crate) table: Table,
}

impl Assembler {
    /// An empty list, for the jets of `table`.
    pub fn new(table: Table) -> Self {
        Self { ops: Vec::new(), table }
    }

    /// Adds a new node.
    pub fn add(&mut self, op: Op) -> Expr {
        self.ops.push(op);
        self.ops.len() - 1
    }

    /// Adds the jet of this name.
    pub fn jet(&mut self, name: &str) -> Expr {
        self.add(Op::Jet(self.table.jets().find(name).expect("the jet exists")))
    }

    /// Composes the expressions from left to right.
    pub fn chain(&mut self, steps: &[Expr]) -> Expr {
        steps.iter().copied().reduce(|s, t| self.add(Op::Comp(s, t))).expect("a chain has a step")
    }

    /// Applies `step`, whose source and target must be equal, `times` times.
    pub fn repeat(&mut self, step: Expr, times: u64) -> Expr {
        (0..times.ilog2()).rev().fold(step, |half, bit| {
            let twice = self.add(Op::Comp(half, half));
            if times >> bit & 1 == 1 { self.add(Op::Comp(twice, step)) } else { twice }
        })
    }

    /// The nodes below `root`, in canonical order.
    pub(crate) fn order(&self, root: Expr) -> Vec<Expr> {
        let (mut order, mut path, mut is_listed) = (Vec::new(), vec![root], vec![false; self.ops.len()]);
        while let Some(&node) = path.last() {
            if let Some(child) = self.ops[node].children().find(|&child| !is_listed[child]) {
                path.push(child);
            } else {
                is_listed[node] = true;
                order.extend(path.pop());
            }
        }
        order
    }

    /// The program whose root is `root`.
    pub fn encode(&self, root: Expr) -> Program {
        let order = self.order(root);
        let (mut code, mut witness, mut places) = (number(order.len()), Vec::new(), vec![0; self.ops.len()]);
        for (place, &node) in order.iter().enumerate() {
            places[node] = place;
            let op = &self.ops[node];
            let (prefix, payload) = match op {
                Op::Comp(..) => ("00000", vec![]),
                Op::Case(..) => ("00001", vec![]),
                Op::Pair(..) => ("00010", vec![]),
                Op::Disconnect(..) => ("00011", vec![]),
                Op::InjL(_) => ("00100", vec![]),
                Op::InjR(_) => ("00101", vec![]),
                Op::Take(_) => ("00110", vec![]),
                Op::Drop(_) => ("00111", vec![]),
                Op::Iden => ("01000", vec![]),
                Op::Unit => ("01001", vec![]),
                Op::Hidden(root) => ("0110", unpack(root)),
                Op::Witness(value) => {
                    witness.extend(value);
                    ("0111", vec![])
                }
                Op::Word(bits) => ("10", [number(bits.len().ilog2() as usize + 1), bits.clone()].concat()),
                Op::Jet(jet) => ("11", self.table.jet_code(*jet)),
            };
            code.extend(prefix.bytes().map(|digit| digit == b'1').chain(payload));
            code.extend(op.children().flat_map(|child| number(place - places[child])));
        }
        Program { code: pack(&code), witness: pack(&witness) }
    }
}

fn number(n: usize) -> Vec<bool> {
    match n.ilog2() {
        0 => vec![false],
        width => [true]
            .into_iter()
            .chain(number(width as usize))
            .chain((0..width).rev().map(|bit| n >> bit & 1 == 1))
            .collect(),
    }
}

/// A jet's wire code, without the leading `11`.
pub fn jet_code(jet: JetId) -> Vec<bool> {
    Table::Bitcoin.jet_code(jet)
}

impl Table {
    /// See [`jet_code`].
    pub fn jet_code(self, jet: JetId) -> Vec<bool> {
        let path = self.jets().spec(jet).path;
        [path[0] == 1].into_iter().chain(path[1..].iter().flat_map(|&part| number(part.into()))).collect()
    }
}

/// Bits to bytes, filled up with zeros.
pub fn pack(bits: &[bool]) -> Vec<u8> {
    bits.chunks(8)
        .map(|byte| byte.iter().zip((0..8).rev()).map(|(&bit, place)| u8::from(bit) << place).sum())
        .collect()
}

/// Bytes to bits.
pub fn unpack(bytes: &[u8]) -> Vec<bool> {
    bytes.iter().flat_map(|byte| [7, 6, 5, 4, 3, 2, 1, 0].map(|place| byte >> place & 1 == 1)).collect()
}
