//! `actrec_faults_t`.

use crate::boundary::*;
use crate::recording::Recording;
use crate::spot_stream::SpotStream;
use crate::stream::Stream;

/// Stretches in which sensors cannot be trusted. The list never changes.
#[derive_ReprC(rename = "actrec_faults")]
#[repr(opaque)]
pub struct Faults {
    core: Vec<actrec_core::Fault>,
    kinds: Names,
    sources: Names,
}

impl Handle for Faults {}

fn give(core: Vec<actrec_core::Fault>, faults: New<Faults>, count: Out<usize>) -> Result<()> {
    let (kinds, sources) = (
        Names::new(core.iter().map(|fault| fault.kind.name())),
        Names::new(core.iter().map(|fault| &fault.source)),
    );
    count.set(core.len());
    faults.give(Faults { core, kinds, sources });
    Ok(())
}

/// One such stretch.
#[derive_ReprC(rename = "actrec_fault")]
#[repr(C)]
pub struct Fault {
    /// sizeof(actrec_fault_t).
    struct_size: usize,
    /// "stuck", "clipped", "missing", "not_worn", "zeros" or "slow". Later versions may add more.
    kind: Chars,
    /// The triad's or channel's name.
    source: Chars,
    /// The first moment inside.
    start: f64,
    /// The first moment after; for one that goes on, now.
    end: f64,
    /// 1 if it has not ended yet, else 0.
    ongoing: usize,
}

// SAFETY: numbers and raw pointers after the size, with no padding at the end.
unsafe impl Growable for Fault {}

/// Gives all faults of a recording, by their starts, and their number.
///
/// Free the result with actrec_faults_free. Threads: any.
#[apply(export)]
fn actrec_recording_faults(
    recording: &Recording,
    faults: New<Faults>,
    count: Out<usize>,
) -> Result<()> {
    give(recording.core.faults(), faults, count)
}

/// Gives the faults that ended in a stream's latest push, and then those that go on. A stuck or
/// not-worn accelerometer gets no decisions. Unlike a push, it allocates.
///
/// Free the result with actrec_faults_free. Threads: any.
#[apply(export)]
fn actrec_stream_faults(stream: &Stream, faults: New<Faults>, count: Out<usize>) -> Result<()> {
    give(stream.core.faults().collect(), faults, count)
}

/// As actrec_stream_faults, for a spotter's stream.
///
/// Free the result with actrec_faults_free. Threads: any.
#[apply(export)]
fn actrec_spot_stream_faults(
    stream: &SpotStream,
    faults: New<Faults>,
    count: Out<usize>,
) -> Result<()> {
    give(stream.core.faults().collect(), faults, count)
}

/// Gives the fault at `index`.
///
/// Its pointers are borrowed until the list is freed. Threads: any.
#[apply(export)]
fn actrec_faults_get(faults: &Faults, index: usize, fault: Fill<Fault>) -> Result<()> {
    let (actrec_core::Fault { interval, ongoing, .. }, at) =
        (item_at(&faults.core, index)?, Some(index as u32));
    let (start, end) = (interval.start.seconds(), interval.end.seconds());
    fault.set(Fault {
        struct_size: 0,
        kind: faults.kinds.label(at),
        source: faults.sources.label(at),
        start,
        end,
        ongoing: (*ongoing).into(),
    });
    Ok(())
}

/// Frees a list of faults. Accepts NULL.
///
/// Threads: one.
#[apply(export)]
fn actrec_faults_free(faults: Option<Box<Faults>>) {
    drop(faults);
}
