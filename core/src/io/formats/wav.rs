//! WAV recordings. The usual crate reads neither 64-bit floats, which SciPy writes, nor the open
//! length that a recorder writes to a pipe.

use std::io::{self, BufReader, Read, Seek, SeekFrom};

use crate::data::{Channel, Time};
use crate::io::ReadOptions;
use crate::io::format::{Contents, Format, Metadata, RowBuffer, RowSource};
use crate::io::input::Input;
use crate::support::error::{Error, Result};
use crate::support::job::Task;

const MOST_CHANNELS: usize = 256;
/// Rows are handed over 20 ms at a time, so that a live stream is not held up.
const FILLS_PER_SECOND: u32 = 50;
const MOST_ROWS_PER_FILL: u32 = 4096;
/// The codings of samples.
const INTEGERS: u16 = 1;
const FLOATS: u16 = 3;
/// Says that the real coding follows further on in the format chunk.
const EXTENSIBLE: u16 = 0xfffe;
/// What recorders write when they cannot know the length.
const OPEN_LENGTHS: [u32; 4] = [0x7fff_f000, 0x7fff_ffff, 0x8000_0000, u32::MAX];

pub(super) struct Wav;

impl Format for Wav {
    fn name(&self) -> &'static str {
        "WAV"
    }

    fn recognises(&self, input: &mut Input) -> Result<bool> {
        input.starts_with(b"RIFF")
    }

    fn contents(&self, input: Input, options: &ReadOptions, _: Task<'_>) -> Result<Contents> {
        self.recording(input, options).map(Contents::Recording)
    }

    fn recording(&self, input: Input, _: &ReadOptions) -> Result<Box<dyn RowSource>> {
        Ok(Box::new(WavRows::new(input)?))
    }
}

/// What the format chunk says.
struct SampleFormat {
    coding: u16,
    channel_count: usize,
    rate: u32,
    bytes_per_row: usize,
    bits_per_sample: u16,
}

impl SampleFormat {
    fn read(chunk: impl Read) -> io::Result<Self> {
        // Only the extensible form of the chunk is this long; a shorter one is padded with zeros.
        let bytes: [u8; 26] = read_array(&mut chunk.chain(io::repeat(0)))?;
        let word = |at: usize| u16::from_le_bytes([bytes[at], bytes[at + 1]]);
        Ok(Self {
            coding: if word(0) == EXTENSIBLE { word(24) } else { word(0) },
            channel_count: word(2).into(),
            rate: u32::from_le_bytes([bytes[4], bytes[5], bytes[6], bytes[7]]),
            bytes_per_row: word(12).into(),
            bits_per_sample: word(14),
        })
    }

    fn bytes_per_sample(&self) -> usize {
        usize::from(self.bits_per_sample).div_ceil(8)
    }

    fn check(&self) -> Result<()> {
        let Self { channel_count, rate, .. } = self;
        if !(1..=1_000_000_000).contains(rate) || !(1..=MOST_CHANNELS).contains(channel_count) {
            return Err(Error::data(format!(
                "the WAV header states {channel_count} channels at {rate} Hz; the limits are \
                 {MOST_CHANNELS} channels and 1 Hz to 1 GHz"
            )));
        }
        if self.bytes_per_sample() * channel_count != self.bytes_per_row {
            return Err(Error::data("the sizes in the WAV header do not fit together"));
        }
        Ok(())
    }

    /// The function that gives the value of one sample's bytes.
    fn decoder(&self) -> Result<fn(&[u8]) -> f64> {
        // Integers are scaled to the range from -1 to 1, which floats have already.
        Ok(match (self.coding, self.bytes_per_sample()) {
            // Samples of 8 bits are unsigned, unlike wider ones.
            (INTEGERS, 1) => |bytes| f64::from(bytes[0]) / 128.0 - 1.0,
            (INTEGERS, 2..=4) => {
                |bytes| f64::from(i32::from_le_bytes(widened(bytes))) / -f64::from(i32::MIN)
            }
            (FLOATS, 4) => |bytes| f32::from_le_bytes(widened(bytes)).into(),
            (FLOATS, 8) => |bytes| f64::from_le_bytes(widened(bytes)),
            _ => {
                return Err(Error::data(format!(
                    "this WAV file has the coding {} with {} bits; save it as PCM or as floats",
                    self.coding, self.bits_per_sample
                )));
            }
        })
    }

    fn channels(&self) -> Vec<Channel> {
        match self.channel_count {
            1 => vec![Channel::new("audio", None)],
            count => (1..=count).map(|at| Channel::new(format!("audio_{at}"), None)).collect(),
        }
    }
}

/// `bytes` as the most significant ones of a little-endian number of `N` bytes.
fn widened<const N: usize>(bytes: &[u8]) -> [u8; N] {
    let mut all = [0; N];
    all[N - bytes.len()..].copy_from_slice(bytes);
    all
}

fn read_array<const N: usize>(input: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes)?;
    Ok(bytes)
}

/// The name and length with which each chunk of a RIFF file begins.
struct ChunkHeader {
    name: [u8; 4],
    length: u32,
}

