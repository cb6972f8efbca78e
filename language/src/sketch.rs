//! Types as text of bounded length. A type can have exponentially many leaves, or, while it is inferred, no end.

use crate::{Type, TypeId, Types};

/// How many constructors are shown before the rest becomes `…`.
const CONSTRUCTORS_MAX: usize = 48;

pub(crate) enum Outline<T> {
    Unit,
    Word { log_bits: u8 },
    Binary(T, char, T),
    Unknown,
}

impl<T> Outline<T> {
    pub(crate) fn of(types: &Types, id: TypeId, half: impl Fn(TypeId) -> T) -> Self {
        match (id.as_word(), types.get(id)) {
            (Some(log_bits), _) => Self::Word { log_bits },
            (_, Type::Unit) => Self::Unit,
            (_, Type::Sum(a, b)) => Self::Binary(half(a), '+', half(b)),
            (_, Type::Product(a, b)) => Self::Binary(half(a), '×', half(b)),
        }
    }
}

pub(crate) fn sketch<T>(root: T, mut outline: impl FnMut(T) -> Outline<T>) -> String {
    let (mut text, mut left) = (String::new(), CONSTRUCTORS_MAX);
    // Each entry is a type to print, or punctuation.
    let mut pending: Vec<Result<T, String>> = vec![Ok(root)];
    while let Some(next) = pending.pop() {
        text += &match next.map(&mut outline) {
            Err(punctuation) => punctuation,
            Ok(Outline::Unit) => "1".into(),
            Ok(Outline::Word { log_bits: 0 }) => "2".into(),
            Ok(Outline::Word { log_bits }) => format!("2^{}", 1u64 << log_bits),
            Ok(Outline::Unknown) => "?".into(),
            Ok(Outline::Binary(..)) if left == 0 => "…".into(),
            Ok(Outline::Binary(a, sign, b)) => {
                left -= 1;
                pending.extend([Err(")".into()), Ok(b), Err(format!(" {sign} ")), Ok(a)]);
                "(".into()
            }
        };
    }
    text
}

impl Types {
    /// The type as text, with `…` for whatever lies beyond its first few dozen constructors.
    pub fn sketch(&self, id: TypeId) -> String {
        sketch(id, |id| Outline::of(self, id, |half| half))
    }
}
