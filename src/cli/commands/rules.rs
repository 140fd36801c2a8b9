//! `wkat axioms`: the axioms and the named laws, as their files state them.

use crate::proof::{lemmas, named_laws};
use crate::trusted::kernel::axioms;

const KEY: &str = "\
b to h stand for tests, r to t for weights, and the other letters for terms.
x <= y abbreviates x + y = y.
";

pub fn listing() -> String {
    let axioms = Vec::from_iter(axioms().iter().map(|it| [it.name, it.title, it.says]));
    // A lemma has a title if derivations cite it.
    let laws = lemmas().iter().filter(|it| !it.title.is_empty()).chain(named_laws());
    let laws = Vec::from_iter(laws.map(|it| [it.name, it.title, it.says]));
    format!("Axioms\n{}\nNamed laws, proved from the axioms\n{}\n{KEY}", columns(&axioms), columns(&laws))
}

/// Each rule's name in certificates, its title in derivations, and its statement.
fn columns(rules: &[[&str; 3]]) -> String {
    let width = |column: usize| rules.iter().map(|rule| rule[column].chars().count()).max().unwrap_or(0);
    let (names, titles) = (width(0), width(1));
    rules.iter().map(|[name, title, says]| format!("  {name:names$}  {title:titles$}  {says}\n")).collect()
}
