//! Short names for the long types of a listing, so that each is written out once.

use std::collections::BTreeMap;

use simval_language::{Type, TypeId, Typed, Types};

/// The most constructors of a type that is written out where it is used.
const INLINE_MAX: usize = 2;

pub(crate) struct TypeNames<'a> {
    types: &'a Types,
    /// The state of a SHA-256 computation, which SimplicityHL calls `Ctx8`.
    hash_context: Option<TypeId>,
    /// In the order of their numbers.
    named: Vec<TypeId>,
    numbers: BTreeMap<TypeId, usize>,
}

impl<'a> TypeNames<'a> {
    pub(crate) fn new(program: &'a Typed) -> Self {
        let hash_context =
            program.jets().find("sha_256_ctx_8_init").map(|jet| program.jets().arrow(jet).target);
        Self { types: program.types(), hash_context, named: Vec::new(), numbers: BTreeMap::new() }
    }

    /// The type itself if it is short, or else its name.
    pub(crate) fn of(&mut self, ty: TypeId) -> String {
        self.inline(ty, &mut { INLINE_MAX }).unwrap_or_else(|| {
            let number = self.numbers.entry(ty).or_insert_with(|| {
                self.named.push(ty);
                self.named.len()
            });
            format!("T{number}")
        })
    }

    /// It recurses no deeper than `constructors`.
    fn inline(&self, ty: TypeId, constructors: &mut usize) -> Option<String> {
        let Some((a, sign, b)) = self.parts(ty) else {
            return Some(if Some(ty) == self.hash_context { "Ctx8".into() } else { self.types.sketch(ty) });
        };
        *constructors = constructors.checked_sub(1)?;
        Some(format!("({} {sign} {})", self.inline(a, constructors)?, self.inline(b, constructors)?))
    }

    /// `None` for a type that has a name of its own.
    fn parts(&self, ty: TypeId) -> Option<(TypeId, char, TypeId)> {
        match self.types.get(ty) {
            _ if ty.as_word().is_some() || Some(ty) == self.hash_context => None,
            Type::Unit => None,
            Type::Sum(a, b) => Some((a, '+', b)),
            Type::Product(a, b) => Some((a, '×', b)),
        }
    }

    /// What the first `most` names stand for. A definition may bring in further names.
    pub(crate) fn definitions(mut self, most: usize) -> Vec<String> {
        let mut lines = Vec::new();
        while let Some((a, sign, b)) = self.named.get(lines.len()).and_then(|&ty| self.parts(ty)) {
            if lines.len() == most {
                lines.push("… further types are left out; see --max-nodes".into());
                break;
            }
            lines.push(format!(
                "{:>7} = {} {sign} {}",
                format!("T{}", lines.len() + 1),
                self.of(a),
                self.of(b)
            ));
        }
        lines
    }
}
