//! What an input has on every chain.

use bitcoin::taproot::TAPROOT_ANNEX_PREFIX;
use bitcoin::{VarInt, Witness};

use crate::reader::{List, Malformed, Reader};

/// An input, without what only one chain has.
#[derive(Clone, Copy, Debug)]
pub struct Input<'a> {
    /// The id of the transaction whose output it spends, as serialised.
    pub previous_txid: &'a [u8; 32],
    /// The index of that output, without any flags.
    pub previous_index: u32,
    /// The scriptSig.
    pub script_sig: &'a [u8],
    /// The sequence number.
    pub sequence: u32,
    /// The script witness.
    pub witness: Stack<'a>,
}

impl Input<'_> {
    /// Whether it names no output, as the input of a coinbase does.
    pub fn is_null(&self) -> bool {
        self.previous_index == u32::MAX && *self.previous_txid == [0; 32]
    }
}

/// A witness stack.
#[derive(Clone, Copy, Debug)]
pub enum Stack<'a> {
    /// Among the bytes of a transaction.
    Serialised(List<'a>),
    /// In the `bitcoin` crate's form.
    Parsed(&'a Witness),
}

impl Default for Stack<'_> {
    fn default() -> Self {
        Self::Serialised(List::default())
    }
}

impl<'a> Stack<'a> {
    /// Reads a count, and that many items with their lengths.
    #[inline]
    pub fn read(reader: &mut Reader<'a>) -> Result<Self, Malformed> {
        reader.list(Reader::bytes).map(Self::Serialised)
    }

    /// How many items it has.
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::Serialised(list) => list.len(),
            Self::Parsed(witness) => witness.len(),
        }
    }

    /// Whether it has none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Its serialised size, count included.
    pub fn size(&self) -> usize {
        match self {
            Self::Serialised(list) => VarInt::from(list.len()).size() + list.bytes().len(),
            Self::Parsed(witness) => witness.size(),
        }
    }

    /// The items, from the bottom up.
    #[inline]
    pub fn items(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let (list, witness) = match *self {
            Self::Serialised(list) => (list, None),
            Self::Parsed(witness) => (List::default(), Some(witness)),
        };
        list.iter(Reader::bytes).chain(witness.into_iter().flatten())
    }

    /// The items that taproot and Simplicity give a meaning to.
    #[inline]
    pub fn top(&self) -> StackTop<'a> {
        let mut last: [&[u8]; StackTop::DEPTH + 1] = Default::default();
        let len = self.len();
        self.items().zip((0..len).rev()).for_each(|(item, depth)| {
            if let Some(slot) = last.get_mut(depth) {
                *slot = item;
            }
        });
        let annex = last[0].strip_prefix(&[TAPROOT_ANNEX_PREFIX]).filter(|_| len >= 2);
        let skipped = usize::from(annex.is_some());
        StackTop { annex, len: len - skipped, items: std::array::from_fn(|depth| last[skipped + depth]) }
    }
}

/// The least length of a witness item that takes at least `size` bytes, together with its length prefix.
pub fn least_item_len(size: usize) -> usize {
    const PREFIX_MAX: usize = 9;
    (size.saturating_sub(PREFIX_MAX)..size).find(|&len| VarInt::from(len).size() + len >= size).unwrap_or(0)
}

/// The annex of a stack, and the last items below it.
#[derive(Clone, Copy, Debug)]
pub struct StackTop<'a> {
    /// The annex, without its first byte. Every input is tested for one, whatever it spends.
    pub annex: Option<&'a [u8]>,
    /// How many items the stack has without its annex.
    pub len: usize,
    items: [&'a [u8]; StackTop::DEPTH],
}

impl<'a> StackTop<'a> {
    /// Control block, script, program, witness data and padding.
    const DEPTH: usize = 5;

    /// One of the last five items below the annex; the last has the depth 0.
    #[inline]
    pub fn item(&self, depth: usize) -> Option<&'a [u8]> {
        self.items.get(depth).copied().filter(|_| depth < self.len)
    }
}
