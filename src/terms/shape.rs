//! Questions about the shape of a term.

use rustc_hash::FxHashMap;

use crate::trusted::kernel::{Name, NameSort, Node, Term, Terms};

impl Node {
    /// Whether it reads or writes the store. To the axioms such a term is an atom, as a name is.
    pub fn uses_store(self) -> bool {
        matches!(self, Node::Compare(..) | Node::Assign(..) | Node::AssignAny(_) | Node::Weigh(_))
    }

    /// Whether the two are the same but for their parts.
    pub fn has_operator_of(self, other: Node) -> bool {
        self.map(|_| Term::ZERO) == other.map(|_| Term::ZERO)
    }
}

impl Terms {
    /// The `b`, `x` and `y` of `b x + !b y`, or of `b x + !b`.
    pub fn as_conditional(&self, term: Term) -> Option<(Term, Term, Option<Term>)> {
        let Node::Plus(taken, skipped) = self.node(term) else { return None };
        let Node::Seq(test, then) = self.node(taken) else { return None };
        match self.node(skipped) {
            Node::Not(negated) if negated == test => Some((test, then, None)),
            Node::Seq(negation, other) if self.node(negation) == Node::Not(test) => Some((test, then, Some(other))),
            _ => None,
        }
    }

    /// The `b` and `C` of `[C]; b := true + ![C]; b := false`.
    pub fn as_flag(&self, term: Term) -> Option<(Term, Term)> {
        let (test, set, clear) = self.as_conditional(term)?;
        let assigned = |branch: Term, truth: bool| match self.node(branch) {
            Node::Assign(variable, value) if self.node(value) == Node::Truth(truth) => Some(variable),
            _ => None,
        };
        let variable = assigned(set, true)?;
        (assigned(clear?, false)? == variable).then_some((variable, test))
    }

    /// The `b` and `x` of `(b x)* !b`.
    pub fn as_while_loop(&self, term: Term) -> Option<(Term, Term)> {
        let Node::Seq(rounds, exit) = self.node(term) else { return None };
        let Node::Star(round) = self.node(rounds) else { return None };
        let Node::Seq(test, body) = self.node(round) else { return None };
        (self.node(exit) == Node::Not(test)).then_some((test, body))
    }

    /// The `b`, `e` and `c` of `(b e) !c`, which the triple `{b} e {c}` says is `0`.
    pub fn as_triple(&self, term: Term) -> Option<(Term, Term, Term)> {
        let Node::Seq(guarded, fails) = self.node(term) else { return None };
        match (self.node(guarded), self.node(fails)) {
            (Node::Seq(before, program), Node::Not(after)) if self.is_test(before) => Some((before, program, after)),
            _ => None,
        }
    }

    /// The names of one sort that occur in `roots`, in the order of declaration.
    pub fn names_in(&self, roots: impl IntoIterator<Item = Term>, sort: NameSort) -> Vec<Name> {
        let name = |term: Term| match self.node(term) {
            Node::Name(name) if self.names().sort(name) == sort => Some(name),
            _ => None,
        };
        let mut names: Vec<Name> = self.subterms(roots).into_iter().filter_map(name).collect();
        names.sort_unstable();
        names
    }

    /// Whether `term`, written out with no sharing, has at most `most` nodes. It costs no more than that.
    pub fn is_no_larger(&self, term: Term, most: u64) -> bool {
        let mut pending = vec![term];
        (0..=most).any(|_| pending.pop().map(|term| pending.extend(self.node(term).parts())).is_none())
    }

    /// The nodes of `term` written out with no sharing, weights aside. It costs the size with sharing, and saturates.
    pub fn tree_size(&self, term: Term) -> u64 {
        let mut sizes: FxHashMap<Term, u64> = FxHashMap::default();
        for part in self.subterms([term]) {
            let node = self.node(part);
            let own = u64::from(!matches!(node, Node::Weight(_)));
            sizes.insert(part, node.parts().fold(own, |size, it| size.saturating_add(sizes[&it])));
        }
        sizes[&term]
    }
}
