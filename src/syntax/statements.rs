//! The statements of a problem file. A flag is read by the rule of the statement that it stands for.

use std::ops::Range;

use super::advice::for_word;
use super::code::{Let, RelationCode};
use super::error::{InputError, Parsed, Place, quote, shorten, suggest};
use super::lexer::{Kind, canonical};
use super::limits::{MAX_NAMES, too_many};
use super::parser::{Parser, STATEMENTS, StatementState};
use super::reading::{GoalCode, Reading};
use super::semiring::{read_semiring, semiring_text};
use super::symbols::{Definition, not_a_name};
use crate::trusted::kernel::{NameSort, is_name};

const EQUIVALENCE: &str = "`<=>` has one relation on each side, and hypotheses for both come first: `H => R1 <=> R2`";

impl<'s> Parser<'_, 's> {
    pub fn file(&mut self) -> Parsed {
        let mut goal_statements = 0;
        while self.tokens.kind != Kind::End {
            self.statement = StatementState::new(self.tokens, self.reading);
            let Kind::Keyword(keyword) = self.kind() else { return Err(self.no_statement()) };
            if !self.at_statement_end() {
                return Err(self.no_statement());
            }
            self.tokens.advance();
            match keyword {
                "semiring" => self.semiring()?,
                "tests" => self.declarations(NameSort::Test)?,
                "actions" => self.declarations(NameSort::Action)?,
                "var" => self.variables()?,
                "let" => self.definition()?,
                "assume" => {
                    let relations = self.hypotheses()?;
                    self.reading.assumptions.extend(relations);
                }
                _ => {
                    let (goals, place) = self.goals(keyword == "lemma", goal_statements)?;
                    goals.into_iter().try_for_each(|goal| self.reading.add_goal(goal, place))?;
                    goal_statements += 1;
                }
            }
        }
        Ok(())
    }

    #[cold]
    fn no_statement(&self) -> InputError {
        let (word, error) = (self.tokens.place.text(), self.tokens.unexpected("a statement"));
        if let Some(advice) = for_word(word).filter(|_| ["var", "int"].contains(&word)).or(self.tokens.advice()) {
            return error.help(advice);
        }
        let error = error.help("a statement starts with semiring, tests, actions, var, let, assume, goal or lemma");
        error.suggesting(suggest(word, STATEMENTS))
    }

    fn end_of_statement(&self) -> Parsed {
        if self.at_statement_end() { Ok(()) } else { Err(self.after_expression("an operator or the next statement")) }
    }

    pub fn semiring(&mut self) -> Parsed {
        let start = self.tokens.place;
        let semiring = read_semiring(&mut self.tokens, self.reading.tables)?;
        let (place, reading) = (start.through(self.tokens.last), &mut *self.reading);
        match (reading.semiring_place, reading.first_weight) {
            (Some(earlier), _) if std::ptr::eq(earlier.source, place.source) => {
                let error = place.error("the semiring is given twice");
                return Err(error.help(format!("a file has one semiring; see {}", earlier.seen_from(place))));
            }
            (Some(_), _) if semiring.family() != reading.semiring.family() => {
                let [file, flag] = [&semiring, &reading.semiring].map(|it| shorten(&semiring_text(it)));
                let error = place.error(format!("the file's semiring is {file}, but --semiring is {flag}"));
                return Err(error.help("leave out --semiring"));
            }
            (None, Some(weight)) => {
                let error = place.error(format!("the semiring comes after a weight ({})", weight.seen_from(place)));
                return Err(error.help("move the `semiring` statement to the top"));
            }
            _ => {}
        }
        reading.code.semiring = semiring.fork();
        (reading.semiring, reading.semiring_place) = (semiring, Some(place));
        Ok(())
    }

    pub fn declarations(&mut self, sort: NameSort) -> Parsed {
        let mut is_name_due = true;
        while self.tokens.kind == Kind::Word {
            // A keyword in capitals is a name where one is due on the line, and where it could start no statement.
            let is_due = is_name_due && (!self.tokens.starts_line() || self.tokens.last.end == 0);
            if !is_due && self.at_statement_end() || self.kind() == Kind::Keyword("var") {
                break;
            }
            if !is_name_due && self.tokens.starts_line() && !self.reading.symbols.is_defined(self.tokens.place.text()) {
                self.note_suspect();
            }
            let place = self.tokens.advance();
            self.reading.symbols.define(&canonical(place.text()), place, Definition::Declared(sort))?;
            is_name_due = self.tokens.eat(",");
        }
        let is_reserved = matches!(self.tokens.kind, Kind::Keyword(_))
            && (!self.at_statement_end() || is_name_due && !self.tokens.starts_line() && self.is_bare_keyword());
        if is_reserved {
            return Err(not_a_name(self.tokens.place.text(), self.tokens.place));
        }
        if self.at_statement_end() { Ok(()) } else { Err(self.unexpected("a name or the next statement")) }
    }

    /// Whether nothing follows the current keyword that could be the rest of its statement.
    fn is_bare_keyword(&self) -> bool {
        let next = self.tokens.next();
        next.kind == Kind::End || next.at(",") || next.starts_line()
    }

    /// After `tests p`, a line `actoins a` is a well-formed way to declare two more tests.
    fn note_suspect(&mut self) {
        let next = self.tokens.next();
        let meant = suggest(self.tokens.place.text(), ["tests", "actions", "semiring"]);
        if let Some(keyword) = meant.filter(|_| next.kind == Kind::Word && !next.starts_line()) {
            self.reading.suspects.push((self.tokens.place, keyword));
        }
    }

    fn definition(&mut self) -> Parsed {
        let (name, place) = self.label("the name that `let` defines")?;
        self.tokens.expect("=", "after the name")?;
        let start = self.here();
        self.expression()?;
        self.end_of_statement()?;
        let (ops, lets) = (start..self.here(), &mut self.reading.code.lets);
        let symbol = self.reading.symbols.define(&name, place, Definition::Let(lets.len()))?;
        lets.push(Let { name, symbol, ops });
        Ok(())
    }

    fn label(&mut self, what: &str) -> Parsed<(String, Place<'s>)> {
        if !matches!(self.tokens.kind, Kind::Word | Kind::Keyword(_)) {
            return Err(self.tokens.unexpected(what));
        }
        let place = self.tokens.advance();
        let name = canonical(place.text()).into_owned();
        if is_name(&name) { Ok((name, place)) } else { Err(not_a_name(&name, place)) }
    }

    pub fn hypotheses(&mut self) -> Parsed<Vec<RelationCode>> {
        let relations = self.relations()?;
        if self.tokens.at("=>") || self.tokens.at("<=>") {
            return Err(self.tokens.place.error("an assumption is a plain relation, and has no hypotheses of its own"));
        }
        self.end_of_statement()?;
        Ok(relations)
    }

    /// The goal of `-e`, which may keep its keyword.
    pub fn inline_goals(&mut self) -> Parsed<Vec<GoalCode>> {
        self.eat_keyword("goal");
        Ok(self.goals(false, 0)?.0)
    }

    /// The expression of `-e`.
    pub fn inline_expression(&mut self) -> Parsed<Range<usize>> {
        let (start, first) = (self.here(), self.tokens);
        self.expression()?;
        self.warn_of_digits(first);
        if matches!(self.tokens.kind, Kind::Sign("=" | "<=" | ">=")) {
            let error = self.tokens.unexpected("the end of the expression");
            return Err(error.help("this command takes one expression; `prove` and `decide` take a relation"));
        }
        self.end_of_statement()?;
        Ok(start..self.here())
    }

    /// The goal of a statement that has `position` like it before it, or the two of `<=>`, and the place of the name.
    fn goals(&mut self, is_lemma: bool, position: usize) -> Parsed<(Vec<GoalCode>, Place<'s>)> {
        let (name, place) = if self.tokens.next().at(":") {
            self.label("the name of the goal")?
        } else {
            (GoalCode::name_at(position), self.statement.start.place)
        };
        self.tokens.eat(":");
        let (mut hypotheses, mut last) = (Vec::new(), self.relations()?);
        while self.tokens.eat("=>") {
            hypotheses.append(&mut std::mem::replace(&mut last, self.relations()?));
        }
        let [claim] = <[RelationCode; 1]>::try_from(last).map_err(|_| self.no_single_claim(!hypotheses.is_empty()))?;
        let assumed = self.reading.assumptions.len();
        let goal = |name: String, own: Option<&RelationCode>, claim: &RelationCode| {
            let hypotheses = hypotheses.iter().chain(own).cloned().collect();
            GoalCode { name, is_lemma, assumed, hypotheses, claim: claim.clone() }
        };
        let goals = if self.tokens.eat("<=>") {
            let other = self.relation()?;
            if matches!(self.kind(), Kind::Sign("," | "and" | "=>" | "<=>")) {
                return Err(self.tokens.unexpected("the next statement").help(EQUIVALENCE));
            }
            vec![
                goal(format!("{name}_forward"), Some(&claim), &other),
                goal(format!("{name}_backward"), Some(&other), &claim),
            ]
        } else {
            vec![goal(name, None, &claim)]
        };
        self.end_of_statement()?;
        Ok((goals, place))
    }

    #[cold]
    fn no_single_claim(&self, has_hypotheses: bool) -> InputError {
        let error = self.after_expression("`=>` and the claim, after the hypotheses");
        match self.tokens.kind {
            Kind::Sign("<=>") => error.help(EQUIVALENCE),
            _ if has_hypotheses || self.at_statement_end() => {
                error.help("a goal has one claim, so give each a goal of its own")
            }
            _ => error,
        }
    }
}

impl<'s> Reading<'s> {
    fn add_goal(&mut self, goal: GoalCode, place: Place<'s>) -> Parsed {
        if let Some(earlier) = self.goal_places.insert(goal.name.clone(), place) {
            let error = place.error(format!("two goals have the name {}", quote(&goal.name)));
            return Err(error.help(format!("rename this one, or that of {}", earlier.seen_from(place))));
        }
        if self.goals.len() == MAX_NAMES {
            return Err(too_many("goals", place));
        }
        self.goals.push(goal);
        Ok(())
    }

    /// Refuses a declared name that stands where a keyword would, looks like one, and is never used.
    pub fn clear_suspects(&self) -> Parsed {
        match self.suspects.iter().find(|(place, _)| !self.symbols.is_used(&canonical(place.text()))) {
            None => Ok(()),
            Some((place, keyword)) => Err(place
                .error(format!("{} is not a keyword, and would be declared as a name", quote(place.text())))
                .help(format!("did you mean `{keyword}`? If it is a name, put a comma before it"))),
        }
    }
}
