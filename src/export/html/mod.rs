//! A document as one page that needs no network.
//!
//! The derivation is plain HTML. Below each line, `view.js` builds the kernel steps as they are opened, from tables
//! that hold each term and step once. So the page is linear in the proof, though the proof unfolded is exponential.

mod svg;
mod tables;

use std::io::{self, Write};

use self::tables::Tables;
use super::document::{Block, Document, Flow, Lead, Row, Span, goal_name};
use super::picture::Picture;
use super::refutation::Refutation;
use super::typeset::{Setter, typeset};
use super::{RenderOptions, changes};
use crate::trusted::certificate::{Certificate, Evidence, Order};

/// Styles each view, and nothing outside one.
pub const VIEW_STYLE: &str = include_str!("view.css");
/// Unfolds the lines of every view in the document that loads it.
pub const VIEW_SCRIPT: &str = include_str!("view.js");

pub fn write_page(certificate: &Certificate, options: &RenderOptions, out: &mut dyn Write) -> io::Result<()> {
    write!(
        out,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>{}</title>\n<style>\n\
         :root {{ color-scheme: light dark; }}\nbody {{ max-width: 60rem; margin: 2rem auto; padding: 0 1rem; }}\n\
         {VIEW_STYLE}</style>\n</head>\n<body>\n",
        escape(&goal_name(certificate)),
    )?;
    write_view(certificate, options, out)?;
    write!(out, "<script>\n{VIEW_SCRIPT}</script>\n</body>\n</html>\n")
}

pub fn write_view(certificate: &Certificate, options: &RenderOptions, out: &mut dyn Write) -> io::Result<()> {
    let mut page = Page { certificate, out: String::new(), tables: Tables::new(certificate.kernel()) };
    let _ = typeset(&Document::new(certificate, options.axioms, None), None, &mut |setter, block| {
        page.block(setter, block);
        Flow::Continue(())
    });
    if let &Evidence::Proof(proof) = certificate.evidence() {
        let whole = page.tables.entry_point(super::document::Backing::Theorem(proof));
        page.out += &format!(
            "<details class=\"whole\" data-entry=\"{whole}\"><summary>The whole proof, as the kernel checks it</summary></details>\n\
             <script type=\"application/json\">{}</script>\n",
            page.tables.json(proof),
        );
    }
    write!(out, "<article class=\"wkat\">\n{}</article>\n", page.out)
}

fn escape_letter(letter: char, out: &mut String) {
    match letter {
        '<' => out.push_str("&lt;"),
        '>' => out.push_str("&gt;"),
        '&' => out.push_str("&amp;"),
        '"' => out.push_str("&quot;"),
        _ => out.push(letter),
    }
}

fn escape(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    text.chars().for_each(|letter| escape_letter(letter, &mut out));
    out
}

struct Page<'a> {
    certificate: &'a Certificate,
    out: String,
    tables: Tables<'a>,
}

impl<'a> Page<'a> {
    fn block(&mut self, setter: &mut Setter, block: Block<'a>) {
        let html = match block {
            Block::Title { goal, is_proved } => {
                let verdict = if is_proved { "proved" } else { "refuted" };
                format!("<h1 class=\"title\">{} <span class=\"{verdict}\">{verdict}</span></h1>", escape(&goal))
            }
            Block::Heading(label, spans) if spans.is_empty() => format!("<h2>{}</h2>", escape(&label)),
            Block::Heading(label, spans) => format!("<h2>{}</h2>\n<p>{}</p>", escape(&label), inline(setter, &spans)),
            Block::Paragraph { depth: 0, spans } => format!("<p>{}</p>", inline(setter, &spans)),
            Block::Paragraph { depth, spans } => self.row(setter, Row { depth, body: spans, ..Row::default() }),
            Block::Row(row) => self.row(setter, row),
            Block::Picture => {
                Refutation::of(self.certificate).map(|it| svg::draw(&Picture::of(&it))).unwrap_or_default()
            }
        };
        self.out.extend([&html, "\n"]);
    }

    fn row(&mut self, setter: &mut Setter, row: Row<'a>) -> String {
        let lead = match &row.lead {
            Lead::None => String::new(),
            Lead::Sign(Order::Equal) => "=".to_owned(),
            Lead::Sign(Order::Below) => "&lt;=".to_owned(),
            Lead::Label(label) => escape(label),
        };
        let cells = format!(
            "class=\"row\" style=\"--depth:{}\"><span class=\"lead\">{lead}</span> <span>{}</span> <span class=\"reason\">{}</span>",
            row.depth,
            inline(setter, &row.body),
            escape(&row.reason)
        );
        match row.backing {
            Some(backing) => {
                format!(
                    "<details data-entry=\"{}\"><summary {cells}</summary></details>",
                    self.tables.entry_point(backing)
                )
            }
            None => format!("<div {cells}</div>"),
        }
    }
}

fn inline(setter: &mut Setter, spans: &[Span]) -> String {
    let html = |span: &Span| match span {
        Span::Words(words) => escape(words),
        Span::Code(code) => format!("<code>{}</code>", escape(code)),
        Span::Implies => " <code>=&gt;</code> ".to_owned(),
        Span::Indexed(letter, index) => format!("<var>{letter}<sub>{index}</sub></var>"),
        _ => {
            let (pieces, printer) = (setter.pieces(span), setter.printer);
            let text = printer.write(&pieces);
            let marked = match *span {
                Span::Successor { before, .. } => changes::mark(
                    printer,
                    [&printer.pieces(before), &pieces],
                    &text,
                    ["<mark>", "</mark>"],
                    escape_letter,
                ),
                _ => escape(&text),
            };
            format!("<code>{marked}</code>")
        }
    };
    spans.iter().map(html).collect()
}