impl ChunkHeader {
    fn read(input: &mut Input) -> io::Result<Self> {
        Ok(Self { name: read_array(input)?, length: u32::from_le_bytes(read_array(input)?) })
    }

    /// A chunk of odd length is followed by one byte of padding.
    fn padded_length(&self) -> u64 {
        u64::from(self.length).next_multiple_of(2)
    }

    /// Reads to the end of the chunk, and gives its content if it is the format chunk.
    fn read_body(&self, input: &mut Input) -> io::Result<Option<SampleFormat>> {
        let mut body = input.take(self.padded_length());
        let format = match &self.name {
            b"fmt " => Some(SampleFormat::read(&mut body)?),
            _ => None,
        };
        // A seek would wait for the end of a live pipe.
        io::copy(&mut body, &mut io::sink())?;
        Ok(format)
    }
}

struct Header {
    format: SampleFormat,
    /// The bytes of samples, unless the length is open.
    data_length: Option<u64>,
}

impl Header {
    /// Leaves `input` at the first sample.
    fn read(input: &mut Input) -> io::Result<Self> {
        if !read_array::<12>(input)?.ends_with(b"WAVE") {
            return Err(io::Error::other("it is another kind of RIFF file"));
        }
        let mut format = None;
        let mut chunk = ChunkHeader::read(input)?;
        while &chunk.name != b"data" {
            format = chunk.read_body(input)?.or(format);
            chunk = ChunkHeader::read(input)?;
        }
        let is_open = OPEN_LENGTHS.contains(&chunk.length);
        let format = match format {
            Some(format) => format,
            None if is_open => return Err(io::Error::other("the data comes before its format")),
            None => format_after(&chunk, input)?,
        };
        Ok(Self { format, data_length: (!is_open).then_some(chunk.length.into()) })
    }
}

/// Finds a format chunk that follows the `data` chunk, and returns to the first sample.
fn format_after(data: &ChunkHeader, input: &mut Input) -> io::Result<SampleFormat> {
    let first_sample = input.stream_position()?;
    input.seek(SeekFrom::Start(first_sample + data.padded_length()))?;
    loop {
        let chunk = ChunkHeader::read(input).map_err(|cause| match cause.kind() {
            io::ErrorKind::UnexpectedEof => io::Error::other("it has no format chunk"),
            _ => cause,
        })?;
        if let Some(format) = chunk.read_body(input)? {
            input.seek(SeekFrom::Start(first_sample))?;
            return Ok(format);
        }
    }
}

struct WavRows {
    input: BufReader<Input>,
    channels: Vec<Channel>,
    rate: u32,
    decode: fn(&[u8]) -> f64,
    /// The bytes of the current row.
    row_bytes: Vec<u8>,
    rows_read: u64,
    /// The number of rows, unless the length is open.
    row_count: Option<u64>,
}

impl WavRows {
    fn new(mut input: Input) -> Result<Self> {
        let Header { format, data_length } = Header::read(&mut input)
            .map_err(|cause| Error::data(format!("the WAV header cannot be read: {cause}")))?;
        format.check()?;
        let decode = format.decoder()?;
        Ok(Self {
            input: BufReader::with_capacity(1 << 16, input),
            channels: format.channels(),
            rate: format.rate,
            decode,
            row_bytes: vec![0; format.bytes_per_row],
            rows_read: 0,
            row_count: data_length.map(|length| length / format.bytes_per_row as u64),
        })
    }

    /// Reads the bytes of the next row. Returns false where a file of open length ends.
    fn read_row_bytes(&mut self) -> Result<bool> {
        let Err(cause) = self.input.read_exact(&mut self.row_bytes) else { return Ok(true) };
        if self.row_count.is_none() && cause.kind() == io::ErrorKind::UnexpectedEof {
            return Ok(false);
        }
        let row = self.rows_read + 1;
        let total = self.row_count.map_or(String::new(), |count| format!(" of {count}"));
        Err(Error::data(format!("sample {row}{total} cannot be read: {cause}")))
    }
}

impl RowSource for WavRows {
    fn channels(&self) -> &[Channel] {
        &self.channels
    }

    fn metadata(&self) -> Metadata {
        Metadata { rates_hz: vec![self.rate.into()], ..Metadata::default() }
    }

    fn fill(&mut self, rows: &mut RowBuffer) -> Result<bool> {
        let first = self.rows_read;
        let most_rows = (self.rate / FILLS_PER_SECOND).clamp(1, MOST_ROWS_PER_FILL);
        let end = self.row_count.unwrap_or(u64::MAX).min(first + u64::from(most_rows));
        let bytes_per_sample = self.row_bytes.len() / self.channels.len();
        while self.rows_read < end && self.read_row_bytes()? {
            rows.samples.extend(self.row_bytes.chunks(bytes_per_sample).map(self.decode));
            rows.times.push(Time::of_samples(self.rows_read as f64, self.rate.into()));
            self.rows_read += 1;
        }
        Ok(self.rows_read > first)
    }
}
