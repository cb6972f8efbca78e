//! Merkle roots of types, computed only for the types that need one.

use simval_platform::{Digest, OutOfMemory, TryVec};

use super::tags::IVS;
use crate::{JetTable, Type, TypeId, Types};

#[derive(Default)]
pub(crate) struct TypeRoots {
    roots: Vec<Digest>,
    needed: Vec<bool>,
}

impl TypeRoots {
    /// A table by type id, in which the entries of the `wanted` types hold.
    pub(crate) fn of<'a>(
        &'a mut self,
        wanted: impl Iterator<Item = TypeId> + Clone,
        types: &Types,
        jets: &'a JetTable,
    ) -> Result<&'a [Digest], OutOfMemory> {
        let prelude = jets.type_roots();
        if wanted.clone().all(|id| id.index() < prelude.len()) {
            return Ok(prelude);
        }
        self.needed.clear();
        self.needed.try_resize(types.len(), false)?;
        wanted.for_each(|id| self.needed[id.index()] = true);
        for index in (prelude.len()..types.len()).rev() {
            if self.needed[index] {
                types.halves(TypeId(index as u32)).iter().for_each(|half| self.needed[half.index()] = true);
            }
        }
        self.roots.try_reset(types.len())?;
        self.roots.extend_from_slice(prelude);
        extend_type_roots(&mut self.roots, types, |id| self.needed[id.index()])?;
        Ok(&self.roots)
    }

    pub(crate) fn release(&mut self) {
        self.roots.release();
        self.needed.release();
    }
}

/// Gives `roots` an entry for each further type. A `needed` type's halves must be needed too.
pub(crate) fn extend_type_roots(
    roots: &mut Vec<Digest>,
    types: &Types,
    needed: impl Fn(TypeId) -> bool,
) -> Result<(), OutOfMemory> {
    let ivs = &*IVS;
    for id in (roots.len() as u32..types.len() as u32).map(TypeId) {
        let root = match types.get(id) {
            _ if !needed(id) => Digest::ZERO,
            Type::Unit => ivs.unit_type,
            Type::Sum(a, b) => ivs.sum_type.compress(&roots[a.index()], &roots[b.index()]),
            Type::Product(a, b) => ivs.product_type.compress(&roots[a.index()], &roots[b.index()]),
        };
        roots.try_push(root)?;
    }
    Ok(())
}
