//! The built-in extractor `moments` with the measures mean and std, as a plugin.

use actrec_plugin_sdk::{Extractor, Info, Result, Signal, export};
use pulp::{Arch, Simd, WithSimd};

// The very same code as the built-in, of which this uses a part.
#[expect(dead_code)]
#[path = "../../src/support/matrix/sums.rs"]
mod sums;

struct Twin;

impl Extractor for Twin {
    const INFO: Info = Info {
        id: c"twin",
        version: c"1",
        description: c"Mean and standard deviation",
        parameters: &[],
    };

    fn new(signal: &Signal<'_>) -> Result<(Self, Vec<String>)> {
        let names = |channel| [format!("{channel}.mean"), format!("{channel}.std")];
        Ok((Self, signal.channels.iter().flat_map(names).collect()))
    }

    fn extract<'a>(
        &self,
        window: impl Iterator<Item = &'a [f64]>,
        features: &mut [f64],
    ) -> Result<()> {
        Arch::new().dispatch(Describe { window, features });
        Ok(())
    }
}

/// Compiled for each kind of processor, as the built-in is.
struct Describe<'a, W> {
    window: W,
    features: &'a mut [f64],
}

impl<'a, W: Iterator<Item = &'a [f64]>> WithSimd for Describe<'_, W> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        for (samples, out) in self.window.zip(self.features.as_chunks_mut().0) {
            let mean = sums::mean(samples);
            *out = [mean, sums::variance(samples, mean).sqrt()];
        }
    }
}

export!(extractor Twin);
