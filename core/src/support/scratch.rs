//! Working memory that a stream lends to an immutable stage.

use std::any::Any;
use std::ops::Range;

use rayon::prelude::*;

use crate::support::error::Result;

/// Fewer rows than this are not worth waking a thread.
const LEAST_SHARE: usize = 16;

/// Keeps one stage's buffers between calls, so that a warm stream does not allocate.
#[derive(Default)]
pub(crate) struct Scratch(Option<Box<dyn Any + Send>>);

impl Scratch {
    /// The buffers, made on first use.
    pub(crate) fn get<T: Any + Send + Default>(&mut self) -> &mut T {
        self.0.take_if(|held| !held.is::<T>());
        let held = self.0.get_or_insert_with(|| Box::new(T::default()));
        held.downcast_mut().expect("a value of another type was just removed")
    }
}

/// One set of buffers for each thread that shares a batch. By default the calling thread works
/// alone.
pub(crate) struct PerThread<T>(Vec<T>);

impl<T: Default> Default for PerThread<T> {
    fn default() -> Self {
        Self(vec![T::default()])
    }
}

impl<T: Default + Send> PerThread<T> {
    /// Shares later batches among the threads of the running job.
    pub(crate) fn use_all_threads(&mut self) {
        self.0.resize_with(rayon::current_num_threads(), T::default);
    }

    /// Lets `work` fill `out`, which has `rows` rows, in parts.
    pub(crate) fn fill(
        &mut self,
        rows: usize,
        out: &mut [f64],
        work: impl Fn(Range<usize>, &mut [f64], &mut T) -> Result<()> + Sync,
    ) -> Result<()> {
        let share = rows.div_ceil(self.0.len()).max(LEAST_SHARE);
        if share >= rows {
            return work(0..rows, out, &mut self.0[0]);
        }
        let parts = out.par_chunks_mut(out.len() / rows * share).zip(&mut self.0).enumerate();
        let outcomes: Vec<_> = parts
            .map(|(at, (out, own))| work(at * share..rows.min((at + 1) * share), out, own))
            .collect();
        // Gathered in order first, so that the error is the first part's on any number of threads.
        outcomes.into_iter().collect()
    }
}

/// `buffer` as `len` default values, without giving up its memory.
pub(crate) fn zeroed<T: Clone + Default>(buffer: &mut Vec<T>, len: usize) -> &mut [T] {
    buffer.clear();
    buffer.resize(len, T::default());
    buffer
}
