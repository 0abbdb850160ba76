//! The file formats, one per module, and their detection by content.

#[cfg(test)]
mod examples;
#[cfg(test)]
mod tests;
mod text;
mod wav;

use super::format::Format;
use super::input::Input;
use crate::support::error::{Error, Result};

/// The formats, in the order in which they are tried. Text has no signature, so it comes last.
const FORMATS: &[&dyn Format] = &[
    &wav::Wav,
    #[cfg(test)]
    &examples::Annotated,
    #[cfg(test)]
    &examples::Archive,
    &text::Text,
];

/// The format of `input`, which is left at its first byte.
pub(super) fn detect(input: &mut Input) -> Result<&'static dyn Format> {
    for &format in FORMATS {
        let is_recognised = format.recognises(input)?;
        input.restart()?;
        if is_recognised {
            return Ok(format);
        }
    }
    Err(Error::data("this is a file of no known format"))
}
