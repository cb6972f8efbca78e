//! JSON, with errors that name the place and lists that may not fit in memory.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use serde::{Deserialize, Deserializer, de};
use serde_json::value::RawValue;

use super::OUT_OF_MEMORY;

pub(super) fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, String> {
    serde_json::from_str(text).map_err(|error| {
        // serde_json quotes a value of the wrong type in full, and counts lines from the start of the record.
        let (line, column, message) = (error.line(), error.column(), error.to_string());
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        let place = if line > 1 {
            format!("line {line} of the record, column {column}")
        } else {
            format!("column {column}")
        };
        format!("bad JSON at {place}: {cause:.160}")
    })
}

/// A string, which is copied only if it has escapes. Some writers escape the slashes of base64.
#[derive(Default)]
pub(super) struct Text<'a>(Cow<'a, str>);

impl<'a> Text<'a> {
    /// `serde_json` would undo the escapes in a buffer whose growth cannot fail.
    pub(super) fn of(value: &'a RawValue) -> Result<Self, &'static str> {
        let mut rest = value
            .get()
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'))
            .ok_or("expected a string")?;
        if !rest.contains('\\') {
            return Ok(Self(rest.into()));
        }
        let mut text = String::new();
        text.try_reserve(rest.len()).map_err(|_| OUT_OF_MEMORY)?;
        while let Some(at) = rest.find('\\') {
            let end = at + if rest[at..].starts_with("\\u") { 6 } else { 2 };
            // Half of a surrogate pair is no character, and nothing that is read here has any.
            let escaped = serde_json::from_str(&format!("\"{}\"", &rest[at..end]));
            text.push_str(&rest[..at]);
            text.push(escaped.unwrap_or(char::REPLACEMENT_CHARACTER));
            rest = &rest[end..];
        }
        Ok(Self((text + rest).into()))
    }
}

impl Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for Text<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::of(<&RawValue>::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}

/// An array.
pub(super) struct List<T>(pub(super) Vec<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> de::Visitor<'de> for Visitor<T> {
            type Value = List<T>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("an array")
            }

            fn visit_seq<A: de::SeqAccess<'de>>(self, mut array: A) -> Result<List<T>, A::Error> {
                let mut items = Vec::new();
                while let Some(item) = array.next_element()? {
                    super::memory::push(&mut items, item).map_err(de::Error::custom)?;
                }
                Ok(List(items))
            }
        }

        deserializer.deserialize_seq(Visitor(PhantomData))
    }
}
