//! One key-value map.

use std::fmt::{self, Display};
use std::ops::Range;

use simval_platform::TryVec;
use simval_primitives::{Flaw, Input, Malformed, Outline, Reader};

use super::PsbtError;
use super::fields::{Field, Rule};
use crate::draft::writer::Writer;

/// What a map describes, for messages.
#[derive(Clone, Copy, Debug)]
pub(super) struct Subject {
    is_pset: bool,
    part: Option<(&'static str, usize)>,
}

impl Subject {
    pub(super) fn global(is_pset: bool) -> Self {
        Self { is_pset, part: None }
    }

    pub(super) fn fault(self, predicate: impl Display) -> PsbtError {
        PsbtError::Malformed(format!("{self} {predicate}"))
    }
}

impl Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((part, index)) = self.part {
            write!(f, "{part} {index} of ")?;
        }
        f.write_str(if self.is_pset { "the PSET" } else { "the PSBT" })
    }
}

#[derive(Debug)]
struct Entry<'a> {
    key: &'a [u8],
    value: &'a [u8],
    place: Range<usize>,
}

#[derive(Debug)]
pub(super) struct Map<'a> {
    subject: Subject,
    /// Sorted by key.
    entries: Vec<Entry<'a>>,
    /// Where the empty key that ends it lies.
    end: usize,
}

impl<'a> Map<'a> {
    pub(super) fn read(reader: &mut Reader<'a>, subject: Subject) -> Result<Self, PsbtError> {
        let damaged = |error: Malformed| subject.fault(format_args!("is truncated or damaged: {error}"));
        let (mut entries, mut start) = (Vec::new(), reader.offset());
        while let key @ [_, ..] = reader.bytes().map_err(damaged)? {
            entries.try_push(Entry {
                key,
                value: reader.bytes().map_err(damaged)?,
                place: start..reader.offset(),
            })?;
            start = reader.offset();
        }
        entries.sort_unstable_by_key(|entry| entry.key);
        match entries.windows(2).find(|pair| pair[0].key == pair[1].key) {
            Some(pair) => Err(subject.fault(format_args!("has a key of type {:#04x} twice", pair[0].key[0]))),
            None => Ok(Self { subject, entries, end: start }),
        }
    }

    /// Reads the map of an input or an output, which follows this global one.
    pub(super) fn read_part(
        &self,
        reader: &mut Reader<'a>,
        part: (&'static str, usize),
        rules: &[Rule],
        version: u32,
    ) -> Result<Self, PsbtError> {
        let map = Self::read(reader, Subject { part: Some(part), ..self.subject })?;
        map.check(rules, version).map(|()| map)
    }

    /// Holds each entry against the rule for its type.
    pub(super) fn check(&self, rules: &[Rule], version: u32) -> Result<(), PsbtError> {
        for rule in rules {
            let name = rule.field.name;
            for (key_data, value) in self.all(rule.field) {
                if rule.only_in.is_some_and(|only| only != version) {
                    let kind = rule.field.key[0];
                    return Err(self.fault(format_args!(
                        "has the field for its {name} (type {kind:#04x}), which version {version} must not have"
                    )));
                }
                if !(rule.key_data)(key_data) {
                    return Err(self.fault(format_args!("has a malformed key for its {name}")));
                }
                if !(rule.value)(value) {
                    return Err(self.fault(format_args!("has a malformed {name}: it must be {}", rule.shape)));
                }
            }
        }
        Ok(())
    }

    /// The rest of the key, and the value, of each entry of this field's type.
    pub(super) fn all(&self, field: Field) -> impl Iterator<Item = (&'a [u8], &'a [u8])> {
        let rest = self.entries[self.position(field)..].iter();
        rest.map_while(move |entry| Some((entry.key.strip_prefix(field.key)?, entry.value)))
    }

    fn position(&self, field: Field) -> usize {
        self.entries.partition_point(|entry| entry.key < field.key)
    }

    pub(super) fn value(&self, field: Field) -> Option<&'a [u8]> {
        self.all(field).next().filter(|(key_data, _)| key_data.is_empty()).map(|(_, value)| value)
    }

    pub(super) fn has(&self, field: Field) -> bool {
        self.value(field).is_some()
    }

    /// `read` must take the whole value.
    pub(super) fn optional<T>(
        &self,
        field: Field,
        read: impl FnOnce(&mut Reader<'a>) -> Result<T, Malformed>,
    ) -> Result<Option<T>, PsbtError> {
        self.value(field).map(|value| Reader::whole(value, read)).transpose().map_err(|error| {
            let state = if error.flaw == Flaw::CutShort { "truncated" } else { "malformed" };
            PsbtError::Malformed(format!("the {} of {} is {state}: {error}", field.name, self.subject))
        })
    }

    pub(super) fn required<T>(
        &self,
        field: Field,
        read: impl FnOnce(&mut Reader<'a>) -> Result<T, Malformed>,
    ) -> Result<T, PsbtError> {
        self.optional(field, read)?.ok_or_else(|| self.lacks(field))
    }

    /// The bytes of the entry for `field`, or the empty stretch where one belongs.
    pub(super) fn place_for(&self, field: Field) -> Range<usize> {
        match self.entries.get(self.position(field)) {
            Some(entry) if entry.key == field.key => entry.place.clone(),
            Some(next) => next.place.start..next.place.start,
            None => self.end..self.end,
        }
    }

    /// The output that `input` names, among those of the previous transaction that this map holds.
    pub(super) fn output_named<O>(
        &self,
        input: &Input,
        previous: &Outline,
        mut outputs: impl Iterator<Item = O>,
    ) -> Result<O, PsbtError> {
        let output = outputs.nth(input.previous_index as usize);
        let output = output.filter(|_| previous.txid.compute().to_bytes() == *input.previous_txid);
        output.ok_or_else(|| self.fault("holds a previous transaction that does not match its outpoint"))
    }

    pub(super) fn lacks(&self, field: Field) -> PsbtError {
        self.fault(format_args!("has no {}", field.name))
    }

    pub(super) fn fault(&self, predicate: impl Display) -> PsbtError {
        self.subject.fault(predicate)
    }
}

impl Writer {
    pub(super) fn entry(&mut self, field: Field, value: impl FnOnce(&mut Self) -> &mut Self) -> &mut Self {
        self.bytes(field.key).nested(|writer| _ = value(writer))
    }

    pub(super) fn entry_unless_empty(&mut self, field: Field, value: &[u8]) -> &mut Self {
        if value.is_empty() { self } else { self.bytes(field.key).bytes(value) }
    }

    pub(super) fn end_map(&mut self) -> &mut Self {
        self.raw(&[0])
    }
}
