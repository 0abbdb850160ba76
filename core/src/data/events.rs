//! Labelled intervals: the truth and predictions alike.

use std::collections::HashMap;
use std::fmt::Display;

use serde::{Deserialize, Serialize};

use super::rate::check_rate;
use super::time::{Interval, Time};
use crate::support::error::{Error, Result};
use crate::support::text::quoted;

/// What time without a label means in the truth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Unlabelled {
    /// Nothing of interest happened.
    #[default]
    Null,
    /// What happened is unknown: the time is left out of training and scoring.
    Ignore,
}

/// One labelled interval. A point event starts and ends at the same time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// When it happened.
    pub interval: Interval,
    /// Its position in [`Events::classes`], or `None` for time that is stated to be Null.
    pub class: Option<u32>,
}

/// Events in any order, which may overlap, with optional columns of numbers such as `score_walk`.
///
/// The empty label is Null. Unlike uncovered time, it stays Null under [`Unlabelled::Ignore`].
#[derive(Clone, Debug, Default)]
pub struct Events {
    events: Vec<Event>,
    classes: Vec<String>,
    class_positions: HashMap<String, u32>,
    columns: Vec<(String, Vec<f64>)>,
    /// Set while the events are just those that were made from one label per frame.
    frames: Option<Frames>,
}

#[derive(Clone, Copy, Debug)]
struct Frames {
    count: usize,
    rate: f64,
}

/// Events are equal whether they came as frames or as intervals.
impl PartialEq for Events {
    fn eq(&self, other: &Self) -> bool {
        self.events == other.events
            && self.classes == other.classes
            && self.columns == other.columns
    }
}

/// Gives each frame's start, at `rate` frames per second.
pub(crate) fn frame_clock(rate: f64) -> Result<impl Fn(usize) -> Result<Time>> {
    check_rate(rate)?;
    Ok(move |frame| Time::from_seconds(frame as f64 / rate))
}

impl Events {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// Events from one label per frame, at `rate` frames per second from time 0. With a rate of 1,
    /// times count frames. The label `null`, like an empty one, states Null.
    ///
    /// Scoring refuses a truth and a prediction of the same rate whose numbers of frames differ.
    pub fn from_frames<L: PartialEq + Display>(labels: &[L], rate: f64, null: &L) -> Result<Self> {
        let time = frame_clock(rate)?;
        let mut events = Self::new();
        let mut frame = 0;
        for run in labels.chunk_by(|a, b| a == b) {
            let label = if run[0] == *null { String::new() } else { run[0].to_string() };
            events.push(time(frame)?, time(frame + run.len())?, &label)?;
            frame += run.len();
        }
        events.set_frames(labels.len(), rate);
        Ok(events)
    }

    /// Notes that these events are `count` frames at `rate` hertz.
    pub(crate) fn set_frames(&mut self, count: usize, rate: f64) {
        self.frames = Some(Frames { count, rate });
    }

    /// What is wrong, if this prediction and `truth` are frames of one rate but not equally many.
    /// Nobody can tell whether the missing frames were cut from the start or the end.
    pub(crate) fn frame_mismatch(&self, truth: &Self) -> Option<String> {
        let predicted = self.frames?;
        let expected = truth.frames?;
        if predicted.rate != expected.rate || predicted.count == expected.count {
            return None;
        }
        Some(format!(
            "the prediction has {} frames, but the truth has {}",
            predicted.count, expected.count
        ))
    }

    /// Adds an event, with NaN in each column. Fails if it ends before it starts.
    pub fn push(&mut self, start: Time, end: Time, label: &str) -> Result<()> {
        let interval = Interval::new(start, end)?;
        let class = (!label.is_empty()).then(|| self.class_position(label));
        self.events.push(Event { interval, class });
        self.frames = None;
        for (_, values) in &mut self.columns {
            values.push(f64::NAN);
        }
        Ok(())
    }

    fn class_position(&mut self, label: &str) -> u32 {
        if let Some(&position) = self.class_positions.get(label) {
            return position;
        }
        let position = self.classes.len() as u32;
        self.classes.push(label.into());
        self.class_positions.insert(label.into(), position);
        position
    }

    /// Adds a column with one number per event.
    pub fn add_column(&mut self, name: &str, values: Vec<f64>) -> Result<()> {
        if self.column(name).is_some() {
            return Err(Error::data(format!("two columns are named {}", quoted(name))));
        }
        if values.len() != self.events.len() {
            return Err(Error::argument(format!(
                "the column {} has {} values for {} events",
                quoted(name),
                values.len(),
                self.events.len()
            )));
        }
        self.columns.push((name.into(), values));
        Ok(())
    }

    /// The events, in the order in which they were added.
    pub fn as_slice(&self) -> &[Event] {
        &self.events
    }

    /// Each event's interval and label.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Interval, &str)> + Clone {
        let label = |class: Option<u32>| class.map_or("", |at| &self.classes[at as usize]);
        self.events.iter().map(move |event| (event.interval, label(event.class)))
    }

    /// The labels other than Null, in the order of their first events.
    pub fn classes(&self) -> &[String] {
        &self.classes
    }

    /// Each column's name and values.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = (&str, &[f64])> + Clone {
        self.columns.iter().map(|(name, values)| (name.as_str(), values.as_slice()))
    }

    /// The values of the named column.
    pub fn column(&self, name: &str) -> Option<&[f64]> {
        self.columns().find(|&(known, _)| known == name).map(|(_, values)| values)
    }

    /// From the earliest start to the latest end. `None` without events.
    pub fn span(&self) -> Option<Interval> {
        self.events.iter().map(|event| event.interval).reduce(Interval::hull)
    }
}
