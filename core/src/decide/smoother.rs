//! What every smoother takes and gives.

/// One window on its way through the smoothers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Verdict<'a> {
    pub(crate) class: u32,
    /// For each class and Null. Only the first smoother gets them.
    pub(crate) probabilities: &'a [f64],
}

/// Gives one class for each verdict, in order, a fixed number of windows later.
pub(super) trait Smoother: Send {
    fn push(&mut self, verdict: Verdict<'_>) -> Option<u32>;

    /// At a segment's end, the class of the next undecided window. After `None` a new segment
    /// begins.
    fn drain(&mut self) -> Option<u32>;
}

#[cfg(test)]
pub(super) fn smoothed(mut smoother: impl Smoother, classes: &[u32]) -> Vec<u32> {
    let verdicts = classes.iter().map(|&class| Verdict { class, probabilities: &[] });
    let mut out: Vec<u32> = verdicts.filter_map(|verdict| smoother.push(verdict)).collect();
    out.extend(std::iter::from_fn(|| smoother.drain()));
    out
}
