//! The notation of the table. A row reads: name, path, types, cost, kind of function, function, CMR.

use simval_language::{Cmr, JetSpec, Shape};

use super::Native;
use crate::context::{Context, Halt, Part};
use crate::layout::{Read, Reader, Write, Writer};

pub(crate) struct Row {
    pub(crate) spec: JetSpec,
    pub(crate) native: Native,
}

macro_rules! rows {
    ($($name:ident $path:tt $source:tt -> $target:tt, cost $cost:literal, $kind:ident $function:expr, $cmr:literal;)*) => {
        &[$(Row {
            spec: simval_language::JetSpec {
                name: stringify!($name),
                path: &$path,
                source: shape!($source),
                target: shape!($target),
                cost: simval_language::MilliWeight($cost),
                cmr: cmr_from_hex($cmr),
            },
            native: |input, output, context| $kind($function, input, output, context),
        }),*]
    };
}

macro_rules! shape {
    (($a:tt + $b:tt)) => {
        simval_language::Shape::Sum(&shape!($a), &shape!($b))
    };
    (($a:tt * $b:tt)) => {
        simval_language::Shape::Product(&shape!($a), &shape!($b))
    };
    ($name:ident) => {
        $name
    };
}

pub(crate) use {rows, shape};

pub(crate) const ONE: Shape = Shape::Unit;
pub(crate) const W1: Shape = Shape::Word(1);
pub(crate) const W2: Shape = Shape::Word(2);
pub(crate) const W4: Shape = Shape::Word(4);
pub(crate) const W8: Shape = Shape::Word(8);
pub(crate) const W16: Shape = Shape::Word(16);
pub(crate) const W32: Shape = Shape::Word(32);
pub(crate) const W64: Shape = Shape::Word(64);
pub(crate) const W128: Shape = Shape::Word(128);
pub(crate) const W256: Shape = Shape::Word(256);
pub(crate) const W512: Shape = Shape::Word(512);
pub(crate) const W1024: Shape = Shape::Word(1024);
pub(crate) const W2048: Shape = Shape::Word(2048);
pub(crate) const W4096: Shape = Shape::Word(4096);
const BUFFER_7: Shape = shape!(((ONE + W32) * ((ONE + W16) * (ONE + W8))));
const BUFFER_63: Shape = shape!(((ONE + W256) * ((ONE + W128) * ((ONE + W64) * BUFFER_7))));
pub(crate) const BUFFER_511: Shape = shape!(((ONE + W2048) * ((ONE + W1024) * ((ONE + W512) * BUFFER_63))));
pub(crate) const CTX8: Shape = shape!((BUFFER_63 * (W64 * W256)));

/// Runs at compile time, where a wrong digit stops the build.
pub(crate) const fn cmr_from_hex(hex: &str) -> Cmr {
    let (mut words, mut rest, mut index) = ([0; 4], hex, 0);
    while index < 4 {
        let (digits, tail) = rest.split_at(16);
        let Ok(word) = u64::from_str_radix(digits, 16) else { panic!("a CMR is written in hex") };
        (words[index], rest, index) = (word, tail, index + 1);
    }
    Cmr::from_words(words)
}

/// A jet that never fails.
#[inline(always)]
pub(crate) fn total<I: Read, O: Write>(
    jet: impl Fn(I) -> O,
    input: &[u64],
    output: &mut [u64],
    context: &mut Context,
) -> Result<(), Halt> {
    contextual(|_, value| Ok(jet(value)), input, output, context)
}

/// A jet that fails where it returns `None`.
#[inline(always)]
pub(crate) fn fallible<I: Read, O: Write>(
    jet: impl Fn(I) -> Option<O>,
    input: &[u64],
    output: &mut [u64],
    context: &mut Context,
) -> Result<(), Halt> {
    contextual(|_, value| jet(value).ok_or(Halt::Failed), input, output, context)
}

/// A jet that shows one thing of the environment.
#[inline(always)]
pub(crate) fn field<'a, P: Part<'a>, O: Write>(
    jet: impl Fn(&'a P) -> O,
    input: &[u64],
    output: &mut [u64],
    context: &mut Context<'a>,
) -> Result<(), Halt> {
    contextual(|context, ()| context.part().map(&jet), input, output, context)
}

/// A jet that shows the thing at an index.
#[inline(always)]
pub(crate) fn indexed<'a, P: Part<'a>, I: Read, O: Write>(
    jet: impl Fn(&'a P, I) -> Option<O>,
    input: &[u64],
    output: &mut [u64],
    context: &mut Context<'a>,
) -> Result<(), Halt> {
    contextual(|context, index| Ok(jet(context.part()?, index)), input, output, context)
}

/// An indexed jet, at the input being spent.
#[inline(always)]
pub(crate) fn current<'a, P: Part<'a>, O: Write>(
    jet: impl Fn(&'a P, u32) -> Option<O>,
    input: &[u64],
    output: &mut [u64],
    context: &mut Context<'a>,
) -> Result<(), Halt> {
    contextual(|context, ()| context.current(&jet), input, output, context)
}

/// A jet that fails if its input exceeds a lock.
#[inline(always)]
pub(crate) fn at_most<'a, P: Part<'a>, T: Read + Ord>(
    lock: impl Fn(&'a P) -> T,
    input: &[u64],
    output: &mut [u64],
    context: &mut Context<'a>,
) -> Result<(), Halt> {
    contextual(|context, demanded: T| Halt::unless(demanded <= lock(context.part()?)), input, output, context)
}

/// Any other jet that reads the transaction, or defers a check.
#[inline(always)]
pub(crate) fn contextual<'a, I: Read, O: Write>(
    jet: impl Fn(&mut Context<'a>, I) -> Result<O, Halt>,
    input: &[u64],
    output: &mut [u64],
    context: &mut Context<'a>,
) -> Result<(), Halt> {
    // With one bounds check, the writes to each word merge into one.
    let mut writer = Writer::new(&mut output[..O::BITS.div_ceil(64)]);
    writer.write(jet(context, Reader::new(input).read())?);
    context.written_bits = writer.written();
    Ok(())
}
