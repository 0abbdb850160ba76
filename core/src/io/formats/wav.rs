//! WAV files. The usual crate reads neither 64-bit floats, which SciPy writes, nor a pipe's open length.

use std::io::{self, BufReader, Read};

use super::{Format, Rows};
use crate::data::{Channel, Time};
use crate::io::source::Bytes;
use crate::support::error::{Error, Result};

const MOST_CHANNELS: usize = 256;
/// A chunk is 20 ms, so that a live stream is not held up, and at most this many rows.
const LONGEST_CHUNK: u32 = 4096;
const INTEGERS: u16 = 1;
const FLOATS: u16 = 3;
/// The real code follows further on.
const EXTENSIBLE: u16 = 0xfffe;
/// What recorders write when they cannot know the length.
const OPEN_LENGTHS: [u32; 4] = [0x7fff_f000, 0x7fff_ffff, 0x8000_0000, u32::MAX];

pub(super) struct WavRows {
    input: BufReader<Bytes>,
    channels: Vec<Channel>,
    rate: u32,
    decode: fn(&[u8]) -> f64,
    /// The bytes of one row.
    frame: Vec<u8>,
    row: u64,
    length: Option<u64>,
}

fn take<const N: usize>(input: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes).map(|()| bytes)
}

/// The start of the format chunk, and the length of the data, at which `input` then stands.
fn header(input: &mut impl Read) -> io::Result<([u8; 26], u32)> {
    if !take::<12>(input)?.ends_with(b"WAVE") {
        return Err(io::Error::other("it is another kind of RIFF file"));
    }
    let mut format = None;
    loop {
        let (name, length) = (take::<4>(input)?, u32::from_le_bytes(take(input)?));
        if &name == b"data" {
            return Ok((
                format.ok_or_else(|| io::Error::other("the data comes before its format"))?,
                length,
            ));
        }
        let mut chunk = input.take(u64::from(length).next_multiple_of(2));
        if &name == b"fmt " {
            format = Some(take(&mut chunk.by_ref().chain(io::repeat(0)))?);
        }
        io::copy(&mut chunk, &mut io::sink())?;
    }
}

/// `bytes` at the high end of an array.
fn raised<const N: usize>(bytes: &[u8]) -> [u8; N] {
    let mut all = [0; N];
    all[N - bytes.len()..].copy_from_slice(bytes);
    all
}

impl WavRows {
    pub(super) fn new(bytes: Bytes) -> Result<Self> {
        let mut input = BufReader::with_capacity(1 << 16, bytes);
        let (format, length) = header(&mut input)
            .map_err(|cause| Error::data(format!("the WAV header cannot be read: {cause}")))?;
        let word = |at: usize| u16::from_le_bytes(raised(&format[at..at + 2]));
        let (count, rate, frame) = (
            usize::from(word(2)),
            u32::from_le_bytes(raised(&format[4..8])),
            usize::from(word(12)),
        );
        if !(1..=1_000_000_000).contains(&rate) || !(1..=MOST_CHANNELS).contains(&count) {
            return Err(Error::data(format!(
                "the WAV header states {count} channels at {rate} Hz; the limits are {MOST_CHANNELS} channels and 1 Hz to 1 GHz"
            )));
        }
        let (code, bits) = (if word(0) == EXTENSIBLE { word(24) } else { word(0) }, word(14));
        // Integers are scaled to the range from -1 to 1, which floats have already.
        let decode: fn(&[u8]) -> f64 = match (code, usize::from(bits).div_ceil(8)) {
            (_, width) if width * count != frame => {
                return Err(Error::data("the sizes in the WAV header do not fit together"));
            }
            (INTEGERS, 1) => |bytes| f64::from(bytes[0]) / 128.0 - 1.0,
            (INTEGERS, 2..=4) => {
                |bytes| f64::from(i32::from_le_bytes(raised(bytes))) / -f64::from(i32::MIN)
            }
            (FLOATS, 4) => |bytes| f32::from_le_bytes(raised(bytes)).into(),
            (FLOATS, 8) => |bytes| f64::from_le_bytes(raised(bytes)),
            _ => {
                return Err(Error::data(format!(
                    "this WAV file has the coding {code} with {bits} bits; save it as PCM or as floats"
                )));
            }
        };
        let channels = match count {
            1 => vec![Channel::new("audio", None)],
            _ => (1..=count).map(|at| Channel::new(format!("audio_{at}"), None)).collect(),
        };
        let length = (!OPEN_LENGTHS.contains(&length)).then(|| u64::from(length) / frame as u64);
        Ok(Self { input, channels, rate, decode, frame: vec![0; frame], row: 0, length })
    }
}

impl Format for WavRows {
    fn channels(&self) -> &[Channel] {
        &self.channels
    }

    fn fill(&mut self, rows: &mut Rows) -> Result<bool> {
        let (first, most) = (self.row, u64::from((self.rate / 50).clamp(1, LONGEST_CHUNK)));
        while self.row < self.length.unwrap_or(u64::MAX).min(first + most) {
            match (self.input.read_exact(&mut self.frame), self.length) {
                (Ok(()), _) => {}
                (Err(cause), None) if cause.kind() == io::ErrorKind::UnexpectedEof => break,
                (Err(cause), length) => {
                    let total = length.map_or(String::new(), |length| format!(" of {length}"));
                    return Err(Error::data(format!(
                        "sample {}{total} cannot be read: {cause}",
                        self.row + 1
                    )));
                }
            }
            rows.samples
                .extend(self.frame.chunks(self.frame.len() / self.channels.len()).map(self.decode));
            rows.times.push(Time::of_samples(self.row as f64, self.rate.into()));
            self.row += 1;
        }
        Ok(self.row > first)
    }
}
