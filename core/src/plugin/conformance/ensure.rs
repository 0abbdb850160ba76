//! The form of a check, and the assertions that checks make.

use crate::support::error::{Error, ErrorKind, Result};

/// A check's name, and the function that runs it on a part.
pub(super) type Check<T> = (&'static str, fn(&T) -> Result<()>);

pub(super) fn ensure(holds: bool, otherwise: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::new(ErrorKind::Plugin, otherwise)) }
}

/// Fails unless the values are equal to the last bit.
pub(super) fn ensure_same(left: &[f64], right: &[f64], otherwise: &str) -> Result<()> {
    let bits = |value: &f64| value.to_bits();
    ensure(left.iter().map(bits).eq(right.iter().map(bits)), otherwise)
}

/// Fails unless `work` gives the same results on four threads at once as it does alone. Each thread
/// passes a different number, so a buffer that is wrongly shared changes the results.
pub(super) fn ensure_same_in_parallel(
    work: impl Fn(usize) -> Result<Vec<f64>> + Sync,
) -> Result<()> {
    let alone = (0..4).map(&work).collect::<Result<Vec<_>>>()?;
    let repeat = |number: usize| {
        for _ in 0..20 {
            ensure_same(&work(number)?, &alone[number], "results change when threads share it")?;
        }
        Ok(())
    };
    std::thread::scope(|scope| {
        let threads = [0, 1, 2, 3].map(|number| scope.spawn(move || repeat(number)));
        let outcomes = threads.map(|thread| thread.join());
        for outcome in outcomes {
            outcome.unwrap_or_else(|_| ensure(false, "it panicked"))?;
        }
        Ok(())
    })
}
