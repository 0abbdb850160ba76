//! Long work: its threads, its seed, its progress and its warnings.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::support::error::{Error, ErrorKind, Result};
use crate::support::warnings::{RecordingWarning, merged};

const REPORT_EVERY: Duration = Duration::from_millis(100);
const MAX_THREADS: usize = 1024;
/// Progress is summed in fixed point, because threads add to it at once.
const WHOLE: f64 = (1u64 << 52) as f64;

/// How far a job has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// What is being done, in a few words.
    pub stage: &'a str,
    /// The share of the whole job that is done, from 0 to 1.
    pub fraction: f64,
}

type Callback<'a> = Box<dyn FnMut(Progress<'_>) -> ControlFlow<()> + 'a>;

/// The settings of a long piece of work, and the warnings that it gives besides its result.
#[derive(Default)]
pub struct Job<'a> {
    seed: u64,
    threads: usize,
    on_progress: Option<Callback<'a>>,
    on_urgent_warning: Option<fn(String)>,
    last_tick: Option<Instant>,
    warnings: Vec<String>,
}

impl<'a> Job<'a> {
    /// A silent job with seed 0 on every processor.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the seed. The same seed gives the same result on any number of threads.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Sets the number of threads; 0 is one per processor.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Sets the callback, which runs on the calling thread only: at the start, about ten times a
    /// second, and at the end. Returning `Break` cancels the work.
    #[must_use]
    pub fn on_progress(
        mut self,
        callback: impl FnMut(Progress<'_>) -> ControlFlow<()> + 'a,
    ) -> Self {
        self.on_progress = Some(Box::new(callback));
        self
    }

    /// Sets what becomes of a warning that cannot wait for the end of a live run. By default it is
    /// gathered with the others.
    #[doc(hidden)]
    #[must_use]
    pub fn on_urgent_warning(mut self, callback: fn(String)) -> Self {
        self.on_urgent_warning = Some(callback);
        self
    }

    /// Hands over the warnings gathered so far, also those of work that failed.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    pub(crate) fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    pub(crate) fn warn_at_once(&mut self, warning: String) {
        match self.on_urgent_warning {
            Some(callback) => callback(warning),
            None => self.warn(warning),
        }
    }

    /// Reports the progress of work on the calling thread, and fails if it is to stop.
    pub(crate) fn tick(&mut self, stage: &str, fraction: f64) -> Result<()> {
        let Some(callback) = &mut self.on_progress else { return Ok(()) };
        let is_due = self.last_tick.is_none_or(|last| last.elapsed() >= REPORT_EVERY);
        if !is_due && fraction < 1.0 {
            return Ok(());
        }
        self.last_tick = (fraction < 1.0).then(Instant::now);
        if callback(Progress { stage, fraction }).is_break() { Err(cancelled()) } else { Ok(()) }
    }

    /// Runs `work` on this thread, with a thread pool for it to use. The pool's threads end with
    /// the call, so that a host program may unload this library.
    pub(crate) fn with_pool<T>(
        &mut self,
        work: impl FnOnce(&mut Self, &ThreadPool) -> T,
    ) -> Result<T> {
        if self.threads > MAX_THREADS {
            return Err(Error::argument(format!(
                "{} threads were asked for; the limit is {MAX_THREADS}",
                self.threads
            )));
        }
        ThreadPoolBuilder::new()
            .num_threads(self.threads)
            .build_scoped(|thread| thread.run(), |pool| work(self, pool))
            .map_err(|cause| Error::new(ErrorKind::Io, format!("cannot start threads: {cause}")))
    }

    /// Runs `work` in a pool, and reports its progress from this thread.
    pub(crate) fn run<T: Send>(
        &mut self,
        stage: &str,
        work: impl FnOnce(Task<'_>) -> Result<T> + Send,
    ) -> Result<T> {
        let shared = Shared { stage: Mutex::new(stage.into()), ..Shared::default() };
        let task = Task { shared: &shared, share: 1.0, seed: self.seed, gives_warnings: true };
        self.report(&shared);
        task.check()?;
        let outcome = self.with_pool(|job, pool| {
            let (sender, receiver) = mpsc::channel();
            pool.in_place_scope(|scope| {
                scope.spawn(move |_| drop(sender.send(work(task))));
                loop {
                    match receiver.recv_timeout(REPORT_EVERY) {
                        Err(RecvTimeoutError::Timeout) => job.report(&shared),
                        // A worker's panic drops the sender; the scope then resumes it.
                        ended => break ended.unwrap_or_else(|_| Err(cancelled())),
                    }
                }
            })
        });
        let mut warnings = std::mem::take(&mut *lock(&shared.warnings));
        warnings.extend(merged(std::mem::take(&mut *lock(&shared.recording_warnings))));
        // Threads add them in any order, and folds repeat them.
        warnings.sort();
        warnings.dedup();
        self.warnings.append(&mut warnings);
        let value = outcome??;
        shared.done.store(WHOLE as u64, Relaxed);
        self.report(&shared);
        task.check().map(|()| value)
    }

    fn report(&mut self, shared: &Shared) {
        let Some(callback) = &mut self.on_progress else { return };
        if shared.cancelled.load(Relaxed) {
            return;
        }
        let stage = lock(&shared.stage).clone();
        let fraction = (shared.done.load(Relaxed) as f64 / WHOLE).min(1.0);
        if callback(Progress { stage: &stage, fraction }).is_break() {
            shared.cancelled.store(true, Relaxed);
        }
    }
}

#[derive(Default)]
struct Shared {
    done: AtomicU64,
    cancelled: AtomicBool,
    stage: Mutex<String>,
    warnings: Mutex<Vec<String>>,
    recording_warnings: Mutex<Vec<RecordingWarning>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn cancelled() -> Error {
    Error::new(ErrorKind::Cancelled, "cancelled")
}

/// A share of a running job, with a seed of its own.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    shared: &'a Shared,
    share: f64,
    seed: u64,
    gives_warnings: bool,
}

impl Task<'_> {
    /// The given fraction of this task, with the same seed.
    pub(crate) fn part(self, fraction: f64) -> Self {
        Self { share: self.share * fraction, ..self }
    }

