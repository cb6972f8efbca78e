//! From a program's bytes to its nodes.

use simval_platform::work::{self, Work};
use simval_platform::{OutOfMemory, TryVec};

use super::order::Order;
use super::reader::{Leftover, ReadError, Reader, leftover, short_number};
use crate::dag::Dag;
use crate::jet_table::PathStep;
use crate::roots::Roots;
use crate::types::WORD_LOG_MAX;
use crate::{Constant, Failure, Field, JetTable, Node, NodeId, Place, ProgramError, Tag, WitnessId};

/// The most nodes that a program may have.
pub(crate) const DAG_LEN_MAX: u32 = 8_000_000;

const SHORTEST_NODE_BITS: u64 = 4;

/// Fills `dag`, and hands the nodes to `roots` if there are any; both must be empty. `order` is scratch space.
///
/// # Consensus
///
/// The first fault in the stream wins. Then come a hidden root, the order of the nodes, and leftover bits.
pub(crate) fn decode(
    bytes: &[u8],
    jets: &JetTable,
    dag: &mut Dag,
    order: &mut Order,
    mut roots: Option<&mut Roots>,
) -> Result<(), Failure<ProgramError>> {
    work::count(Work::DecodedByte, bytes.len());
    let mut decoder = Decoder { reader: Reader::new(bytes), jets, dag };
    let count = decoder.number(Field::NodeCount, DAG_LEN_MAX)?;
    // The count is only a claim; the bytes at hand bound the memory.
    let room = u64::from(count).min(decoder.reader.remaining() / SHORTEST_NODE_BITS);
    decoder.dag.nodes.try_reset(room as usize)?;
    order.restart(room as usize)?;
    roots.iter_mut().try_for_each(|roots| roots.reserve(room as usize))?;
    for _ in 0..count {
        if !decoder.add_common_node(order, roots.as_deref_mut())? {
            let node = decoder.node()?;
            decoder.dag.nodes.try_push(node)?;
            order.add(node.children())?;
            if let Some(roots) = &mut roots {
                roots.commit(node, &decoder.dag.constants, jets)?;
            }
        }
    }
    let end = decoder.reader.position();

    if let Some(Node::Hidden(_)) = dag.nodes.last() {
        return Err(ProgramError::HiddenRoot { node: dag.root() }.into());
    }
    order.check(dag)?;
    match leftover(bytes, end) {
        Some(Leftover::Bytes { unread }) => Err(ProgramError::BitstreamTrailingBytes { end, unread }.into()),
        Some(Leftover::NonzeroBits) => Err(ProgramError::BitstreamIllegalPadding { end }.into()),
        None => Ok(()),
    }
}

struct Decoder<'a> {
    reader: Reader<'a>,
    jets: &'a JetTable,
    dag: &'a mut Dag,
}

