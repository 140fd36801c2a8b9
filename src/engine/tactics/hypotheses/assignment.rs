//! The kernel's laws of assignment as rules. Each moves an assignment of a value over what follows it.

use std::rc::Rc;

use crate::engine::path::{Instance, Path};
use crate::engine::rules::{Rule, RuleSource};
use crate::engine::search::Search;
use crate::engine::tidy::{Expr, MAX_NAMES};
use crate::proof::certificate::{Line, Reason};
use crate::proof::{Fact, Logic, Order};
use crate::trusted::kernel::{AssignmentLaw, Inference, Node, Term};

const PASSING: [AssignmentLaw; 5] = {
    use AssignmentLaw::*;
    [Overwrite, Reorder, Condition, Weight, Independent]
};

/// The step from `first second`, if `first` assigns a value and `second` is a name, a comparison, an `@E` or an assignment.
pub fn passed(search: &mut Search, first: Expr, second: Expr) -> Option<Path> {
    let judge = &mut search.judge;
    if !judge.has_own_laws
        || judge.test_names().len() == MAX_NAMES
        || judge.letters(first) != 1
        || judge.letters(second) > 1
    {
        return None;
    }
    let [x, y] = [first, second].map(|it| judge.tidy.plain(&mut judge.bench.logic, it));
    let logic = &mut judge.bench.logic;
    let subject = logic.seq(x, y);
    let (law, fact) = PASSING.into_iter().find_map(|law| Some((law, by_law(logic, law, subject)?)))?;
    // What the value went into is computed at once, as arithmetic on weights is.
    let computed = match logic.node(fact.right) {
        Node::Seq(changed, _) => by_law(logic, AssignmentLaw::Evaluate, changed)
            .and_then(|changed| logic.in_context(fact.right, [Some(changed), None]).ok()),
        _ => by_law(logic, AssignmentLaw::Evaluate, fact.right),
    };
    let fact = computed.map_or(Ok(fact), |computed| logic.then(fact, computed)).ok()?;
    Some(step(search, law, fact))
}

/// The step from an atom in which no variable is read to its value.
pub fn evaluated(search: &mut Search, atom: Expr) -> Option<Path> {
    let judge = &mut search.judge;
    let subject = judge.has_own_laws.then(|| judge.tidy.plain(&mut judge.bench.logic, atom))?;
    let fact = by_law(&mut judge.bench.logic, AssignmentLaw::Evaluate, subject).filter(|fact| !fact.is_trivial())?;
    Some(step(search, AssignmentLaw::Evaluate, fact))
}

fn by_law(logic: &mut Logic, law: AssignmentLaw, subject: Term) -> Option<Fact> {
    let theorem = logic.kernel.infer(Inference::Assignment(law, subject)).ok()?;
    Some(logic.read(theorem, Order::Equal))
}

/// An export reads the law's title off the kernel's steps.
fn step(search: &mut Search, law: AssignmentLaw, fact: Fact) -> Path {
    let (number, judge) = (search.library.number_of(law), &mut search.judge);
    let [from, to] = [fact.left, fact.right].map(|side| judge.tidy.exprs.read(&judge.bench.logic, side));
    let rule = Rule::ground(
        number,
        RuleSource::Fact(Line::plain(fact, Reason::Arithmetic, Vec::new())),
        from,
        Order::Equal,
        to,
    );
    Path::of(search, Instance::plain(Rc::new(Rule { overlaps: true, ..rule }), from, Order::Equal, to))
}
