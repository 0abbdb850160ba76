//! Colours after Okabe and Ito. Missed time is warm and false time is blue; within each family the
//! kinds differ in lightness, which every reader can see.

/// A colour as `0xRRGGBB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Colour(u32);

pub(crate) const INK: Colour = Colour(0x1c2430);
pub(crate) const WHITE: Colour = Colour(0xffffff);
pub(crate) const GRID: Colour = Colour(0xe2e6ea);
pub(crate) const BAND: Colour = Colour(0xf3f5f7);
pub(crate) const GREY: Colour = Colour(0xb0b3b5);
pub(crate) const RUST: Colour = Colour(0xb23a00);
pub(crate) const ORANGE: Colour = Colour(0xee8a00);
pub(crate) const YELLOW: Colour = Colour(0xf2c80f);
pub(crate) const STRAW: Colour = Colour(0xf7e98e);
pub(crate) const INDIGO: Colour = Colour(0x2b1b6b);
pub(crate) const BLUE: Colour = Colour(0x0072b2);
pub(crate) const SKY: Colour = Colour(0x56b4e9);
pub(crate) const ICE: Colour = Colour(0xb0e0fc);
pub(crate) const GREEN: Colour = Colour(0x009e73);
pub(crate) const PINK: Colour = Colour(0xcc79a7);

impl Colour {
    fn parts(self) -> [f64; 3] {
        [16, 8, 0].map(|shift| f64::from(self.0 >> shift & 0xff))
    }

    /// From white at 0 to this colour at 1.
    pub fn tint(self, strength: f64) -> Self {
        let parts = self.parts().map(|part| (255.0 + (part - 255.0) * strength).round() as u32);
        Self(parts.into_iter().fold(0, |colour, part| colour << 8 | part))
    }

    /// The colour for text on this one.
    pub fn ink(self) -> Self {
        let [red, green, blue] = self.parts();
        let brightness = 0.3 * red + 0.59 * green + 0.11 * blue;
        if brightness < 125.0 { WHITE } else { INK }
    }
}

impl std::fmt::Display for Colour {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "#{:06x}", self.0)
    }
}

/// How a line is drawn.
#[derive(Clone, Copy)]
pub(crate) struct LineStyle {
    pub colour: Colour,
    /// SVG's `stroke-dasharray`; `None` is a solid line.
    pub dashes: Option<&'static str>,
}

impl LineStyle {
    pub fn solid(colour: Colour) -> Self {
        Self { colour, dashes: None }
    }

    /// The style of a chart's line. Styles repeat after 21 lines.
    pub(super) fn of_series(index: usize) -> Self {
        const COLOURS: [Colour; 7] = [BLUE, ORANGE, GREEN, PINK, SKY, RUST, INK];
        const DASHES: [Option<&str>; 3] = [None, Some("6 3"), Some("1.5 2.5")];
        Self {
            colour: COLOURS[index % COLOURS.len()],
            dashes: DASHES[index / COLOURS.len() % DASHES.len()],
        }
    }
}
