//! Watching a run.

use simval_jets::JetCall;
use simval_language::{NodeId, TypeId, bits};

use crate::Side;

/// A value in the machine's memory, in the padded layout.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub(crate) words: &'a [u64],
    pub(crate) start: usize,
    pub(crate) ty: TypeId,
}

impl Value<'_> {
    /// Its type, among the types of the program being run.
    pub fn ty(&self) -> TypeId {
        self.ty
    }

    /// The cell at `offset`. Padding, and anything past the size of the type, has no meaning.
    pub fn cell(&self, offset: usize) -> bool {
        self.start
            .checked_add(offset)
            .is_some_and(|at| at / 64 < self.words.len() && bits::get(self.words, at))
    }
}

/// Sees the steps of a run in evaluation order, and has no way to change them.
///
/// Every method does nothing by default, and `()` is the observer that compiles to nothing.
#[allow(unused_variables)]
pub trait Observer {
    /// If not, the machine does not even look up what it would show.
    const IS_WATCHING: bool = true;

    /// A node is about to be evaluated. Its children, if it has any, are entered next.
    #[inline]
    fn enter(&mut self, node: NodeId, input: Value) {}

    /// The `case` or assertion just entered takes this side, which may be a pruned one.
    #[inline]
    fn branch(&mut self, node: NodeId, side: Side) {}

    /// The jet just entered has run. There is no output if it failed.
    #[inline]
    fn jet(&mut self, call: JetCall, input: Value, output: Option<Value>) {}
}

impl Observer for () {
    const IS_WATCHING: bool = false;
}
