//! The columns of a file that identify something. They are no channels, but they stay with their
//! recording for a model that was trained on them.

use std::borrow::Cow;

use super::{Channel, Recording};
use crate::support::error::Result;
use crate::support::text::listed;

#[derive(Clone, Debug, Default)]
pub(crate) struct SetAside {
    pub(super) channels: Vec<Channel>,
    /// Row after row.
    pub(super) samples: Vec<f64>,
}

impl SetAside {
    /// Takes the channels at the `positions` out of `samples`, which hold rows of all `channels`.
    pub(crate) fn take(positions: &[usize], channels: &[Channel], samples: &mut Vec<f64>) -> Self {
        let mut aside = Self::default();
        if positions.is_empty() {
            return aside;
        }
        aside.channels = positions.iter().map(|&at| channels[at].clone()).collect();
        aside.samples.reserve_exact(samples.len() / channels.len() * positions.len());
        let is_taken: Vec<bool> = (0..channels.len()).map(|at| positions.contains(&at)).collect();
        let mut is_taken = is_taken.iter().cycle();
        samples.retain(|&value| {
            let is_taken = is_taken.next() == Some(&true);
            if is_taken {
                aside.samples.push(value);
            }
            !is_taken
        });
        samples.shrink_to_fit();
        aside
    }

    /// The warning for a model that uses these columns.
    pub(crate) fn warning_of_use<'a>(channels: impl Iterator<Item = &'a Channel>) -> String {
        format!(
            "the model was trained on {}, which was therefore read after all; if that identifies \
             a label, subject, trial or row, train again without it",
            listed(channels.map(|channel| &channel.name))
        )
    }
}

impl Recording {
    /// The channels that are named as identifiers and that no file's reader has looked at.
    pub(crate) fn unscreened_identifiers(&self) -> impl Iterator<Item = &Channel> {
        let is_screened = self.set_aside().is_some();
        self.channels().iter().filter(move |channel| !is_screened && channel.is_identifier())
    }

    /// This recording with those of the `wanted` channels that its file had and that were set
    /// aside, and a warning if there are any.
    pub(crate) fn with_set_aside(
        &self,
        wanted: &[Channel],
    ) -> Result<(Cow<'_, Self>, Option<String>)> {
        let Some(aside) = self.set_aside() else { return Ok((Cow::Borrowed(self), None)) };
        let is_wanted = |at: &usize| wanted.iter().any(|it| it.name == aside.channels[*at].name);
        let restored: Vec<usize> = (0..aside.channels.len()).filter(is_wanted).collect();
        if restored.is_empty() {
            return Ok((Cow::Borrowed(self), None));
        }
        let added = restored.iter().map(|&at| &aside.channels[at]);
        let channels = self.channels().iter().chain(added.clone()).cloned().collect();
        let mut samples = Vec::new();
        for ((_, row), more) in self.rows().zip(aside.samples.chunks_exact(aside.channels.len())) {
            samples.extend_from_slice(row);
            samples.extend(restored.iter().map(|&at| more[at]));
        }
        let recording = Self::new(channels, self.times().to_vec(), samples)?;
        Ok((Cow::Owned(recording), Some(SetAside::warning_of_use(added))))
    }
}
