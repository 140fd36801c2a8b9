//! The statements of a problem file. A flag is read by the rule of the statement that it stands for.

use std::ops::Range;

use super::code::{Let, RelationCode};
use super::error::{InputError, Parsed, Place, quote, shorten, suggest};
use super::lexer::{Kind, canonical};
use super::limits::{MAX_NAMES, too_many};
use super::parser::{GoalCode, Parser, Reading, STATEMENTS};
use super::semiring::{read_semiring, semiring_text};
use super::symbols::{Definition, not_a_name};
use crate::trusted::kernel::{NameSort, is_name};

impl<'s> Parser<'_, 's> {
    pub fn file(&mut self) -> Parsed {
        while self.tokens.kind != Kind::End {
            self.statement = self.tokens;
            let Kind::Keyword(keyword) = self.kind() else { return Err(self.no_statement()) };
            if !self.at_statement_end() {
                return Err(self.no_statement());
            }
            self.tokens.advance();
            match keyword {
                "semiring" => self.semiring()?,
                "tests" => self.declarations(NameSort::Test)?,
                "actions" => self.declarations(NameSort::Action)?,
                "let" => self.definition()?,
                "assume" => {
                    let relations = self.hypotheses()?;
                    self.reading.assumptions.extend(relations);
                }
                _ => {
                    let (goal, place) = self.goal(keyword == "lemma", self.reading.goals.len())?;
                    self.reading.add_goal(goal, place)?;
                }
            }
        }
        Ok(())
    }

    #[cold]
    fn no_statement(&self) -> InputError {
        let keywords = "a statement starts with semiring, tests, actions, let, assume, goal or lemma";
        let error = self.tokens.unexpected("a statement").help(self.tokens.advice().unwrap_or(keywords));
        error.suggesting(suggest(self.tokens.place.text(), STATEMENTS))
    }

    fn end_of_statement(&self) -> Parsed {
        if self.at_statement_end() { Ok(()) } else { Err(self.after_expression("an operator or the next statement")) }
    }

    pub fn semiring(&mut self) -> Parsed {
        let start = self.tokens.place;
        let semiring = read_semiring(&mut self.tokens)?;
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
        (reading.semiring, reading.semiring_place) = (semiring, Some(place));
        Ok(())
    }

    pub fn declarations(&mut self, sort: NameSort) -> Parsed {
        let mut is_name_due = true;
        while self.tokens.kind == Kind::Word {
            // A keyword in capitals is a name where one is due on the line, and where it could start no statement.
            let is_due = is_name_due && (!self.tokens.starts_line() || self.tokens.last.end == 0);
            if !is_due && self.at_statement_end() {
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
        if self.tokens.at("=>") {
            return Err(self.tokens.place.error("an assumption is a plain relation, and has no hypotheses of its own"));
        }
        self.end_of_statement()?;
        Ok(relations)
    }

    fn relations(&mut self) -> Parsed<Vec<RelationCode>> {
        let mut relations = vec![self.relation()?];
        while self.tokens.eat(",") {
            relations.push(self.relation()?);
        }
        Ok(relations)
    }

    /// The goal of `-e`, which may keep its keyword.
    pub fn inline_goal(&mut self) -> Parsed<GoalCode> {
        self.eat_keyword("goal");
        Ok(self.goal(false, 0)?.0)
    }

    /// The expression of `-e`.
    pub fn inline_expression(&mut self) -> Parsed<Range<usize>> {
        let start = self.here();
        self.expression()?;
        if matches!(self.tokens.kind, Kind::Sign("=" | "<=" | ">=")) {
            let error = self.tokens.unexpected("the end of the expression");
            return Err(error.help("this command takes one expression; `prove` and `decide` take a relation"));
        }
        self.end_of_statement()?;
        Ok(start..self.here())
    }

    /// A goal that has `position` others before it, and the place of its name.
    fn goal(&mut self, is_lemma: bool, position: usize) -> Parsed<(GoalCode, Place<'s>)> {
        let (name, place) = if self.tokens.next().at(":") {
            self.label("the name of the goal")?
        } else {
            (GoalCode::name_at(position), self.statement.place)
        };
        self.tokens.eat(":");
        let mut hypotheses = self.relations()?;
        let claim = if self.tokens.eat("=>") {
            self.relation()?
        } else if hypotheses.len() == 1 {
            hypotheses.remove(0)
        } else {
            return Err(self.after_expression("`=>` and the claim, after the hypotheses"));
        };
        self.end_of_statement()?;
        Ok((GoalCode { name, is_lemma, assumed: self.reading.assumptions.len(), hypotheses, claim }, place))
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