    /// One of `count` equal parts, with a seed derived from `index`.
    pub(crate) fn item(self, index: usize, count: usize) -> Self {
        let mut seeds = self.rng();
        seeds.set_stream(index as u64 + 1);
        Self { seed: seeds.next_u64(), ..self.part(1.0 / count.max(1) as f64) }
    }

    pub(crate) fn seed(self) -> u64 {
        self.seed
    }

    pub(crate) fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    pub(crate) fn rng(self) -> ChaCha8Rng {
        ChaCha8Rng::seed_from_u64(self.seed)
    }

    pub(crate) fn stage(self, name: &str) {
        name.clone_into(&mut lock(&self.shared.stage));
    }

    /// This task, for work that is done a second time and would only repeat its warnings.
    pub(crate) fn without_warnings(self) -> Self {
        Self { gives_warnings: false, ..self }
    }

    pub(crate) fn warn(self, warning: String) {
        if self.gives_warnings {
            lock(&self.shared.warnings).push(warning);
        }
    }

    /// Warns about one recording of a study. Many warnings of one kind become one.
    pub(crate) fn warn_about(self, recording: &str, text: String) {
        if self.gives_warnings {
            let warning = RecordingWarning { recording: recording.into(), text };
            lock(&self.shared.recording_warnings).push(warning);
        }
    }

    /// Fails once the job is cancelled.
    pub(crate) fn check(self) -> Result<()> {
        if self.shared.cancelled.load(Relaxed) { Err(cancelled()) } else { Ok(()) }
    }

    /// Counts this task's share as done, and fails once the job is cancelled.
    pub(crate) fn done(self) -> Result<()> {
        self.shared.done.fetch_add((self.share * WHOLE) as u64, Relaxed);
        self.check()
    }

    /// As [`Self::map`], for items that need much memory or store their results: they start in
    /// order, and no more are under way than there are threads.
    pub(crate) fn map_in_turn<I: Sync, T: Send>(
        self,
        items: &[I],
        work: impl Fn(&I, Self) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        use rayon::prelude::*;
        let next = AtomicUsize::new(0);
        let has_failed = AtomicBool::new(false);
        let take_one = || {
            let index = next.fetch_add(1, Relaxed);
            let item = items.get(index).filter(|_| !has_failed.load(Relaxed))?;
            let result = self.check().and_then(|()| work(item, self.item(index, items.len())));
            has_failed.fetch_or(result.is_err(), Relaxed);
            Some((index, result))
        };
        let workers =
            (0..rayon::current_num_threads().min(items.len())).into_par_iter().with_max_len(1);
        let mut results: Vec<_> = workers.flat_map_iter(|_| std::iter::from_fn(take_one)).collect();
        results.sort_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }

    /// Maps `items` in parallel. Of several failures the first item's is returned, so that the
    /// message does not depend on the threads.
    pub(crate) fn map<I: Sync, T: Send>(
        self,
        items: &[I],
        work: impl Fn(&I, Self) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        use rayon::prelude::*;
        let results: Vec<Result<T>> = (items.par_iter().enumerate().with_max_len(1))
            .map(|(index, item)| {
                self.check()?;
                work(item, self.item(index, items.len()))
            })
            .collect();
        results.into_iter().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_callback_runs_on_the_calling_thread_and_ends_at_one() {
        let caller = std::thread::current().id();
        let mut fractions = Vec::new();
        Job::new()
            .on_progress(|progress| {
                assert_eq!(std::thread::current().id(), caller);
                fractions.push(progress.fraction);
                ControlFlow::Continue(())
            })
            .run("counting", |task| task.map(&[(); 7], |(), item| item.done()))
            .unwrap();
        assert!(fractions.is_sorted());
        assert_eq!((fractions[0], fractions[fractions.len() - 1]), (0.0, 1.0));
    }

    #[test]
    fn breaking_stops_work_that_is_under_way() {
        let mut calls = 0;
        let outcome: Result<()> = Job::new()
            .on_progress(|_| {
                calls += 1;
                if calls < 2 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })
            .run("waiting", |task| {
                loop {
                    task.check()?;
                    std::thread::yield_now();
                }
            });
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
    }

    #[test]
    fn items_draw_distinct_numbers_that_do_not_depend_on_the_threads() {
        let draw = |threads| {
            let mut job = Job::new().seed(5).threads(threads);
            job.run("drawing", |task| task.map(&[(); 4], |(), item| Ok(item.rng().next_u64())))
        };
        let numbers = draw(1).unwrap();
        assert_eq!(numbers, draw(3).unwrap());
        assert!(numbers.windows(2).all(|pair| pair[0] != pair[1]));
    }
}
