//! Tables whose first column names the rows.

use maud::{Markup, Render, html};

use crate::support::text::printable;

pub(crate) struct Table {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    /// The column that holds sentences, not numbers.
    prose: Option<usize>,
}

impl Table {
    pub fn new<'a>(
        header: impl IntoIterator<Item = &'a str>,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Self {
        let header = header.into_iter().map(Into::into).collect();
        Self { header, rows: rows.into_iter().collect(), prose: None }
    }

    pub fn ending_in_prose(self) -> Self {
        Self { prose: self.header.len().checked_sub(1), ..self }
    }
}

impl Render for Table {
    fn render(&self) -> Markup {
        let is_prose = |column| self.prose == Some(column);
        html! {
            div.table { table {
                thead { tr {
                    @for (column, name) in self.header.iter().enumerate() {
                        th.prose[is_prose(column)] scope="col" { (printable(name)) }
                    }
                } }
                tbody {
                    @for row in &self.rows { tr {
                        @for (column, cell) in row.iter().enumerate() {
                            @if column == 0 { th scope="row" { (printable(cell)) } }
                            @else { td.prose[is_prose(column)] { (printable(cell)) } }
                        }
                    } }
                }
            } }
        }
    }
}
