//! Symbolic values: lists of fragments, each saying where some of the value's bits will lie at run time.

use simval_platform::TryVec;

use super::GiveUp;

/// This caps each stack of fragments at some tens of MiB.
const FRAGMENTS_MAX: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    /// In memory, from this bit on.
    Memory(u32),
    /// At most 64 bits that are known already, from the top bit down; the rest are zero.
    Literal(u64),
    /// Cells that nothing reads.
    Padding,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Fragment {
    pub(super) source: Source,
    pub(super) len: u32,
}

impl Fragment {
    /// A value that fills the memory from the word `slot` on.
    pub(super) fn in_slot(slot: u32, len: u32) -> Self {
        Self { source: Source::Memory(64 * slot), len }
    }

    /// The first `len` bits of `bits`, 1 to 64 of them.
    pub(super) fn literal(bits: u64, len: u32) -> Self {
        Self { source: Source::Literal(bits & u64::MAX << (64 - len)), len }
    }

    /// Short padding is a literal, which merges with the tag before it.
    pub(super) fn padding(len: u32) -> Self {
        Self { source: if len < 64 { Source::Literal(0) } else { Source::Padding }, len }
    }

    /// At least one bit of this fragment, from `offset` on.
    #[inline]
    fn part(self, offset: u32, len: u32) -> Self {
        match self.source {
            Source::Memory(at) => Self { source: Source::Memory(at + offset), len },
            Source::Literal(bits) => Self::literal(bits << offset, len),
            Source::Padding => Self::padding(len),
        }
    }

    #[inline]
    fn followed_by(self, next: Self) -> Option<Self> {
        let len = self.len + next.len;
        let source = match (self.source, next.source) {
            (Source::Memory(at), Source::Memory(next_at)) if at + self.len == next_at => self.source,
            (Source::Literal(high), Source::Literal(low)) if len <= 64 => {
                Source::Literal(high | low >> self.len)
            }
            (Source::Padding, Source::Padding) => self.source,
            _ => return None,
        };
        Some(Self { source, len })
    }
}

/// A position in a list of fragments.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    index: u32,
    offset: u32,
}

impl Cursor {
    #[inline]
    pub(super) fn skip(self, bits: u32) -> Self {
        Self { offset: self.offset + bits, ..self }
    }
}

/// The values that nodes read: the symbolic twin of a stack of read frames.
#[derive(Default)]
pub(super) struct Inputs {
    pub(super) fragments: Vec<Fragment>,
    /// How many fragments have been looked at and not yet paid for. Each reader passes only those of one value.
    pub(super) unpaid: usize,
}

impl Inputs {
    pub(super) fn push(&mut self, value: &[Fragment]) -> Result<Cursor, GiveUp> {
        if self.fragments.len() + value.len() > FRAGMENTS_MAX {
            return Err(GiveUp);
        }
        let cursor = Cursor { index: self.fragments.len() as u32, offset: 0 };
        self.fragments.try_reserve(value.len()).map_err(|_| GiveUp)?;
        self.fragments.extend_from_slice(value);
        Ok(cursor)
    }

    /// The bit at `cursor`.
    #[inline]
    pub(super) fn bit(&mut self, cursor: Cursor) -> Source {
        self.slice(cursor, 1).next().map_or(Source::Padding, |fragment| fragment.source)
    }

    /// The `len` bits from `cursor` on.
    #[inline]
    pub(super) fn slice(&mut self, cursor: Cursor, mut len: u32) -> impl Iterator<Item = Fragment> {
        let (mut fragments, mut offset) = (self.fragments[cursor.index as usize..].iter(), cursor.offset);
        let unpaid = &mut self.unpaid;
        std::iter::from_fn(move || {
            while len > 0 {
                let fragment = fragments.next()?;
                *unpaid += 1;
                if offset < fragment.len {
                    let part = fragment.part(offset, len.min(fragment.len - offset));
                    (offset, len) = (0, len - part.len);
                    return Some(part);
                }
                offset -= fragment.len;
            }
            None
        })
    }
}

/// The values being built: the symbolic twin of a stack of write frames.
#[derive(Default)]
pub(super) struct Outputs {
    pub(super) fragments: Vec<Fragment>,
    /// Where the innermost value starts.
    start: usize,
}

/// The value that was being built when an inner one was begun.
#[derive(Clone, Copy)]
pub(super) struct Outer(u32);

impl Outputs {
    pub(super) fn clear(&mut self) {
        self.fragments.clear();
        self.start = 0;
    }

    #[inline]
    pub(super) fn begin(&mut self) -> Outer {
        Outer(std::mem::replace(&mut self.start, self.fragments.len()) as u32)
    }

    #[inline]
    pub(super) fn push(&mut self, fragment: Fragment) -> Result<(), GiveUp> {
        if fragment.len == 0 {
            return Ok(());
        }
        if let Some(last) = self.fragments[self.start..].last_mut()
            && let Some(merged) = last.followed_by(fragment)
        {
            *last = merged;
            return Ok(());
        }
        if self.fragments.len() == FRAGMENTS_MAX {
            return Err(GiveUp);
        }
        Ok(self.fragments.try_push(fragment)?)
    }

    #[inline]
    pub(super) fn extend(&mut self, mut fragments: impl Iterator<Item = Fragment>) -> Result<(), GiveUp> {
        fragments.try_for_each(|fragment| self.push(fragment))
    }

    /// The innermost value.
    #[inline]
    pub(super) fn value(&self) -> &[Fragment] {
        &self.fragments[self.start..]
    }

    /// Drops the innermost value.
    #[inline]
    pub(super) fn end(&mut self, outer: Outer) {
        self.fragments.truncate(self.start);
        self.start = outer.0 as usize;
    }
}
