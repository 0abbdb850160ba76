//! `actrec_events_t`.

use std::path::Path;

use actrec_core::io::{self, ReadOptions};
use actrec_core::{Interval, Time};

use crate::boundary::*;
use crate::options::Options;

/// One labelled interval.
#[derive_ReprC(rename = "actrec_event")]
#[repr(C)]
pub struct Event {
    /// The first moment inside.
    start: f64,
    /// The first moment after.
    end: f64,
    /// The class. Empty states that the time is Null, even under ACTREC_UNLABELLED_IGNORE.
    label: Chars,
}

impl Event {
    pub(crate) fn new(Interval { start, end }: Interval, label: Chars) -> Self {
        Self { start: start.seconds(), end: end.seconds(), label }
    }
}

/// Labelled intervals, true or predicted, in any order, with optional columns of numbers.
#[derive_ReprC(rename = "actrec_events")]
#[repr(opaque)]
pub struct Events {
    pub(crate) core: actrec_core::Events,
    items: Vec<Event>,
    classes: Names,
    columns: Names,
}

impl Handle for Events {}

impl From<actrec_core::Events> for Events {
    fn from(core: actrec_core::Events) -> Self {
        let classes = Names::new(core.classes());
        let item =
            |event: &actrec_core::Event| Event::new(event.interval, classes.label(event.class));
        let items = core.as_slice().iter().map(item).collect();
        Self { items, classes, columns: column_names(&core), core }
    }
}

fn column_names(events: &actrec_core::Events) -> Names {
    Names::new(events.columns().map(|(name, _)| name))
}

/// What a list of events holds.
#[derive_ReprC(rename = "actrec_events_info")]
#[repr(C)]
pub struct EventsInfo {
    /// sizeof(actrec_events_info_t).
    struct_size: usize,
    /// The number of events.
    count: usize,
    /// The events.
    items: *const Event,
    /// The number of classes other than Null.
    class_count: usize,
    /// Their names, in the order of their first events.
    classes: *const Chars,
    /// The number of columns.
    column_count: usize,
    /// Their names, for actrec_events_column.
    columns: *const Chars,
}

// SAFETY: sizes and raw pointers.
unsafe impl Growable for EventsInfo {}

/// Copies `count` events.
///
/// Free the result with actrec_events_free. Threads: any.
#[apply(export)]
fn actrec_events_new(items: Array<Event>, count: usize, events: New<Events>) -> Result<()> {
    let mut core = actrec_core::Events::new();
    let mut push = |item: &Event| {
        // SAFETY: a label is NULL or text.
        let label = unsafe { named("label", item.label) }?;
        core.push(Time::from_seconds(item.start)?, Time::from_seconds(item.end)?, label)
    };
    // SAFETY: the caller's count.
    for (index, item) in unsafe { items.items("items", count) }?.iter().enumerate() {
        push(item).map_err(|error| error.at(format_args!("items[{index}]")))?;
    }
    events.give(core);
    Ok(())
}

/// Makes events from one label per frame, at `rate` frames per second from time 0; with a rate of 1,
/// times count frames. `null_label`, usually 0, is Null, and the others are named "1", "2" and so on.
/// Scoring refuses a truth and a prediction of the same rate whose numbers of frames differ.
///
/// Free the result with actrec_events_free. Threads: any.
#[apply(export)]
fn actrec_events_from_frames(
    labels: Array<i32>,
    count: usize,
    rate: f64,
    null_label: i32,
    events: New<Events>,
) -> Result<()> {
    // SAFETY: the caller's count.
    let labels = unsafe { labels.items("labels", count) }?;
    events.give(actrec_core::Events::from_frames(labels, rate, &null_label)?);
    Ok(())
}

/// As actrec_events_from_frames, with text. The empty label is Null, and so is `null_label` unless
/// it is NULL.
///
/// Free the result with actrec_events_free. Threads: any.
#[apply(export)]
fn actrec_events_from_text_frames(
    labels: Array<Chars>,
    count: usize,
    rate: f64,
    null_label: Option<&str>,
    events: New<Events>,
) -> Result<()> {
    // SAFETY: the caller's count.
    let labels =
        unsafe { labels.items("labels", count) }?.iter().enumerate().map(|(at, &label)| {
            // SAFETY: a label is NULL or text.
            unsafe { <&str>::check(label) }.map_err(|error| error.at(format_args!("labels[{at}]")))
        });
    let labels: Vec<&str> = labels.collect::<Result<_>>()?;
    events.give(actrec_core::Events::from_frames(&labels, rate, &null_label.unwrap_or_default())?);
    Ok(())
}

/// Reads a label file. `format` is NULL, or reading options as a JSON object.
///
/// Free the result with actrec_events_free. Threads: any.
#[apply(export)]
fn actrec_events_read(
    path: &Path,
    format: ReadOptions,
    options: Options,
    events: New<Events>,
) -> Result<()> {
    events.give(options.run(|job| io::read_events(path, &format, job))?);
    Ok(())
}

/// Writes a label file. On failure an existing file stays as it was.
///
/// Threads: any.
#[apply(export)]
fn actrec_events_write(events: &Events, path: &Path) -> Result<()> {
    io::write_file(path, |out| io::write_events(out, &events.core))
}

/// Lends the events, their classes and the names of their columns.
///
/// The pointers are borrowed until the events are changed or freed. Threads: any.
#[apply(export)]
fn actrec_events_info(events: &Events, info: Fill<EventsInfo>) -> Result<()> {
    info.set(EventsInfo {
        struct_size: 0,
        count: events.items.len(),
        items: events.items.as_ptr(),
        class_count: events.classes.count(),
        classes: events.classes.as_ptr(),
        column_count: events.columns.count(),
        columns: events.columns.as_ptr(),
    });
    Ok(())
}

/// Lends the column `name`, such as "score_walk": one number an event.
///
/// The values are borrowed until the events are changed or freed. Threads: any.
#[apply(export)]
fn actrec_events_column(events: &Events, name: &str, values: Out<*const f64>) -> Result<()> {
    let column = events.core.column(name);
    values.set(column.ok_or_else(|| invalid(format!("no column is named {name:?}")))?.as_ptr());
    Ok(())
}

/// Adds a column of `count` numbers, one an event.
///
/// The values are copied. Threads: one.
#[apply(export)]
fn actrec_events_add_column(
    events: &mut Events,
    name: &str,
    values: Array<f64>,
    count: usize,
) -> Result<()> {
    // SAFETY: the caller's count.
    events.core.add_column(name, unsafe { values.items("values", count) }?.to_vec())?;
    events.columns = column_names(&events.core);
    Ok(())
}

/// Frees events. Accepts NULL.
///
/// Threads: one.
#[apply(export)]
fn actrec_events_free(events: Option<Box<Events>>) {
    drop(events);
}
