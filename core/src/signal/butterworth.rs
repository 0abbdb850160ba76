//! Butterworth filters as second-order sections.
//!
//! The design is ours because the filter crates hide their coefficients and cannot restart without
//! allocating, which a stream must do after each gap.

use std::f64::consts::PI;

use realfft::num_complex::Complex64;

/// The frequencies that pass. Edges are fractions of the rate, above 0 and below one half.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Band {
    Low(f64),
    High(f64),
    Between(f64, f64),
}

/// A pole of the analogue low-pass whose edge is at 1. A complex one stands for its conjugate too.
#[derive(Clone, Copy)]
struct PrototypePole {
    value: Complex64,
    is_real: bool,
}

impl PrototypePole {
    /// The poles are evenly spaced on the left half of the unit circle.
    fn new(index: usize, order: usize) -> Self {
        let angle = PI * (2 * index + 1 + order) as f64 / (2 * order) as f64;
        Self { value: Complex64::from_polar(1.0, angle), is_real: 2 * index + 1 == order }
    }
}

/// The analogue frequency that the bilinear transform takes to `frequency`.
fn prewarp(frequency: f64) -> f64 {
    (PI * frequency).tan()
}

/// A filter with up to two poles, in transposed direct form II.
#[derive(Clone, Copy, Debug)]
struct Biquad {
    numerator: [f64; 3],
    /// Without its leading 1.
    denominator: [f64; 2],
    state: [f64; 2],
}

impl Biquad {
    /// The section with one or two analogue `poles`, scaled to a gain of 1 at `angle` radians per
    /// sample.
    fn new(poles: &[Complex64], numerator: [f64; 3], angle: f64) -> Self {
        // The bilinear transform. A second pole at 0 leaves a first-order section.
        let digital = |pole: &Complex64| (1.0 + pole) / (1.0 - pole);
        let first = digital(&poles[0]);
        let second = poles.get(1).map_or(Complex64::ZERO, digital);
        let denominator = [-(first + second).re, (first * second).re];

        let delay = Complex64::from_polar(1.0, -angle);
        let response = |[a, b, c]: [f64; 3]| (a + delay * (b + delay * c)).norm();
        let gain = response([1.0, denominator[0], denominator[1]]) / response(numerator);
        Self { numerator: numerator.map(|factor| factor * gain), denominator, state: [0.0; 2] }
    }

    /// The low-pass or high-pass section for a prototype's pole. Its zeros lie at `zero`, and its
    /// gain is 1 at `angle`.
    fn with_one_edge(pole: PrototypePole, edge: f64, zero: f64, angle: f64) -> Self {
        let scaled = pole.value * prewarp(edge);
        if pole.is_real {
            Self::new(&[scaled], [1.0, -zero, 0.0], angle)
        } else {
            Self::new(&[scaled, scaled.conj()], [1.0, -2.0 * zero, 1.0], angle)
        }
    }

    /// The band-pass sections for a prototype's pole: one for a real pole, else two.
    fn band_pass(pole: PrototypePole, low: f64, high: f64) -> Vec<Self> {
        let low = prewarp(low);
        let high = prewarp(high);
        // The pole p becomes the two roots of s^2 - p (high - low) s + low high.
        let midpoint = pole.value * (high - low) / 2.0;
        let root = (midpoint * midpoint - low * high).sqrt();
        let first = midpoint + root;
        let second = midpoint - root;
        let centre = 2.0 * (low * high).sqrt().atan();
        let section = |poles: [Complex64; 2]| Self::new(&poles, [1.0, 0.0, -1.0], centre);
        if pole.is_real {
            vec![section([first, second])]
        } else {
            vec![section([first, first.conj()]), section([second, second.conj()])]
        }
    }

    fn step(&mut self, input: f64) -> f64 {
        let Self { numerator: [b0, b1, b2], denominator: [a1, a2], state } = *self;
        let output = b0 * input + state[0];
        // A still signal would decay into subnormal numbers, which are very slow.
        let output = if output.abs() < 1e-200 { 0.0 } else { output };
        self.state = [b1 * input - a1 * output + state[1], b2 * input - a2 * output];
        output
    }
}

/// A causal filter of one channel. It starts as if its first value had always been there.
#[derive(Clone, Debug)]
pub(crate) struct Butterworth {
    sections: Vec<Biquad>,
    passes_constant: bool,
    first: Option<f64>,
}

impl Butterworth {
    /// As in SciPy, a band-pass has `order` poles on each side.
    pub(crate) fn new(band: Band, order: usize) -> Self {
        let mut sections = Vec::new();
        for index in 0..order.div_ceil(2) {
            let pole = PrototypePole::new(index, order);
            match band {
                Band::Low(edge) => sections.push(Biquad::with_one_edge(pole, edge, -1.0, 0.0)),
                Band::High(edge) => sections.push(Biquad::with_one_edge(pole, edge, 1.0, PI)),
                Band::Between(low, high) => sections.extend(Biquad::band_pass(pole, low, high)),
            }
        }
        Self { sections, passes_constant: matches!(band, Band::Low(_)), first: None }
    }

    pub(crate) fn step(&mut self, value: f64) -> f64 {
        // Filtering the difference from the first value avoids a transient at the start.
        let first = *self.first.get_or_insert(value);
        let mut filtered = value - first;
        for section in &mut self.sections {
            filtered = section.step(filtered);
        }
        if self.passes_constant { filtered + first } else { filtered }
    }

    pub(crate) fn restart(&mut self) {
        self.first = None;
        for section in &mut self.sections {
            section.state = [0.0; 2];
        }
    }
}
