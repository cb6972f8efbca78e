//! Expressions that fold a value into 64 bits, so that no wrong bit of a run goes unseen.

use std::collections::HashMap;

use crate::assembler::{Assembler, Expr, Op, unpack};
use crate::shapes::{Shape, Ty};

const FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;

/// The checksum of each type so far.
#[derive(Default)]
pub(crate) struct Checksums {
    known: HashMap<Ty, Expr>,
    mixer: Option<Expr>,
}

impl Checksums {
    /// An expression from `ty` to a word of 64 bits.
    pub(crate) fn of(&mut self, ty: &Ty, nodes: &mut Assembler) -> Expr {
        if let Some(&known) = self.known.get(ty) {
            return known;
        }
        let node = match (&**ty, ty.unfold()) {
            (Shape::Word(6), _) => nodes.add(Op::Iden),
            (Shape::Word(log @ (0 | 3..6)), _) => nodes.jet(&format!("left_pad_low_{}_64", 1 << log)),
            (_, Shape::Sum(a, b)) => {
                let right = [self.of(&b, nodes), nodes.jet("complement_64")];
                let [left, right] =
                    [self.of(&a, nodes), nodes.chain(&right)].map(|arm| nodes.add(Op::Take(arm)));
                let paired = Op::Pair(nodes.add(Op::Iden), nodes.add(Op::Unit));
                let steps = [paired, Op::Case(left, right)].map(|op| nodes.add(op));
                nodes.chain(&steps)
            }
            (_, Shape::Product(a, b)) => {
                let [first, second] =
                    [Op::Take(self.of(&a, nodes)), Op::Drop(self.of(&b, nodes))].map(|op| nodes.add(op));
                let steps = [nodes.add(Op::Pair(first, second)), self.mixer(nodes)];
                nodes.chain(&steps)
            }
            _ => nodes.add(Op::Word(unpack(&FACTOR.to_be_bytes()))),
        };
        self.known.insert(ty.clone(), node);
        node
    }

    /// (x, y) ↦ `FACTOR`·x − y, which is one to one in each.
    fn mixer(&mut self, nodes: &mut Assembler) -> Expr {
        if let Some(known) = self.mixer {
            return known;
        }
        let factor = [nodes.add(Op::Unit), self.of(&Shape::Unit.into(), nodes)];
        let (factor, iden) = (nodes.chain(&factor), nodes.add(Op::Iden));
        let steps = [nodes.add(Op::Pair(iden, factor)), nodes.jet("multiply_64"), nodes.add(Op::Drop(iden))];
        let product = nodes.chain(&steps);
        let operands = Op::Pair(nodes.add(Op::Take(product)), nodes.add(Op::Drop(iden)));
        let steps = [nodes.add(operands), nodes.jet("subtract_64"), nodes.add(Op::Drop(iden))];
        *self.mixer.insert(nodes.chain(&steps))
    }
}
