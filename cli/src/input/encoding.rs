//! Undoes what saving did to a file: gzip, UTF-16, a byte order mark.

use std::io::{self, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

/// The most that one gzipped file may unpack to: over a hundred full blocks.
const UNPACKED_BYTES_MAX: u64 = 1 << 30;

type Stream<'a> = Box<dyn Read + 'a>;

/// The content of `stream`; text comes out as UTF-8.
pub(super) fn decoded<'a>(stream: impl Read + 'a) -> io::Result<Stream<'a>> {
    let (mut start, mut stream) = peek(Box::new(stream))?;
    if start.starts_with(&[0x1f, 0x8b]) {
        (start, stream) =
            peek(Box::new(Limited { stream: MultiGzDecoder::new(stream), left: UNPACKED_BYTES_MAX }))?;
    }
    let encoding = match start[..] {
        [0xff, 0xfe] | [b'\t'..=0x7f, 0] => UTF_16LE,
        [0xfe, 0xff] | [0, b'\t'..=0x7f] => UTF_16BE,
        _ => return Ok(stream),
    };
    Ok(Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(stream)))
}

/// The first two bytes, and the stream with them put back.
fn peek(mut stream: Stream) -> io::Result<(Vec<u8>, Stream)> {
    let mut start = Vec::new();
    stream.by_ref().take(2).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(stream))))
}

/// Unlike `Take`, it fails at its limit, so that no cut passes for the end of the file.
struct Limited<R> {
    stream: R,
    left: u64,
}

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self
            .stream
            .read(buffer)
            .map_err(|error| io::Error::other(format!("its gzip data is damaged: {error}")))?;
        let too_large = || {
            io::Error::other(format!(
                "it unpacks to over {} GiB; pipe it through zcat instead",
                UNPACKED_BYTES_MAX >> 30
            ))
        };
        self.left = self.left.checked_sub(read as u64).ok_or_else(too_large)?;
        Ok(read)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn passing_the_limit_is_an_error_and_not_an_end() {
        let read = |left| {
            Limited { stream: &[0u8; 10][..], left }
                .read_to_end(&mut Vec::new())
                .map_err(|error| error.to_string())
        };
        assert_eq!(read(10), Ok(10));
        assert!(read(9).unwrap_err().contains("unpacks to over"));
    }
}
