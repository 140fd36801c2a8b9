//! Terms to text, for every output: plain, laid out, LaTeX or HTML.
//!
//! A [`Printer`] decides how each term is shown: by a name, as `if`, `while` or a power, or by its operator. It then
//! gives a term as a flat stream of [`Piece`]s, which reads back as that very term. Nothing depends on the numbers of
//! terms, and no note is believed before it is checked.

mod layout;
mod naming;
mod pieces;
mod shape;
mod statement;
mod variables;

use rustc_hash::{FxHashMap, FxHashSet};

pub use layout::comparison_text;
pub use naming::SHARED_SIZE;
pub use pieces::{NameKind, Piece};
pub use statement::{goal_line, relation_text, statement_text, term_text};

use super::regex::Style;
use crate::terms::{Form, Spelling};
use crate::trusted::kernel::{Term, Terms};

pub struct Printer<'t> {
    terms: &'t Terms,
    /// Only forms that their terms really have.
    forms: FxHashMap<Term, Form>,
    /// Whether `1@w` is shown as `@w`.
    has_bare_weights: bool,
    /// False if the goal has no variable and no `[C]`, which saves searching each guard for a comparison.
    may_compare: bool,
    /// The names of abbreviations and metavariables.
    names: FxHashMap<Term, String>,
    /// The values of `names`.
    taken: FxHashSet<String>,
    /// For a goal that was written as regular expressions.
    style: Option<Style<'t>>,
}

impl<'t> Printer<'t> {
    /// Uses what is true of `spelling`, and invents a name for each subterm of `roots` that would be printed twice or
    /// more with over `shared_size` symbols. So `roots` print in at most `shared_size` times their size as a graph.
    pub fn new(terms: &'t Terms, spelling: &Spelling, roots: impl IntoIterator<Item = Term>, shared_size: u32) -> Self {
        let mut printer = Self::spelled(terms, spelling);
        printer.invent_names(roots, shared_size);
        printer
    }

    fn spelled(terms: &'t Terms, spelling: &Spelling) -> Self {
        let has_bare_weights = spelling.forms.values().any(|&form| form == Form::Weight);
        let (forms, style) = (shape::true_forms(terms, spelling), Style::of(terms, spelling));
        let may_compare = terms.names().has_variables() || spelling.forms.values().any(|&it| it == Form::Condition);
        let mut printer = Self { forms, style, has_bare_weights, may_compare, ..Self::plain(terms) };
        printer.adopt_lets(spelling);
        printer
    }

    /// With no names and no forms.
    pub fn plain(terms: &'t Terms) -> Self {
        let (forms, has_bare_weights, names, taken, style) = Default::default();
        Self { terms, forms, has_bare_weights, may_compare: true, names, taken, style }
    }

    /// The term on one line, by its name if it has one.
    pub fn text(&self, term: Term) -> String {
        self.append(String::new(), pieces::Subject::Term(term), usize::MAX)
    }
}
