//! Types, interned: two types are equal exactly when their ids are.
//!
//! N nodes can describe a type with 2^N leaves, so types stay a shared graph, and whatever is needed of one is
//! computed once, from its two halves, when it is made.

use std::collections::HashMap;

use simval_platform::{OutOfMemory, Salted, TryVec};

use crate::Cells;

/// A type's place in a [`Types`] table. Its halves have smaller ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(pub(crate) u32);

impl TypeId {
    /// The type 1, in every table.
    pub const UNIT: Self = Self(0);

    /// The words of 2^`log_bits` bits, for `log_bits` up to 31, in every table.
    #[inline]
    pub const fn word(log_bits: u8) -> Self {
        Self(1 + log_bits as u32)
    }

    /// The inverse of [`word`](Self::word).
    pub fn as_word(self) -> Option<u8> {
        (1..=Self::word(WORD_LOG_MAX).0).contains(&self.0).then(|| self.0 as u8 - 1)
    }

    /// The id, as an index into arrays that have an entry for each type.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The widest word on the wire has 2^31 bits.
pub(crate) const WORD_LOG_MAX: u8 = 31;

/// The outermost constructor of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// The type 1.
    Unit,
    /// A + B.
    Sum(TypeId, TypeId),
    /// A × B.
    Product(TypeId, TypeId),
}

/// The source and target type of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Arrow {
    /// The type of the node's input.
    pub source: TypeId,
    /// The type of the node's output.
    pub target: TypeId,
}

#[derive(Clone, Copy)]
struct Entry {
    halves: [TypeId; 2],
    size: Cells,
    /// The id of its essence, above the bits `IS_SUM` and `IS_DENSE`.
    traits: u32,
    /// The first type made with this one as its newer half, or `UNIT` if there is none yet.
    first_use: TypeId,
}

const IS_SUM: u32 = 1;
const IS_DENSE: u32 = 2;

/// The types of one program.
#[derive(Clone, Default)]
pub struct Types {
    entries: Vec<Entry>,
    /// The types that are nobody's `first_use`. Most are, so long chains of types never come here.
    /// The hasher is salted, and only ever decides how long a lookup takes.
    later_uses: HashMap<u64, TypeId, Salted>,
}

impl Types {
    /// The outermost constructor of `id`.
    #[inline]
    pub fn get(&self, id: TypeId) -> Type {
        let Entry { halves: [a, b], traits, .. } = self.entries[id.index()];
        match id {
            TypeId::UNIT => Type::Unit,
            _ if traits & IS_SUM != 0 => Type::Sum(a, b),
            _ => Type::Product(a, b),
        }
    }

    /// The two halves of a sum or a product; those of 1 are taken to be 1.
    #[inline]
    pub fn halves(&self, id: TypeId) -> [TypeId; 2] {
        self.entries[id.index()].halves
    }

    /// The size of a value in the machine, padding included.
    #[inline]
    pub fn size(&self, id: TypeId) -> Cells {
        self.entries[id.index()].size
    }

    /// The cells before the payload of a value of the type `sum`: its tag, and the padding of that side.
    #[inline]
    pub fn payload_offset(&self, sum: TypeId, right: bool) -> usize {
        self.size(sum).bits() - self.size(self.halves(sum)[usize::from(right)]).bits()
    }

    /// What is left of a type after passing through all products that have a half of size 0.
    #[inline]
    pub(crate) fn essence(&self, id: TypeId) -> TypeId {
        TypeId(self.entries[id.index()].traits >> 2)
    }

