//! The constants and tables of a parser.
//!
//! They are written as text, for that keeps a row on a line, and is far quicker than tokens.

use super::marks::Mark;
use crate::emit::Medium;
use crate::vecs::IntoVec;
use proc_macro2::{Span, TokenStream};
use std::fmt::{Display, Write};

const LINE_WIDTH: usize = 88;

#[derive(Default)]
pub(in crate::emit) struct Data {
    pub text: String,
    /// Its index among those of the parser.
    pub number: usize,
}

/// Entries of an array that belong together.
pub(in crate::emit) struct Row<T> {
    pub comment: String,
    pub entries: Vec<T>,
}

impl<T> Row<T> {
    pub fn plain(entries: impl IntoIterator<Item = T>) -> Self {
        Self { comment: String::new(), entries: entries.into_iter().into_vec() }
    }
}

/// The narrowest unsigned type that holds `most`.
pub(in crate::emit) fn integer(most: usize) -> &'static str {
    match most {
        0..=0xff => "u8",
        0x100..=0xffff => "u16",
        _ => "u32",
    }
}

impl Data {
    pub fn line(&mut self, line: impl Display) {
        writeln!(self.text, "{line}").expect("a string takes any text");
    }

    /// An array of the narrowest type that holds `values`.
    pub fn numbers(&mut self, name: &str, doc: &str, values: impl IntoIterator<Item = usize>) {
        self.number_rows(name, doc, vec![Row::plain(values)]);
    }

    pub fn number_rows(&mut self, name: &str, doc: &str, rows: Vec<Row<usize>>) {
        let most = rows.iter().flat_map(|row| &row.entries).copied().max();
        self.rows(name, doc, integer(most.unwrap_or(0)), rows);
    }

    pub fn array<T: Display>(
        &mut self,
        name: &str,
        doc: &str,
        ty: &str,
        values: impl IntoIterator<Item = T>,
    ) {
        self.rows(name, doc, ty, vec![Row::plain(values)]);
    }

    /// `static NAME: [T; n] = […];`, where each row begins a line.
    pub fn rows<T: Display>(&mut self, name: &str, doc: &str, ty: &str, rows: Vec<Row<T>>) {
        let length: usize = rows.iter().map(|row| row.entries.len()).sum();
        self.line(format_args!("// {doc}\nstatic {name}: [{ty}; {length}] = ["));
        for Row { comment, entries } in rows {
            if !comment.is_empty() {
                self.line(format_args!("    // {comment}"));
            }
            let mut line = String::from("   ");
            for entry in entries.iter().map(T::to_string) {
                if line.len() + entry.len() > LINE_WIDTH && line.len() > 3 {
                    self.line(&line);
                    line.truncate(3);
                }
                line.extend([" ", &entry, ","]);
            }
            if !entries.is_empty() {
                self.line(line);
            }
        }
        self.line("];");
    }

    pub fn tokens(&self, medium: Medium) -> TokenStream {
        match medium {
            Medium::Tokens => self.text.parse().expect("the data is valid Rust"),
            Medium::Text => {
                let number = crate::emit::number(self.number);
                Mark::Data.on(Span::call_site(), &quote::quote!(#number))
            }
        }
    }
}
