//! What a walk does on meeting a type.

use crate::{Type, TypeId, Types};

/// No type is left to walk. The type 1 is free to mean that, since it has no bits.
pub(super) const DONE: TypeId = TypeId::UNIT;

/// Shorter arrays are split like any product. The CPU may guess the end of a loop wrong, and that must be worth it.
const ARRAY_LEN_MIN: u32 = 8;

#[derive(Clone, Copy)]
pub(super) struct Step {
    /// What happens if the next bit is 0, and if it is 1. They differ only where it is a tag.
    pub(super) arms: [Arm; 2],
    /// The second half of a product, which follows once the first is over.
    pub(super) then: TypeId,
    /// How often an arm is taken: once, or for each element of an array.
    pub(super) times: u32,
}

/// Of its `bits` in the stream, the first goes to the first of its `cells`, and the others to the last.
///
/// Only the arms of a product whose first half is another product have no bits. Those that end a type have all its cells.
#[derive(Clone, Copy)]
pub(super) struct Arm {
    /// The type to walk next, before any that is waiting.
    pub(super) inner: TypeId,
    pub(super) bits: u32,
    pub(super) cells: u32,
}

impl Step {
    /// A step that has not been made yet.
    pub(super) const UNKNOWN: Self =
        Self { arms: [Arm { inner: DONE, bits: 0, cells: 0 }; 2], then: DONE, times: 0 };

    /// The step for a type of at least one cell and at most `CELLS_MAX`.
    #[inline(never)]
    pub(super) fn of(types: &Types, ty: TypeId) -> Self {
        let ty = types.essence(ty);
        match types.get(ty) {
            Type::Product(first, second) if !types.is_dense(ty) => Self::of_array(types, ty)
                .unwrap_or_else(|| Self { arms: arms(types, types.essence(first)), then: second, times: 1 }),
            _ => Self { arms: arms(types, ty), then: DONE, times: 1 },
        }
    }

    /// The step for a product of equal halves, of equal halves and so on, whose elements each take one step.
    fn of_array(types: &Types, mut ty: TypeId) -> Option<Self> {
        let mut times = 1;
        while let Type::Product(first, second) = types.get(ty)
            && first == second
        {
            (ty, times) = (types.essence(first), 2 * times);
        }
        let arms = arms(types, ty);
        (times >= ARRAY_LEN_MIN && arms.iter().all(|arm| arm.inner == DONE)).then_some(Self {
            arms,
            then: DONE,
            times,
        })
    }
}

/// The arms for a type that is its own essence. A part without padding is taken whole.
fn arms(types: &Types, ty: TypeId) -> [Arm; 2] {
    let size = types.size(ty).0;
    match types.get(ty) {
        _ if types.is_dense(ty) => [Arm { inner: DONE, bits: size, cells: size }; 2],
        Type::Sum(left, right) => [left, right].map(|side| {
            let payload = types.size(side).0;
            if types.is_dense(side) {
                Arm { inner: DONE, bits: 1 + payload, cells: size }
            } else {
                Arm { inner: side, bits: 1, cells: size - payload }
            }
        }),
        _ => [Arm { inner: ty, bits: 0, cells: 0 }; 2],
    }
}
