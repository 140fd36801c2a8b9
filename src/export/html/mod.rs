//! A document as a view, which is one element, and as a page that holds it and needs no network.
//!
//! The derivation is HTML and MathML. Below each line, `view.js` builds the kernel steps as they are opened, from tables
//! that hold each term and step once. So the view is linear in the proof, though the proof unfolded is exponential.

mod mathml;
mod svg;
mod tables;

use std::io::{self, Write};

use self::mathml::{escape, formula};
use super::RenderOptions;
use super::contents::Contents;
use super::document::{Backing, Block, FormulaRow, Inline, Margin, Tabular, Written, goal_name, is_cut, kind_of};
use super::math::{Composer, Drawing, MathSign};
use super::phrases::{Phrase, Setter, plain_text};
use super::picture::Picture;
use super::typeset::{Limit, typeset};
use crate::proof::certificate::Certificate;
use crate::trusted::certificate::Evidence;

/// A view that may be cut short unfolds only a proof of up to this many steps.
const UNFOLDED_STEPS: usize = 200_000;
/// The room of a picture, in ems, on a wide screen and on a narrow one. `view.css` shows one of the two.
const PICTURE_ROOMS: [(&str, f32); 2] = [("wide", 42.0), ("narrow", 21.0)];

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
    let limit = options.max_lines.map(|lines| Limit::of_page(lines, options.width));
    let document = Contents::new(certificate, options.axioms, limit.map(Limit::formula));
    let unfolds = certificate.is_proof() && (limit.is_none() || certificate.step_count() <= UNFOLDED_STEPS);
    writeln!(out, "<article class=\"wkat\">")?;
    let mut view =
        View { document: &document, composer: Composer::new(certificate), out, entries: unfolds.then(Vec::new) };
    if is_cut(typeset(&document, limit, true, &mut |setter, block| view.block(setter, block)))? && limit.is_some() {
        writeln!(view.out, "<p class=\"cut\">… cut short. The HTML export of the certificate has it all.</p>")?;
    }
    if let &Evidence::Proof(theorem) = certificate.evidence()
        && let Some(whole) = view.entry(Some(Backing { theorem, rule: None }))
    {
        write!(
            view.out,
            "<details class=\"whole\"{whole}><summary>The whole proof, as the kernel checks it</summary></details>\n\
             <noscript><p>Unfolding needs JavaScript. Export with <code>--axioms</code> to list every step.</p></noscript>\n\
             <script type=\"application/json\">"
        )?;
        let entries = view.entries.unwrap_or_default();
        tables::write(certificate, &document.titles, &view.composer, &entries, view.out)?;
        writeln!(view.out, "</script>")?;
    }
    writeln!(out, "</article>")
}

struct View<'a> {
    document: &'a Contents<'a>,
    composer: Composer<'a>,
    out: &'a mut dyn Write,
    /// What the rows so far unfold into, if they do.
    entries: Option<Vec<Backing>>,
}

impl View<'_> {
    fn block(&mut self, setter: &mut Setter, block: Block) -> Written {
        let html = match block {
            Block::Title { goal, is_proved } => {
                let verdict = if is_proved { "proved" } else { "refuted" };
                format!("<h1 class=\"title\">{} <span class=\"{verdict}\">{verdict}</span></h1>", escape(&goal))
            }
            Block::Heading(label, spans) if spans.is_empty() => format!("<h2>{}</h2>", escape(&label)),
            Block::Heading(label, spans) => {
                format!("<h2>{}</h2>\n<p>{}</p>", escape(&label), self.inline(setter, &spans))
            }
            Block::Paragraph { depth: 0, spans } => format!("<p>{}</p>", self.inline(setter, &spans)),
            Block::Paragraph { depth, spans } => {
                format!("<p class=\"inner\" data-depth=\"{depth}\">{}</p>", self.inline(setter, &spans))
            }
            Block::Row(row) => self.row(setter, row),
            Block::Table(table) => self.table(setter, &table),
            Block::Picture => {
                self.document.refutation().map(|it| self.picture(setter, &Picture::of(it))).unwrap_or_default()
            }
        };
        Ok(writeln!(self.out, "{html}")?)
    }

    /// The attribute by which an element finds its steps.
    fn entry(&mut self, backing: Option<Backing>) -> Option<String> {
        let entries = self.entries.as_mut()?;
        entries.push(backing?);
        Some(format!(" data-entry=\"{}\"", entries.len() - 1))
    }

    fn row(&mut self, setter: &mut Setter, row: FormulaRow) -> String {
        let lead = match &row.lead {
            Margin::None => String::new(),
            Margin::Sign(order) => format!("<math><mo>{}</mo></math>", MathSign::of_relation(kind_of(*order)).unicode),
            Margin::Label(label) => escape(label),
        };
        let reason = match row.reason.is_empty() {
            true => String::new(),
            false => format!(" <span class=\"reason\">{}</span>", escape(&row.reason)),
        };
        let cells = format!(
            "class=\"row\" data-depth=\"{}\"><span class=\"lead\">{lead}</span> <span class=\"body\">{}</span>{reason}",
            row.depth,
            self.inline(setter, &row.body),
        );
        match self.entry(row.backing) {
            Some(entry) => format!("<details{entry}><summary {cells}</summary></details>"),
            None => format!("<div {cells}</div>"),
        }
    }

    fn table(&mut self, setter: &mut Setter, table: &Tabular) -> String {
        let mut html = format!("<div class=\"inner table\" data-depth=\"{}\"><table>\n", table.depth);
        for (number, cells) in table.lines().enumerate() {
            let tag = if number == 0 { "th" } else { "td" };
            let cells: String =
                cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", self.inline(setter, cell))).collect();
            html += &format!("<tr>{cells}</tr>\n");
        }
        html + "</table></div>"
    }

    fn picture(&self, setter: &mut Setter, picture: &Picture) -> String {
        let mut html = "<figure>".to_owned();
        for (class, room) in PICTURE_ROOMS {
            let drawing = Drawing::new(picture, room, &mut |spans| self.composer.tokens(&setter.phrases(spans)));
            let caption = picture.caption(drawing.places.len());
            let (svg, caption) =
                (svg::draw(&drawing, &plain_text(setter.terms, &caption)), self.inline(setter, &caption));
            html += &format!("<div class=\"{class}\">{svg}<p class=\"caption\">{caption}</p></div>");
        }
        html + "</figure>"
    }

    fn inline(&self, setter: &mut Setter, spans: &[Inline]) -> String {
        let html = |phrase: Phrase| match phrase {
            Phrase::Words(words) => escape(words),
            Phrase::Code(code) => format!("<code>{}</code>", escape(code)),
            phrase => formula(&self.composer.tokens(&[phrase])),
        };
        setter.phrases(spans).into_iter().map(html).collect()
    }
}
