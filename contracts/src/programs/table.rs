//! Finitary completeness: any function between small types, as a lookup table.

use simval_reference::{Arrow, Type, TypeForm, Value, descend};

use super::notation::at;
use crate::combinators::{case, drop_, iden, pair, scribe, unit};
use crate::{Error, Expr};

/// The most values that the source of a table may have.
pub const ENTRIES_MAX: u64 = 1 << 16;

/// An expression of type `arrow` that denotes `function`, which is called once for each value of the source.
///
/// # Errors
///
/// If the source has more than [`ENTRIES_MAX`] values, or if a result is not of the target type.
pub fn from_function(arrow: &Arrow, function: impl FnMut(&Value) -> Value) -> Result<Expr, Error> {
    if arrow.source.cardinality() > ENTRIES_MAX {
        return Err(Error::TableTooLarge { ty: arrow.source.clone(), limit: ENTRIES_MAX });
    }
    let mut table = Table { arrow, function, tags: Vec::new() };
    Ok(pair(iden(), unit()) >> table.examine(vec![&arrow.source])?)
}

struct Table<'a, F> {
    arrow: &'a Arrow,
    function: F,
    /// The tags of the input that have been examined on the way here.
    tags: Vec<bool>,
}

impl<F: FnMut(&Value) -> Value> Table<'_, F> {
    /// Takes the parts of the input that are still to be examined, as nested pairs with the last of `pending` first.
    fn examine(&mut self, mut pending: Vec<&Type>) -> Result<Expr, Error> {
        let Some(next) = pending.pop() else { return self.entry() };
        descend(|| match next.form() {
            TypeForm::Sum(a, b) => {
                let mut branch = |tag, payload| {
                    self.tags.push(tag);
                    let branch = self.examine([&pending[..], &[payload]].concat());
                    self.tags.pop();
                    branch
                };
                Ok(case(branch(false, a)?, branch(true, b)?))
            }
            TypeForm::Product(a, b) if next.bit_size() > 0 => {
                pending.extend([b, a]);
                Ok(pair(at("LL"), pair(at("LR"), at("R"))) >> self.examine(pending)?)
            }
            _ => self.examine(pending).map(drop_),
        })
    }

    fn entry(&mut self) -> Result<Expr, Error> {
        let Arrow { source, target } = self.arrow;
        let mut tags = self.tags.iter();
        let input = Value::from_bits(source, || tags.next() == Some(&true));
        let output = (self.function)(&input);
        let mut bits = output.to_bits().into_iter();
        // A value has a type exactly when its tags, read at that type, give it back.
        if Value::from_bits(target, || bits.next() == Some(true)) != output {
            return Err(Error::TableEntry { input, target: target.clone() });
        }
        Ok(scribe(output))
    }
}
