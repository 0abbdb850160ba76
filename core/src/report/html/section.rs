//! A titled part of a page.

use maud::{Markup, PreEscaped, Render, html};

use super::table::Table;
use crate::report::svg::Figure;
use crate::support::text::printable;

/// A number that is shown large.
pub(crate) struct Headline {
    pub name: String,
    pub value: String,
    pub remark: String,
}

#[derive(Clone, Debug)]
enum Content {
    Markup(Markup),
    Figure(Figure),
    Folded(Section),
}

/// Text, tables and figures in order. Narrow figures that follow each other stand side by side.
#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub(super) title: String,
    blocks: Vec<Content>,
}

impl Section {
    pub fn new(title: &str) -> Self {
        Self { title: title.into(), blocks: Vec::new() }
    }

    pub fn markup(mut self, markup: Markup) -> Self {
        self.blocks.push(Content::Markup(markup));
        self
    }

    pub fn text(self, text: &str) -> Self {
        self.markup(html! { p { (printable(text)) } })
    }

    pub fn headlines(self, headlines: &[Headline]) -> Self {
        self.markup(html! {
            dl.headlines {
                @for one in headlines {
                    div { dt { (one.name) } dd { strong { (one.value) } (one.remark) } }
                }
            }
        })
    }

    pub fn table(self, table: &Table) -> Self {
        self.markup(table.render())
    }

    /// Adds any number of figures. Their names must be new on the page.
    pub fn show(mut self, figures: impl IntoIterator<Item = Figure>) -> Self {
        self.blocks.extend(figures.into_iter().map(Content::Figure));
        self
    }

    /// Adds a part that stays closed until the reader opens it.
    pub fn folded(mut self, part: Self) -> Self {
        self.blocks.push(Content::Folded(part));
        self
    }

    /// Marks it and its figures as belonging to `owner`, a lower-case word, so that a page can
    /// hold it twice.
    pub fn of(mut self, owner: &str) -> Self {
        self.title = format!("{} ({owner})", self.title);
        let marked = self.blocks.into_iter().map(|block| match block {
            Content::Figure(figure) => {
                Content::Figure(Figure { name: format!("{owner}-{}", figure.name), ..figure })
            }
            Content::Folded(part) => Content::Folded(part.of(owner)),
            other => other,
        });
        Self { blocks: marked.collect(), ..self }
    }

    pub(super) fn id(&self) -> String {
        self.title.to_lowercase().replace(' ', "-").replace(['(', ')'], "")
    }

    pub(super) fn figures(&self) -> Vec<&Figure> {
        let each = self.blocks.iter().flat_map(|block| match block {
            Content::Markup(_) => Vec::new(),
            Content::Figure(figure) => vec![figure],
            Content::Folded(part) => part.figures(),
        });
        each.collect()
    }

    fn body(&self) -> Markup {
        html! {
            div.blocks {
                @for block in &self.blocks {
                    @match block {
                        Content::Markup(markup) => (markup),
                        Content::Figure(one) => figure.wide[one.is_wide] data-name=(one.name) {
                            div.drawing { (PreEscaped(&one.svg)) }
                            figcaption { span { (one.caption) } }
                        },
                        Content::Folded(part) => details { summary { (part.title) } (part.body()) },
                    }
                }
            }
        }
    }
}

impl Render for Section {
    fn render(&self) -> Markup {
        html! { section id=(self.id()) { h2 { (self.title) } (self.body()) } }
    }
}
