//! From what a compiler writes to an expression and its witness values.

use std::collections::HashMap;
use std::panic::Location;

use simval_consensus::Chain;
use simval_language::Cmr;
use simval_reference::{Combinator, Jet, Term, Value, Word};

use crate::layout::Layout;
use crate::{Error, Expr};

/// Each node knows its number, and a witness is named by it.
#[track_caller]
pub(crate) fn decode(chain: Chain, bytes: &[u8]) -> Result<Expr, Error> {
    let mut decoder = Decoder::new(chain, bytes);
    let root = decoder.program(Location::caller()).map_err(|reason| Error::Malformed {
        node: decoder.nodes.len(),
        bit: decoder.bits.position,
        reason,
    })?;
    // The witness data follows the order of the nodes, and a node that nothing uses has no place in an expression.
    let laid_out = Layout::of(&root).origins.into_iter().filter_map(|expr| expr.place().node);
    let visible = decoder.nodes.iter().enumerate().filter(|(_, node)| node.is_ok()).map(|(node, _)| node);
    let misplaced = visible.zip(laid_out).find(|(expected, found)| expected != found);
    match misplaced {
        Some((node, _)) => Err(Error::OutOfOrder { node }),
        None => Ok(root),
    }
}

/// The value of each witness node of `term`, with the node. `data` must hold exactly those.
pub(crate) fn read_values(term: &Term, data: &[u8]) -> Result<Vec<(usize, Value)>, Error> {
    let mut bits = Bits { bytes: data, position: 0 };
    let witnesses =
        term.nodes().iter().enumerate().filter(|(_, node)| matches!(node, Combinator::Witness(_)));
    let values = witnesses
        .map(|(node, _)| Ok((node, Value::assemble(&term.arrows()[node].target, &mut |_| bits.bit())?)))
        .collect::<Result<_, Reason>>();
    values
        .and_then(|values| bits.finish().map(|()| values))
        .map_err(|reason| Error::MalformedWitness { bit: bits.position, reason })
}

type Reason = &'static str;

struct Decoder<'a> {
    bits: Bits<'a>,
    /// A jet for each path, and none for each proper prefix of one.
    jets: HashMap<&'static [u8], Option<Jet>>,
    /// A hidden node is only its root.
    nodes: Vec<Result<Expr, Cmr>>,
}

impl<'a> Decoder<'a> {
    fn new(chain: Chain, bytes: &'a [u8]) -> Self {
        let prefixes = |jet: Jet| {
            let path = jet.spec().path;
            (1..=path.len()).map(move |len| (&path[..len], (len == path.len()).then_some(jet)))
        };
        let jets = Jet::all_on(chain).flat_map(prefixes).collect();
        Self { bits: Bits { bytes, position: 0 }, jets, nodes: Vec::new() }
    }

    fn program(&mut self, location: &'static Location<'static>) -> Result<Expr, Reason> {
        for number in 0..self.bits.natural()? {
            let node = self.node(location)?;
            self.nodes.push(node.map(|combinator| Expr::numbered(location, Some(number), combinator)));
        }
        self.bits.finish()?;
        self.nodes.last().and_then(|root| root.clone().ok()).ok_or("the root is hidden")
    }

