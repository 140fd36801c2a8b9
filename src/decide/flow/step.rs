//! Where an entry goes next. The flow and the proof both ask here, so they agree.

use smallvec::{SmallVec, smallvec};

use super::left::{Leaf, Point, PointId};
use super::record::{Entry, Event};
use super::right::{Branch, BundleId, Right};
use crate::decide::oracle::guard::{self, Guard, falls_short};
use crate::decide::stores::store::{self, Binding};
use crate::decide::stores::{Halt, Need, Needing, as_equality};
use crate::proof::Logic;
use crate::proof::budget::Attempt;
use crate::trusted::kernel::{Node, Term, Value, Weight};

/// After [`Event::Followed`] the entry still has the state that the bundle leaves.
pub type Successor = (Entry, Event);

/// The exits that an entry with this store may take.
pub fn exits(logic: &Logic, point: &Point, store: Term) -> Needing<SmallVec<[(Leaf, PointId); 4]>> {
    let Some(index) = &point.cases else { return Ok(SmallVec::from_slice(&point.exits)) };
    let unknown = || Halt::Needs(Need::of(logic, store, index.variable));
    let value = store::value(logic, store, index.variable).ok_or_else(unknown)?;
    Ok(index.cases(value).map(|exit| point.exits[exit]).collect())
}

impl Right {
    /// For an action, they are in the order of its branches.
    pub fn successors(&mut self, logic: &mut Logic, entry: Entry, leaf: Leaf) -> Needing<SmallVec<[Successor; 2]>> {
        let successor = match leaf {
            Leaf::Skip => Some((entry, Event::Nothing)),
            Leaf::Weight(weight) => paying(logic, entry, weight),
            Leaf::Test(test) if !self.method.with_stores => narrowed(logic, entry, test)?,
            Leaf::Test(test) => match as_equality(logic, test) {
                // Only one first value passes, however many there are.
                Some((variable, value)) if store::slot(logic, entry.store, variable) == Binding::Unset => {
                    Some(self.case(logic, entry, Need::First(variable), value)?)
                }
                _ => {
                    let test = self.stores.after(logic, entry.store, test)?.0;
                    narrowed(logic, entry, test)?
                }
            },
            Leaf::Effect(term) => {
                let (result, store) = self.stores.after(logic, entry.store, term)?;
                match (logic.node(result), store::target(logic, term)) {
                    (Node::Scale(_, weight), _) => logic.value(weight).and_then(|weight| paying(logic, entry, weight)),
                    (Node::One, Some(variable)) => Some((Entry { store, ..entry }, Event::Assigned(variable))),
                    _ => None,
                }
            }
            Leaf::Action(action) => {
                let branches = self.follow(logic, entry.state, entry.test, action)?;
                let bundles =
                    branches.iter().filter_map(|it| if let Branch::Bundle(it) = it { Some(*it) } else { None });
                return Ok(bundles.map(|it| self.charged(logic, Entry { test: Term::ONE, ..entry }, it)).collect());
            }
        };
        Ok(successor.map_or_else(SmallVec::new, |it| smallvec![it]))
    }

    /// The entry in the case that the variable of `need` has this value.
    pub fn case(&mut self, logic: &mut Logic, entry: Entry, need: Need, value: Value) -> Attempt<Successor> {
        let assignment = self.stores.assignment(logic, need.variable(), value);
        if let Need::Choice(variable) = need {
            return Ok((Entry { store: store::with(logic, entry.store, assignment), ..entry }, Event::Chose(variable)));
        }
        let (store, bundle) =
            (store::observed(logic, entry.store, assignment), self.observe(logic, entry.state, assignment)?);
        Ok(self.charged(logic, Entry { store, ..entry }, bundle))
    }

    fn charged(&self, logic: &Logic, entry: Entry, bundle: BundleId) -> Successor {
        let (semiring, factor) = (logic.semiring(), self.bundles[bundle].factor);
        let lead =
            if factor == semiring.one() { entry.lead } else { entry.lead.times(semiring, semiring.one(), factor) };
        (Entry { lead, ..entry }, Event::Followed(bundle))
    }

    /// For an entry at the end, with its lead in any terms: the output that it is held against, debt included, and atoms
    /// on which that is too small.
    pub fn ending(&mut self, logic: &mut Logic, entry: Entry) -> Needing<(Guard, Option<Term>)> {
        let mut thorough = !self.method.with_stores;
        loop {
            let (output, need) = self.output(logic, entry.state, entry.store, thorough)?;
            let output = guard::owing(logic, &output, entry.lead.owed)?;
            match (falls_short(logic, &output, entry.test, entry.lead.paid)?, need) {
                (Some(_), _) if !thorough => thorough = true,
                (Some(_), Some(need)) => return Err(Halt::Needs(need)),
                (short, _) => return Ok((output, short)),
            }
        }
    }
}

fn paying(logic: &Logic, entry: Entry, weight: Weight) -> Option<Successor> {
    let semiring = logic.semiring();
    let lead = entry.lead.times(semiring, weight, semiring.one());
    (lead.paid != semiring.zero()).then_some((Entry { lead, ..entry }, Event::Paid(weight)))
}

fn narrowed(logic: &mut Logic, entry: Entry, test: Term) -> Attempt<Option<Successor>> {
    if test == Term::ZERO {
        return Ok(None);
    }
    let test = logic.and(entry.test, test);
    Ok((test == entry.test || logic.is_satisfiable(test)?).then_some((Entry { test, ..entry }, Event::Nothing)))
}
