//! JSON, with errors that name the place and lists that may not fit in memory.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use memchr::memchr2_iter;
use serde::{Deserialize, Deserializer, de};
use serde_json::value::RawValue;

use super::memory::{self, OUT_OF_MEMORY};

pub(super) fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, String> {
    memory::check_room(room_for_copies(text.as_bytes()))?;
    serde_json::from_str(text).map_err(|error| {
        // serde_json counts lines from the start of the record.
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

/// The most memory that `serde_json` may take, with no way to fail, for a long string of `text`: it copies a key that
/// has escapes, and quotes a value of the wrong type in full in its error. It also keeps a byte for each open bracket.
fn room_for_copies(text: &[u8]) -> usize {
    const SHORT: usize = 1 << 16;
    if text.len() <= SHORT {
        return 0;
    }
    let (mut room, mut start, mut escaped) = (2 * memchr2_iter(b'[', b'{', text).count(), None, None);
    for at in memchr2_iter(b'"', b'\\', text) {
        match (text[at], start) {
            _ if escaped == Some(at) => {}
            (b'\\', _) => escaped = Some(at + 1),
            (_, None) => start = Some(at),
            (_, Some(opened)) => {
                if at - opened > SHORT {
                    // The error is held twice, in buffers that double, and spells an odd byte in up to six.
                    let is_plain =
                        text[opened..at].iter().all(|&byte| matches!(byte, b' '..=b'~') && byte != b'\\');
                    room = room.max((at - opened).saturating_mul(if is_plain { 4 } else { 26 }));
                }
                start = None;
            }
        }
    }
    // A string that never ends is only unescaped.
    room.max(start.map_or(0, |opened| (text.len() - opened).saturating_mul(2)))
}

/// What a node's JSON-RPC envelope says went wrong.
pub(super) fn node_error(error: &RawValue) -> String {
    #[derive(Deserialize)]
    struct Failure<'a> {
        #[serde(borrow)]
        message: Text<'a>,
    }

    let failure = parse::<Failure>(error.get());
    format!(
        "the node answered with an error: {:.200}",
        failure.as_ref().map_or(error.get(), |it| &it.message)
    )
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
                    memory::push(&mut items, item).map_err(de::Error::custom)?;
                }
                Ok(List(items))
            }
        }

        deserializer.deserialize_seq(Visitor(PhantomData))
    }
}
