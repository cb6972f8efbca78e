//! Serialising, with a lack of memory as an error.

use bitcoin::VarInt;
use bitcoin::consensus::serialize;
use simval_platform::OutOfMemory;
use simval_primitives::{Input, Stack};

/// Bytes so far. Once an allocation has failed it takes no more, and [`finish`](Self::finish) says so.
#[derive(Default)]
pub(crate) struct Writer {
    bytes: Vec<u8>,
    has_failed: bool,
}

impl Writer {
    /// What `write` writes.
    pub(crate) fn of(write: impl FnOnce(&mut Self)) -> Result<Vec<u8>, OutOfMemory> {
        let mut writer = Self::default();
        write(&mut writer);
        writer.finish()
    }

    pub(crate) fn raw(&mut self, bytes: &[u8]) -> &mut Self {
        self.has_failed |= self.bytes.try_reserve(bytes.len()).is_err();
        if !self.has_failed {
            self.bytes.extend_from_slice(bytes);
        }
        self
    }

    pub(crate) fn u32(&mut self, number: u32) -> &mut Self {
        self.raw(&number.to_le_bytes())
    }

    pub(crate) fn length(&mut self, len: usize) -> &mut Self {
        self.raw(&serialize(&VarInt::from(len)))
    }

    /// A length, and that many bytes.
    pub(crate) fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.length(bytes.len()).raw(bytes)
    }

    /// A count, and each of `items`.
    pub(crate) fn list<T>(&mut self, items: &[T], write: impl Fn(&mut Self, &T)) -> &mut Self {
        self.length(items.len());
        items.iter().for_each(|item| write(self, item));
        self
    }

    pub(crate) fn stack(&mut self, stack: Stack) -> &mut Self {
        stack.items().fold(self.length(stack.len()), |writer, item| writer.bytes(item))
    }

    /// An input without its witness. `flags` go into its index.
    pub(crate) fn input(&mut self, input: &Input, flags: u32) -> &mut Self {
        self.raw(input.previous_txid)
            .u32(input.previous_index | flags)
            .bytes(input.script_sig)
            .u32(input.sequence)
    }

    /// What `write` writes, behind its length.
    pub(crate) fn nested(&mut self, write: impl FnOnce(&mut Self)) -> &mut Self {
        let inner = Self::of(write);
        self.has_failed |= inner.is_err();
        self.bytes(&inner.unwrap_or_default())
    }

    pub(crate) fn finish(self) -> Result<Vec<u8>, OutOfMemory> {
        if self.has_failed { Err(OutOfMemory) } else { Ok(self.bytes) }
    }
}
