//! A finished drawing.

/// A drawing on a page.
#[derive(Clone, Debug)]
pub(crate) struct Figure {
    /// Its name in the API, and its file's without `.svg`. Never a user's text.
    pub name: String,
    /// How to read it. The page shows this below the figure; the SVG file does not hold it.
    pub caption: String,
    pub svg: String,
    pub is_wide: bool,
}

impl Figure {
    pub fn caption(self, caption: impl Into<String>) -> Self {
        Self { caption: caption.into(), ..self }
    }
}
