//! What a reader must know beside the weight of an optimum.

use super::Optimum;
use crate::syntax::weight_text;
use crate::trusted::kernel::{Family, Semiring, Weight};

/// Why an optimum comes with no run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoRun {
    /// It is the sum of several runs' weights, or lower than any because of an assumption.
    NoneHasIt,
    Unbounded,
    NotFound,
}

impl Optimum {
    /// A sentence each.
    pub fn remarks(&self) -> Vec<String> {
        let semiring = self.certificate.terms().semiring();
        let mut remarks = caps(semiring, self.weight, "");
        let about_runs = match self.no_run {
            _ if self.weight == semiring.zero() => Some("there is no run").filter(|_| remarks.is_empty()),
            Some(NoRun::NoneHasIt) => Some("no single run has this weight"),
            Some(NoRun::Unbounded) => Some("the runs have no bound: a loop adds to the weight as often as it likes"),
            Some(NoRun::NotFound) => Some("the search for a run of this weight reached a limit"),
            None => None,
        };
        remarks.extend(about_runs.map(str::to_owned));
        if !self.is_least {
            let weight = weight_text(semiring, self.weight);
            remarks.push(format!("there is no least bound: {weight} is a minimal one"));
        }
        if !self.tight {
            remarks
                .push("a better bound was not ruled out, as some assumptions are outside the decidable forms".into());
        }
        remarks
    }
}

/// What `weight` means where it stands at the cap of the semiring, or of the part of it that `place` names.
fn caps(semiring: &Semiring, weight: Weight, place: &str) -> Vec<String> {
    if let Some(((first, second), parts)) = semiring.factors().zip(semiring.split(weight)) {
        let of_part = |(factor, part, which)| caps(factor, part, &format!("{place}in the {which} part, "));
        return [(first, parts.0, "first"), (second, parts.1, "second")].into_iter().flat_map(of_part).collect();
    }
    match *semiring.family() {
        Family::Tropical(cap) if weight == semiring.zero() => vec![format!("{place}no run costs {cap} or less")],
        Family::Arctic(cap) if weight == semiring.top() => {
            vec![format!("{place}the dearest run costs {cap} or more: arctic({cap}) counts no further")]
        }
        _ => Vec::new(),
    }
}