    fn node(
        &mut self,
        location: &'static Location<'static>,
    ) -> Result<Result<Combinator<Expr, std::sync::Arc<str>>, Cmr>, Reason> {
        Ok(Ok(match self.bits.code()? {
            0b00000 => Combinator::Comp(self.visible()?, self.visible()?),
            0b00001 => match (self.child()?, self.child()?) {
                (Ok(s), Ok(t)) => Combinator::Case(s, t),
                (Ok(s), Err(hidden)) => Combinator::AssertL(s, hidden),
                (Err(hidden), Ok(t)) => Combinator::AssertR(hidden, t),
                (Err(_), Err(_)) => return Err("both branches are hidden"),
            },
            0b00010 => Combinator::Pair(self.visible()?, self.visible()?),
            0b00011 => Combinator::Disconnect(self.visible()?, self.visible()?),
            0b00100 => Combinator::InjL(self.visible()?),
            0b00101 => Combinator::InjR(self.visible()?),
            0b00110 => Combinator::Take(self.visible()?),
            0b00111 => Combinator::Drop(self.visible()?),
            0b01000 => Combinator::Iden,
            0b01001 => Combinator::Unit,
            0b01010 => Combinator::Fail([self.bits.root()?, self.bits.root()?]),
            // Reserved by consensus. Compilers write it for a `disconnect` whose second child is not chosen yet.
            0b01011 => {
                let unchosen = Combinator::Fail([Cmr::from_bytes([0; 32]); 2]);
                Combinator::Disconnect(self.visible()?, Expr::numbered(location, None, unchosen))
            }
            0b01100 => return Ok(Err(self.bits.root()?)),
            0b01110 => Combinator::Witness(self.nodes.len().to_string().into()),
            0b10000 => Combinator::Word(self.word()?),
            _ => Combinator::Jet(self.jet()?),
        }))
    }

    fn child(&mut self) -> Result<Result<Expr, Cmr>, Reason> {
        let position = self.nodes.len().checked_sub(self.bits.natural()?);
        Ok(self.nodes[position.ok_or("a child lies before the first node")?].clone())
    }

    fn visible(&mut self) -> Result<Expr, Reason> {
        self.child()?.map_err(|_| "a child is hidden, which only one side of a `case` may be")
    }

    fn word(&mut self) -> Result<Word, Reason> {
        const TOO_WIDE: Reason = "a word is too wide";
        let width = 1u32.checked_shl(self.bits.natural()? as u32 - 1).ok_or(TOO_WIDE)?;
        let bits: Vec<bool> = (0..width).map(|_| self.bits.bit()).collect::<Result<_, _>>()?;
        Word::from_bits(&bits).ok_or(TOO_WIDE)
    }

    fn jet(&mut self) -> Result<Jet, Reason> {
        const UNKNOWN: Reason = "no jet of this chain has this code";
        let mut path = vec![u8::from(self.bits.bit()?)];
        loop {
            match self.jets.get(&path[..]).ok_or(UNKNOWN)? {
                Some(jet) => return Ok(*jet),
                None => path.push(self.bits.natural()?.try_into().map_err(|_| UNKNOWN)?),
            }
        }
    }
}

struct Bits<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl Bits<'_> {
    fn bit(&mut self) -> Result<bool, Reason> {
        let byte = self.bytes.get(self.position / 8).ok_or("it ends too early")?;
        let bit = byte << (self.position % 8) >= 0x80;
        self.position += 1;
        Ok(bit)
    }

    /// `count` more bits, behind those of `leading`.
    fn after(&mut self, leading: usize, count: usize) -> Result<usize, Reason> {
        (0..count).try_fold(leading, |number, _| Ok(number << 1 | usize::from(self.bit()?)))
    }

    /// The code of a node, filled with zeros to five bits.
    fn code(&mut self) -> Result<usize, Reason> {
        match self.after(0, 2)? {
            short @ 0b10.. => Ok(short << 3),
            start => match self.after(start, 2)? {
                medium @ 0b0110.. => Ok(medium << 1),
                start => self.after(start, 1),
            },
        }
    }

    fn natural(&mut self) -> Result<usize, Reason> {
        let mut fields = 0usize;
        while self.bit()? {
            fields += 1;
        }
        (0..fields).try_fold(
            1,
            |width, _| if width > 30 { Err("a number is too large") } else { self.after(1, width) },
        )
    }

    fn root(&mut self) -> Result<Cmr, Reason> {
        let mut bytes = [0; 32];
        for byte in &mut bytes {
            *byte = self.after(0, 8)? as u8;
        }
        Ok(Cmr::from_bytes(bytes))
    }

    /// Only the zeros that fill the last byte may be left.
    fn finish(&self) -> Result<(), Reason> {
        match self.bytes[self.position / 8..] {
            [] => Ok(()),
            [last] if !self.position.is_multiple_of(8) && last << (self.position % 8) == 0 => Ok(()),
            _ => Err("more bits follow its end"),
        }
    }
}