    /// Whether no value of the type has padding.
    #[inline]
    pub(crate) fn is_dense(&self, id: TypeId) -> bool {
        self.entries[id.index()].traits & IS_DENSE != 0
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// The type 1 and the words, at the ids that [`TypeId`] promises.
    pub(crate) fn with_words() -> Result<Self, OutOfMemory> {
        let unit = TypeId::UNIT;
        let mut types = Self::default();
        let entry = Entry { halves: [unit; 2], size: Cells(0), traits: IS_DENSE, first_use: unit };
        types.entries.try_push(entry)?;
        let mut word = types.intern(Type::Sum(unit, unit), None)?;
        for _ in 0..WORD_LOG_MAX {
            word = types.intern(Type::Product(word, word), None)?;
        }
        Ok(types)
    }

    /// Starts again from the types of `prelude`, which every later call of `intern` must be given.
    pub(crate) fn restart(&mut self, prelude: &Self, nodes: usize) -> Result<(), OutOfMemory> {
        self.entries.try_reset(prelude.len() + nodes)?;
        self.entries.extend_from_slice(&prelude.entries);
        self.later_uses.clear();
        Ok(())
    }

    #[inline]
    pub(crate) fn intern(&mut self, shape: Type, prelude: Option<&Self>) -> Result<TypeId, OutOfMemory> {
        let (Type::Sum(a, b) | Type::Product(a, b)) = shape else { return Ok(TypeId::UNIT) };
        let newer = a.max(b);
        let first_use = self.entries[newer.index()].first_use;
        if first_use == TypeId::UNIT {
            let id = self.append(matches!(shape, Type::Sum(..)), a, b)?;
            self.entries[newer.index()].first_use = id;
            return Ok(id);
        }
        if self.get(first_use) == shape {
            return Ok(first_use);
        }
        let key = u64::from(matches!(shape, Type::Sum(..))) << 63 | u64::from(a.0) << 32 | u64::from(b.0);
        let in_prelude = prelude
            .filter(|prelude| newer.index() < prelude.len())
            .and_then(|prelude| prelude.later_uses.get(&key));
        if let Some(&id) = in_prelude.or_else(|| self.later_uses.get(&key)) {
            return Ok(id);
        }
        let id = self.append(matches!(shape, Type::Sum(..)), a, b)?;
        self.later_uses.try_reserve(1)?;
        self.later_uses.insert(key, id);
        Ok(id)
    }

    #[inline]
    fn append(&mut self, is_sum: bool, a: TypeId, b: TypeId) -> Result<TypeId, OutOfMemory> {
        // A node makes only a few types, so 8 million nodes stay far below 2^30 of them.
        let id = TypeId(self.entries.len() as u32);
        let (left, right) = (self.size(a), self.size(b));
        let (size, essence) = match (is_sum, left, right) {
            (true, ..) => (Cells(1) + left.max(right), id),
            (false, Cells(0), size) => (size, self.essence(b)),
            (false, size, Cells(0)) => (size, self.essence(a)),
            (false, ..) => (left + right, id),
        };
        let is_dense = self.is_dense(a) & self.is_dense(b) & (!is_sum | (left == right));
        let traits = essence.0 << 2 | (u32::from(is_dense) * IS_DENSE) | (u32::from(is_sum) * IS_SUM);
        self.entries.try_push(Entry { halves: [a, b], size, traits, first_use: TypeId::UNIT })?;
        Ok(id)
    }

    pub(crate) fn release(&mut self) {
        self.entries.release();
        // Clearing a table takes time in proportion to its capacity, however little it holds.
        if self.later_uses.capacity() > 1 << 12 {
            self.later_uses = HashMap::default();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BYTE: TypeId = TypeId::word(3);

    /// Sums and products of `BYTE` with each smaller type, only one of which can be its first use.
    fn shapes() -> impl Iterator<Item = Type> {
        (0..BYTE.0).map(TypeId).flat_map(|half| [Type::Sum(half, BYTE), Type::Product(BYTE, half)])
    }

    #[test]
    fn a_program_that_builds_a_type_of_the_prelude_gets_its_id() {
        let (mut prelude, mut types) = (Types::with_words().unwrap(), Types::default());
        let ids: Vec<_> = shapes().map(|shape| prelude.intern(shape, None).unwrap()).collect();
        types.restart(&prelude, 0).unwrap();
        assert_eq!(Vec::from_iter(shapes().map(|shape| types.intern(shape, Some(&prelude)).unwrap())), ids);
        assert_eq!(types.len(), prelude.len());
    }

    #[test]
    fn a_type_is_dense_unless_some_sum_in_it_has_sides_of_two_sizes() {
        let mut types = Types::with_words().unwrap();
        for shape in shapes() {
            let id = types.intern(shape, None).unwrap();
            let around = types.intern(Type::Product(BYTE, id), None).unwrap();
            assert_eq!([id, around].map(|id| types.is_dense(id)), [matches!(shape, Type::Product(..)); 2]);
        }
    }

    #[test]
    fn only_a_large_table_of_later_uses_is_given_up() {
        for (capacity, is_kept) in [(3000, true), (5000, false)] {
            let mut types = Types::default();
            types.later_uses.reserve(capacity);
            types.release();
            assert_eq!(types.later_uses.capacity() >= capacity, is_kept);
        }
    }
}
