//! Rust values in the machine's padded layout, so that each jet is a plain function.
//!
//! Everything here is inlined into the jets, where all offsets are constants.

use simval_curve::{Affine, FieldElement, Jacobian, Scalar};
use simval_platform::Digest;
use simval_primitives::timelock::Lock;

/// An unsigned integer of `BITS` bits, 1 to 64. Reading leaves the bits above them zero; writing ignores them.
#[derive(Clone, Copy)]
pub(crate) struct Word<const BITS: u32>(pub(crate) u64);

impl<const BITS: u32> Word<BITS> {
    pub(crate) const MAX: u64 = u64::MAX >> (64 - BITS);
}

pub(crate) struct Reader<'a> {
    words: &'a [u64],
    at: usize,
}

impl<'a> Reader<'a> {
    #[inline(always)]
    pub(crate) fn new(words: &'a [u64]) -> Self {
        Self { words, at: 0 }
    }

    #[inline(always)]
    pub(crate) fn read<T: Read>(&mut self) -> T {
        T::read(self)
    }

    /// Says that `count` more bits will be read, which then need no bounds check each.
    #[inline(always)]
    pub(crate) fn expect(&mut self, count: usize) {
        let _ = self.words[(self.at + count - 1) / 64];
    }

    /// Reads 1 to 64 bits.
    #[inline(always)]
    pub(crate) fn bits(&mut self, count: u32) -> u64 {
        let (index, used) = (self.at / 64, self.at as u32 % 64);
        self.at += count as usize;
        let spilled = if used + count > 64 { self.words[index + 1] >> (64 - used) } else { 0 };
        (self.words[index] << used | spilled) >> (64 - count)
    }

    /// Passes over padding.
    #[inline(always)]
    pub(crate) fn skip(&mut self, count: usize) {
        self.at += count;
    }

    /// Reads whole words, all at one shift.
    #[inline(always)]
    pub(crate) fn words(&mut self, target: &mut [u64]) {
        let (source, used) = (&self.words[self.at / 64..], self.at % 64);
        self.at += 64 * target.len();
        if used == 0 {
            target.copy_from_slice(&source[..target.len()]);
        } else {
            let source = &source[..=target.len()];
            for (i, word) in target.iter_mut().enumerate() {
                *word = source[i] << used | source[i + 1] >> (64 - used);
            }
        }
    }
}

pub(crate) struct Writer<'a> {
    words: &'a mut [u64],
    at: usize,
    /// Only padding has followed this bit so far.
    end: usize,
}

impl<'a> Writer<'a> {
    #[inline(always)]
    pub(crate) fn new(words: &'a mut [u64]) -> Self {
        Self { words, at: 0, end: 0 }
    }

    /// Writes the low `count` bits of `value`, 1 to 64 of them.
    #[inline(always)]
    pub(crate) fn bits(&mut self, value: u64, count: u32) {
        let (index, used) = (self.at / 64, self.at as u32 % 64);
        self.at += count as usize;
        self.end = self.at;
        let leading = value << (64 - count);
        self.words[index] = self.words[index] & !(u64::MAX >> used) | leading >> used;
        if used + count > 64 {
            self.words[index + 1] = leading << (64 - used);
        }
    }

    /// Leaves padding as it is.
    #[inline(always)]
    pub(crate) fn skip(&mut self, count: usize) {
        self.at += count;
    }

    #[inline(always)]
    pub(crate) fn write(&mut self, value: impl Write) {
        value.write(self);
    }

    /// How many bits come before the padding at the end.
    #[inline(always)]
    pub(crate) fn written(&self) -> usize {
        self.end
    }
}

/// A jet's input.
pub(crate) trait Read {
    fn read(reader: &mut Reader) -> Self;
}

/// A jet's output.
pub(crate) trait Write {
    const BITS: usize;

    fn write(self, writer: &mut Writer);
}

impl<const BITS: u32> Read for Word<BITS> {
    #[inline(always)]
    fn read(reader: &mut Reader) -> Self {
        Self(reader.bits(BITS))
    }
}

