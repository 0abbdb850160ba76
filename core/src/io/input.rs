//! Opens input, and undoes what its first bytes announce: compression and encoding.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::rc::Rc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use super::ReadOptions;
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::text::quoted;

pub(super) type Bytes = Box<dyn Read>;

/// Input by its kind.
pub(super) enum Source {
    /// Text that is UTF-8 unless it is in an undeclared code page.
    Text(Bytes),
    Wav(Bytes),
}

impl Source {
    pub(super) fn new(input: Bytes, options: &ReadOptions) -> Result<Self> {
        let (mut start, mut input) = peek(input)?;
        if start.starts_with(b"\x1f\x8b") {
            (start, input) = peek(Box::new(Unpacked {
                decoder: MultiGzDecoder::new(input.take(u64::MAX)),
                size: 0,
            }))?;
        }
        let encoding = match start[..] {
            [b'R', b'I', b'F', b'F'] => return Ok(Self::Wav(input)),
            [b'P', b'K', 3, 4] | [0xd0, 0xcf, 0x11, 0xe0] => {
                return Err(Error::data("this is a workbook or an archive; save the table as CSV"));
            }
            [0xef, 0xbb, 0xbf, ..] => {
                input.read_exact(&mut [0; 3]).map_err(unreadable)?;
                UTF_8
            }
            [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0] => UTF_16LE,
            [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f] => UTF_16BE,
            _ => options.encoding.as_deref().map_or(Ok(UTF_8), encoding_named)?,
        };
        if encoding == UTF_8 {
            return Ok(Self::Text(input));
        }
        let decoder = DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(input);
        Ok(Self::Text(Box::new(decoder)))
    }
}

/// Beyond this size, a file may unpack to no more than so many times its own.
const FREELY_UNPACKED: u64 = 64 << 20;
const MOST_UNPACKING: u64 = 100;

struct Unpacked {
    decoder: MultiGzDecoder<io::Take<Bytes>>,
    size: u64,
}

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer)?;
        self.size += count as u64;
        let packed = u64::MAX - self.decoder.get_ref().limit();
        if self.size > FREELY_UNPACKED && self.size / MOST_UNPACKING > packed {
            return Err(io::Error::other(format!(
                "it unpacks to over {MOST_UNPACKING} times its size; if that is right, unpack it first"
            )));
        }
        Ok(count)
    }
}

fn encoding_named(name: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(name.as_bytes()).ok_or_else(|| {
        Error::argument(format!(
            "unknown encoding {}; some are windows-1252, windows-1251, shift_jis, gbk and euc-kr",
            quoted(name)
        ))
    })
}

/// The first four bytes, and the whole input still to be read.
fn peek(mut input: Bytes) -> Result<(Vec<u8>, Bytes)> {
    let mut start = Vec::new();
    input.by_ref().take(4).read_to_end(&mut start).map_err(unreadable)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(input))))
}

pub(super) fn unreadable(cause: io::Error) -> Error {
    Error::new(ErrorKind::Io, cause.to_string())
}

/// The share of a file that has been read since it was last taken.
pub(super) type Advance = Rc<Cell<f64>>;

/// Opens a file. Errors do not name it yet.
pub(super) fn open(path: &Path, options: &ReadOptions) -> Result<(Source, Advance)> {
    let file = File::open(path).map_err(unreadable)?;
    let length = file.metadata().map_err(unreadable)?.len();
    let advance = Advance::default();
    let metered = Metered { file, length, advance: advance.clone() };
    Ok((Source::new(Box::new(metered), options)?, advance))
}

struct Metered {
    file: File,
    /// Zero for a pipe.
    length: u64,
    advance: Advance,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        if self.length > 0 {
            self.advance.update(|share| share + count as f64 / self.length as f64);
        }
        Ok(count)
    }
}