impl Decoder<'_> {
    /// A shortcut for [`node`](Self::node) and what follows it, for eight in ten nodes. It declines whatever is rare or
    /// wrong, and then has read nothing.
    ///
    /// The CPU cannot guess which combinator comes next, so this asks only how many children it has, and only once.
    #[inline(always)]
    fn add_common_node(&mut self, order: &mut Order, roots: Option<&mut Roots>) -> Result<bool, OutOfMemory> {
        // A code and two short numbers take at most 51 bits, so one look sees them all.
        let (window, id) = (self.reader.peek(), self.current());
        let code = window >> 59;
        let child = |used: u32| {
            let (offset, len) = short_number(window << used)?;
            let child = NodeId(id.0.checked_sub(offset)?);
            (!self.is_hidden(child)).then_some((child, used + len))
        };
        let node = if code & 0b11101 == 0 {
            let Some((s, used)) = child(5) else { return Ok(false) };
            let Some((t, used)) = child(used) else { return Ok(false) };
            let Ok(()) = self.reader.skip(used) else { return Ok(false) };
            let tag = if code == 0 { Tag::Comp } else { Tag::Pair };
            order.add([Some(s), Some(t)])?;
            if let Some(roots) = roots {
                roots.commit_binary(tag, s, t)?;
            }
            if code == 0 { Node::Comp(s, t) } else { Node::Pair(s, t) }
        } else if code >> 2 == 1 {
            let Some((s, used)) = child(5) else { return Ok(false) };
            let Ok(()) = self.reader.skip(used) else { return Ok(false) };
            let tag = [Tag::InjL, Tag::InjR, Tag::Take, Tag::Drop][code as usize % 4];
            order.add([Some(s), None])?;
            if let Some(roots) = roots {
                roots.commit_unary(tag, s)?;
            }
            match tag {
                Tag::InjL => Node::InjL(s),
                Tag::InjR => Node::InjR(s),
                Tag::Take => Node::Take(s),
                _ => Node::Drop(s),
            }
        } else if code >> 1 == 0b0100 && self.reader.skip(5).is_ok() {
            let (tag, node) = if code == 0b01000 { (Tag::Iden, Node::Iden) } else { (Tag::Unit, Node::Unit) };
            order.add([None, None])?;
            if let Some(roots) = roots {
                roots.commit_leaf(tag)?;
            }
            node
        } else {
            return Ok(false);
        };
        self.dag.nodes.try_push(node).map(|()| true)
    }

    #[inline(always)]
    fn node(&mut self) -> Result<Node, Failure<ProgramError>> {
        let start = self.reader.position();
        let code = self.reader.peek() >> 59;
        let code_bits = match code {
            0b00000..=0b01011 => 5,
            0b01100..=0b01111 => 4,
            _ => 2,
        };
        self.reader.skip(code_bits).map_err(|error| self.fault(error, Field::NodeCode, start))?;
        Ok(match code {
            0b00000..=0b00011 => {
                let (s, t) = (self.child()?, self.child()?);
                match (code, self.is_hidden(s), self.is_hidden(t)) {
                    (0b00000, false, false) => Node::Comp(s, t),
                    (0b00001, false, false) => {
                        self.dag.cases.try_push(self.current())?;
                        Node::Case(s, t)
                    }
                    (0b00001, false, true) => Node::AssertL(s, t),
                    (0b00001, true, false) => Node::AssertR(s, t),
                    (0b00010, false, false) => Node::Pair(s, t),
                    (_, false, false) => {
                        self.dag.has_disconnect = true;
                        Node::Disconnect(s, t)
                    }
                    (_, true, _) => return Err(self.hidden_child(s)),
                    (_, _, true) => return Err(self.hidden_child(t)),
                }
            }
            0b00100..=0b00111 => match (code, self.child()?) {
                (_, s) if self.is_hidden(s) => return Err(self.hidden_child(s)),
                (0b00100, s) => Node::InjL(s),
                (0b00101, s) => Node::InjR(s),
                (0b00110, s) => Node::Take(s),
                (_, s) => Node::Drop(s),
            },
            0b01000 => Node::Iden,
            0b01001 => Node::Unit,
            0b01010 => {
                return Err(ProgramError::FailCode { place: self.place(Field::NodeCode, start) }.into());
            }
            0b01011 => {
                return Err(ProgramError::ReservedCode { place: self.place(Field::NodeCode, start) }.into());
            }
            0b01100..=0b01101 => {
                self.dag.has_hidden = true;
                Node::Hidden(self.constant(Field::HiddenRoot, 256)?)
            }
            0b01110..=0b01111 => {
                let rank = WitnessId(self.dag.witnesses.len() as u32);
                self.dag.witnesses.try_push(self.current())?;
                Node::Witness(rank)
            }
            0b10000..=0b10111 => {
                let log_bits = self.number(Field::WordSize, u32::from(WORD_LOG_MAX) + 1)? as u8 - 1;
                Node::Word { log_bits, bits: self.constant(Field::WordBits, 1 << log_bits)? }
            }
            _ => self.jet()?,
        })
    }

    #[inline(always)]
    fn child(&mut self) -> Result<NodeId, Failure<ProgramError>> {
        let NodeId(current) = self.current();
        Ok(NodeId(current - self.number(Field::ChildOffset, current)?))
    }

    /// The path is judged a whole number at a time, so a stream that ends inside one is never out of range.
    fn jet(&mut self) -> Result<Node, Failure<ProgramError>> {
        let mut start = self.reader.position();
        let mut step = self.reader.bits(1).map(|family| self.jets.step(0, family));
        loop {
            match step {
                Ok(PathStep::Jet(id)) => return Ok(Node::Jet(id)),
                Ok(PathStep::Branch(branch)) => {
                    start = self.reader.position();
                    step = self.reader.number().map(|number| self.jets.step(branch, number));
                }
                Ok(PathStep::Unassigned) => {
                    return Err(self.fault(ReadError::OutOfRange, Field::JetCode, start));
                }
                Err(error) => return Err(self.fault(error, Field::JetCode, start)),
            }
        }
    }

    /// Reads `bits` bits, a power of two, into the pool.
    fn constant(&mut self, field: Field, bits: u32) -> Result<Constant, Failure<ProgramError>> {
        let start = self.reader.position();
        if u64::from(bits) > self.reader.remaining() {
            return Err(self.fault(ReadError::Eof, field, start));
        }
        let (constant, words) = self.dag.constants.add(bits as usize)?;
        let filled = words.iter_mut().try_for_each(|word| {
            let high = u64::from(self.reader.bits(bits.min(32))?) << (64 - bits.min(32));
            *word = if bits > 32 { high | u64::from(self.reader.bits(32)?) } else { high };
            Ok(())
        });
        filled.map(|()| constant).map_err(|error| self.fault(error, field, start))
    }

    #[inline(always)]
    fn number(&mut self, field: Field, most: u32) -> Result<u32, Failure<ProgramError>> {
        let start = self.reader.position();
        match self.reader.number() {
            Ok(number) if number <= most => Ok(number),
            Ok(_) => Err(self.fault(ReadError::OutOfRange, field, start)),
            Err(error) => Err(self.fault(error, field, start)),
        }
    }

    #[inline]
    fn current(&self) -> NodeId {
        NodeId(self.dag.nodes.len() as u32)
    }

    #[inline]
    fn is_hidden(&self, node: NodeId) -> bool {
        self.dag.has_hidden && matches!(self.dag.nodes[node.index()], Node::Hidden(_))
    }

    #[cold]
    fn hidden_child(&self, child: NodeId) -> Failure<ProgramError> {
        ProgramError::HiddenChild { node: self.current(), child }.into()
    }

    #[cold]
    fn fault(&self, error: ReadError, field: Field, bit: u64) -> Failure<ProgramError> {
        let place = self.place(field, bit);
        Failure::Invalid(match error {
            ReadError::Eof => ProgramError::BitstreamEof { place },
            ReadError::OutOfRange => ProgramError::DataOutOfRange { place },
        })
    }

    fn place(&self, field: Field, bit: u64) -> Place {
        Place { bit, field, node: (field != Field::NodeCount).then(|| self.current()) }
    }
}
