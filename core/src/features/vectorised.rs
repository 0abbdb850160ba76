//! Runs an extractor with the widest registers that the processor has.
//!
//! That changes no result: every sum keeps its order, and nothing is fused.

use pulp::{Arch, Simd, WithSimd};

use super::extractor::Extractor;
use crate::signal::Windows;
use crate::support::error::Result;
use crate::support::scratch::Scratch;

/// An extractor that cannot fail.
pub(super) trait Kernel: Send + Sync {
    type Buffers: Default + Send + 'static;

    /// Only what is `#[inline(always)]` is compiled for each kind of processor.
    fn run<S: Simd>(
        &self,
        simd: S,
        windows: Windows<'_>,
        out: &mut [f64],
        buffers: &mut Self::Buffers,
    );
}

pub(super) struct Vectorised<K>(pub(super) K);

impl<K: Kernel> Extractor for Vectorised<K> {
    fn extract(&self, windows: Windows<'_>, out: &mut [f64], scratch: &mut Scratch) -> Result<()> {
        Arch::new().dispatch(KernelCall { kernel: &self.0, windows, out, buffers: scratch.get() });
        Ok(())
    }
}

/// The arguments of [`Kernel::run`]. A closure in its place would not be inlined.
struct KernelCall<'a, K: Kernel> {
    kernel: &'a K,
    windows: Windows<'a>,
    out: &'a mut [f64],
    buffers: &'a mut K::Buffers,
}

impl<K: Kernel> WithSimd for KernelCall<'_, K> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        self.kernel.run(simd, self.windows, self.out, self.buffers);
    }
}