impl<const BITS: u32> Write for Word<BITS> {
    const BITS: usize = BITS as usize;

    #[inline(always)]
    fn write(self, writer: &mut Writer) {
        writer.bits(self.0, BITS);
    }
}

impl<const WORDS: usize> Read for [u64; WORDS] {
    #[inline(always)]
    fn read(reader: &mut Reader) -> Self {
        let mut words = [0; WORDS];
        reader.words(&mut words);
        words
    }
}

impl<const WORDS: usize> Write for [u64; WORDS] {
    const BITS: usize = 64 * WORDS;

    #[inline(always)]
    fn write(self, writer: &mut Writer) {
        for word in self {
            writer.bits(word, 64);
        }
    }
}

/// The payload of `None` is padding: it is read like any other, and dropped.
impl<T: Read> Read for Option<T> {
    #[inline(always)]
    fn read(reader: &mut Reader) -> Self {
        let (is_some, payload): (bool, T) = reader.read();
        is_some.then_some(payload)
    }
}

impl<T: Write> Write for Option<T> {
    const BITS: usize = 1 + T::BITS;

    #[inline(always)]
    fn write(self, writer: &mut Writer) {
        writer.write(self.is_some());
        match self {
            Some(payload) => writer.write(payload),
            None => writer.skip(T::BITS),
        }
    }
}

impl<T: Write> Write for Lock<T> {
    const BITS: usize = 1 + T::BITS;

    #[inline(always)]
    fn write(self, writer: &mut Writer) {
        let is_time = matches!(self, Self::Time(_));
        let (Self::Blocks(value) | Self::Time(value)) = self;
        writer.write((is_time, value));
    }
}

/// A tuple is its parts in order; how pairs nest changes no bit.
macro_rules! tuples {
    ($(($($part:ident $index:tt),*))*) => {$(
        #[allow(unused_variables, clippy::unused_unit)]
        impl<$($part: Read),*> Read for ($($part,)*) {
            #[inline(always)]
            fn read(reader: &mut Reader) -> Self {
                ($($part::read(reader),)*)
            }
        }

        #[allow(unused_variables)]
        impl<$($part: Write),*> Write for ($($part,)*) {
            const BITS: usize = 0 $(+ $part::BITS)*;

            #[inline(always)]
            fn write(self, writer: &mut Writer) {
                $(writer.write(self.$index);)*
            }
        }
    )*};
}

tuples!(() (A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3));

/// A type that is laid out as another, given the conversions from and to that one.
macro_rules! laid_out_as {
    ($($value:ty: $layout:ty, $from:expr, $to:expr;)*) => {$(
        impl Read for $value {
            #[inline(always)]
            fn read(reader: &mut Reader) -> Self {
                let from: fn($layout) -> Self = $from;
                from(reader.read())
            }
        }

        impl Write for $value {
            const BITS: usize = <$layout as Write>::BITS;

            #[inline(always)]
            fn write(self, writer: &mut Writer) {
                let to: fn(Self) -> $layout = $to;
                writer.write(to(self));
            }
        }
    )*};
}

laid_out_as! {
    bool: Word<1>, |word| word.0 == 1, |bit| Word(bit.into());
    u8: Word<8>, |word| word.0 as u8, |value| Word(value.into());
    u16: Word<16>, |word| word.0 as u16, |value| Word(value.into());
    u32: Word<32>, |word| word.0 as u32, |value| Word(value.into());
    u64: Word<64>, |word| word.0, Word;
    Digest: [u64; 4], Digest, |digest| digest.0;
    FieldElement: [u64; 4], FieldElement::from_words, FieldElement::to_words;
    Scalar: [u64; 4], Scalar::from_words, Scalar::to_words;
    Affine: (FieldElement, FieldElement), |(x, y)| Affine { x, y }, |point| (point.x, point.y);
    Jacobian: (FieldElement, FieldElement, FieldElement), |(x, y, z)| Jacobian { x, y, z }, |point| (point.x, point.y, point.z);
}
