//! The wire form of a term.

use std::collections::HashMap;

use simval_language::Cmr;
use simval_reference::{Combinator, Term, Value, descend};

pub(crate) struct Encoded {
    pub(crate) program: Vec<u8>,
    pub(crate) witness_data: Vec<u8>,
}

/// A witness without a value adds nothing to the witness data.
pub(crate) fn encode(term: &Term) -> Encoded {
    let mut encoder =
        Encoder { term, numbers: HashMap::new(), nodes: Bits::default(), witness_data: Bits::default() };
    encoder.number(Entry::Visible(term.root()));
    let mut program = Bits::default();
    program.natural(encoder.numbers.len());
    program.0.append(&mut encoder.nodes.0);
    Encoded { program: program.to_bytes(), witness_data: encoder.witness_data.to_bytes() }
}

/// A node on the wire, where hidden roots are nodes too and must be shared like any other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Entry {
    Visible(usize),
    Hidden(Cmr),
}

struct Encoder<'t> {
    term: &'t Term,
    numbers: HashMap<Entry, usize>,
    nodes: Bits,
    witness_data: Bits,
}

impl Encoder<'_> {
    /// The number of `entry`, writing it first if need be. That gives the canonical order.
    fn number(&mut self, entry: Entry) -> usize {
        if let Some(&number) = self.numbers.get(&entry) {
            return number;
        }
        match entry {
            Entry::Visible(node) => descend(|| self.write(node)),
            Entry::Hidden(root) => self.nodes.code("0110").value(&root.to_bytes().into()),
        }
        let number = self.numbers.len();
        self.numbers.insert(entry, number);
        number
    }

    fn write(&mut self, node: usize) {
        use Entry::{Hidden, Visible};
        match self.term.nodes()[node] {
            Combinator::Comp(s, t) => self.parent("00000", [Visible(s), Visible(t)]),
            Combinator::Case(s, t) => self.parent("00001", [Visible(s), Visible(t)]),
            Combinator::AssertL(s, h) => self.parent("00001", [Visible(s), Hidden(h)]),
            Combinator::AssertR(h, t) => self.parent("00001", [Hidden(h), Visible(t)]),
            Combinator::Pair(s, t) => self.parent("00010", [Visible(s), Visible(t)]),
            Combinator::Disconnect(s, t) => self.parent("00011", [Visible(s), Visible(t)]),
            Combinator::InjL(t) => self.parent("00100", [Visible(t)]),
            Combinator::InjR(t) => self.parent("00101", [Visible(t)]),
            Combinator::Take(t) => self.parent("00110", [Visible(t)]),
            Combinator::Drop(t) => self.parent("00111", [Visible(t)]),
            Combinator::Iden => self.parent("01000", []),
            Combinator::Unit => self.parent("01001", []),
            Combinator::Fail(entropy) => {
                self.parent("01010", []);
                entropy.iter().for_each(|half| self.nodes.value(&half.to_bytes().into()));
            }
            Combinator::Witness(ref value) => {
                self.parent("0111", []);
                let bits =
                    value.as_ref().and_then(|value| value.to_bits_as(&self.term.arrows()[node].target));
                self.witness_data.0.extend(bits.unwrap_or_default());
            }
            Combinator::Word(ref word) => {
                self.nodes.code("10").natural(word.width().bits().ilog2() as usize + 1);
                self.nodes.value(word.value());
            }
            Combinator::Jet(jet) => {
                let path = jet.spec().path;
                self.nodes.code(if path[0] == 0 { "110" } else { "111" });
                path[1..].iter().for_each(|&number| self.nodes.natural(number.into()));
            }
            _ => unreachable!("the language has no other combinator"),
        }
    }

    fn parent<const N: usize>(&mut self, code: &str, children: [Entry; N]) {
        let children = children.map(|child| self.number(child));
        self.nodes.code(code);
        for child in children {
            self.nodes.natural(self.numbers.len() - child);
        }
    }
}

#[derive(Default)]
struct Bits(Vec<bool>);

impl Bits {
    fn code(&mut self, digits: &str) -> &mut Self {
        self.0.extend(digits.bytes().map(|digit| digit == b'1'));
        self
    }

    fn value(&mut self, word: &Value) {
        self.0.extend(word.to_bits());
    }

    /// A number of at least 1: its length in the same code, and then its bits after the leading one.
    fn natural(&mut self, number: usize) {
        let len = number.ilog2() as usize;
        self.0.push(len > 0);
        if len > 0 {
            self.natural(len);
            self.0.extend((0..len).rev().map(|index| number >> index & 1 == 1));
        }
    }

    fn to_bytes(&self) -> Vec<u8> {
        let byte =
            |bits: &[bool]| bits.iter().fold(0, |byte, &bit| byte << 1 | u8::from(bit)) << (8 - bits.len());
        self.0.chunks(8).map(byte).collect()
    }
}
