//! Tables of text, such as CSV. They hold a recording, labels or a list of files.

use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::data::Events;
use crate::io::format::{Contents, Format, LabelFile, Metadata, RowSource};
use crate::io::input::{Input, unreadable};
use crate::io::labels::Origins;
use crate::io::names::Form;
use crate::io::recording::{self, TextRows};
use crate::io::table::Table;
use crate::io::{ReadOptions, labels};
use crate::support::error::{Error, Result};
use crate::support::job::Task;
use crate::support::text::quoted;

/// The signatures of files that are no text, and what to do with one that no other format took.
const NO_TEXT: &[(&[u8], &str)] = &[(b"PK\x03\x04", WORKBOOK), (b"\xd0\xcf\x11\xe0", WORKBOOK)];
const WORKBOOK: &str = "this is a workbook or an archive; save the table as CSV";

pub(super) struct Text;

impl Format for Text {
    fn name(&self) -> &'static str {
        "text"
    }

    fn recognises(&self, input: &mut Input) -> Result<bool> {
        for &(signature, advice) in NO_TEXT {
            if input.starts_with(signature)? {
                return Err(Error::data(advice));
            }
        }
        Ok(true)
    }

    fn contents(&self, input: Input, options: &ReadOptions, task: Task<'_>) -> Result<Contents> {
        let mut table = self.table(input, options)?;
        let form = if labels::is_log_or_tiers(&table) { Form::Labels } else { table.form() };
        Ok(match form {
            Form::Recording => Contents::Recording(Box::new(TextRows::new(table, options)?)),
            Form::Labels => {
                let (events, origins) = labels::from_table(&mut table, options, task)?;
                Contents::Labels(Box::new(LabelFile { origins, ..label_file(events, table) }))
            }
            Form::List => Contents::List(Box::new(table)),
        })
    }

    fn recording(&self, input: Input, options: &ReadOptions) -> Result<Box<dyn RowSource>> {
        let table = self.table(input, options)?;
        Ok(Box::new(TextRows::new(table, options)?))
    }

    fn labels(&self, input: Input, options: &ReadOptions, task: Task<'_>) -> Result<LabelFile> {
        if let Some(rate) = options.frames {
            let mut table = Table::headless(decoded(input, options)?, options)?;
            let events = labels::from_frames(&mut table, rate, options, task)?;
            return Ok(label_file(events, table));
        }
        let mut table = self.table(input, options)?;
        let (events, origins) = labels::from_table(&mut table, options, task)?;
        Ok(LabelFile { origins, ..label_file(events, table) })
    }

    fn labels_of_recording(
        &self,
        input: Input,
        options: &ReadOptions,
        task: Task<'_>,
    ) -> Result<LabelFile> {
        // A channel may have a name such as `offset`, which must not pass for the end of a label.
        let mut table = self.table(input, options)?;
        let events = recording::labels_in(&mut table, options, task)?;
        Ok(label_file(events, table))
    }

    fn table(&self, input: Input, options: &ReadOptions) -> Result<Table> {
        Table::new(decoded(input, options)?, options)
    }
}

fn label_file(events: Events, table: Table) -> LabelFile {
    LabelFile {
        events,
        origins: Origins::default(),
        metadata: Metadata::default(),
        warnings: table.warnings,
    }
}

/// The text in UTF-8, unless it is in a code page that neither the file nor the options declare.
fn decoded(mut input: Input, options: &ReadOptions) -> Result<Box<dyn Read>> {
    let encoding = match input.peek(4)? {
        [0xef, 0xbb, 0xbf, ..] => {
            // UTF-8 passes through no decoder that would drop its byte-order mark.
            input.read_exact(&mut [0; 3]).map_err(unreadable)?;
            UTF_8
        }
        // Without a byte-order mark, UTF-16 shows in the zero byte of each ASCII character.
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0] => UTF_16LE,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f] => UTF_16BE,
        _ => options.encoding.as_deref().map_or(Ok(UTF_8), encoding_named)?,
    };
    if encoding == UTF_8 {
        return Ok(Box::new(input));
    }
    Ok(Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(input)))
}

fn encoding_named(name: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(name.as_bytes()).ok_or_else(|| {
        Error::argument(format!(
            "unknown encoding {}; some are windows-1252, windows-1251, shift_jis, gbk and euc-kr",
            quoted(name)
        ))
    })
}
