//! The statements of an input of regular expressions. Any character can be a part of a pattern, so a statement is
//! known only by the keyword that starts its line.

use rustc_hash::FxHashSet;

use super::code::{Joint, Joints, OpRange, RegularCode, Sides};
use super::pattern::{Ends, KnownClasses, PatternReader, braced_name, part, warning};
use super::textbook::{Alphabet, TextbookReader};
use crate::syntax::error::{InputError, Parsed, Place, quote};
use crate::syntax::lexer::{is_blank, skip_blanks};
use crate::syntax::limits::{MAX_NAMES, too_many};
use crate::syntax::reading::GoalCode;
use crate::syntax::symbols::not_a_name;
use crate::syntax::{Options, Source, Warning};
use crate::terms::Notation;
use crate::trusted::kernel::{KEYWORDS, RelationKind, is_name};

const STATEMENTS: [&str; 6] = ["regex", "alphabet", "let", "assume", "goal", "lemma"];

#[derive(Clone, Debug)]
pub struct RegularRelation {
    pub kind: RelationKind,
    pub sides: [OpRange; 2],
}

#[derive(Debug)]
pub struct RegularGoal {
    pub name: String,
    pub is_lemma: bool,
    /// How many of the file's `assume`s stand before it.
    pub assumed: usize,
    pub hypotheses: Vec<RegularRelation>,
    pub claim: RegularRelation,
    /// With those of the statements since the goal before it.
    pub warnings: Vec<Warning>,
}

/// What the sources read so far have said.
#[derive(Debug, Default)]
pub struct RegularInput {
    pub code: RegularCode,
    /// There is none for patterns as programmers write them.
    alphabet: Option<Alphabet>,
    known: KnownClasses,
    pub assumptions: Vec<RegularRelation>,
    /// Those of `--assume`, which hold for every goal.
    pub flag_assumptions: Vec<RegularRelation>,
    pub goals: Vec<RegularGoal>,
    goal_names: FxHashSet<String>,
    /// Those that no goal has taken yet.
    pub warnings: Vec<Warning>,
}

/// Whether a flag or the first statement of the file asks for regular expressions.
pub fn is_regular(file: Option<&Source>, options: &Options) -> bool {
    options.regex || options.alphabet.is_some() || file.is_some_and(|file| notation_of(file).is_some())
}

fn notation_of(file: &Source) -> Option<Notation> {
    match first_word(skip_blanks(file.text(), &['#'])) {
        "regex" => Some(Notation::Regex),
        "alphabet" => Some(Notation::Textbook),
        _ => None,
    }
}

fn first_word(text: &str) -> &str {
    text.split(is_blank).next().unwrap_or_default()
}

pub fn whole(source: &Source) -> Place<'_> {
    source.place(0, source.text().len())
}

/// `place` past its first `bytes`, and past the blanks that follow them.
fn after(place: Place, bytes: usize) -> Place {
    Place { start: place.end - place.text()[bytes..].trim_start_matches(is_blank).len(), ..place }
}

/// The lines that are neither empty nor comments, without the blanks around them but for an escaped one.
fn lines(file: &Source) -> impl Iterator<Item = Place<'_>> {
    let mut next = 0;
    file.text().split_inclusive('\n').filter_map(move |line| {
        let (start, kept) = (next, line.trim_end_matches(is_blank));
        next += line.len();
        let is_escape =
            (kept.len() - kept.trim_end_matches('\\').len()) % 2 == 1 && line[kept.len()..].starts_with(' ');
        let line = after(file.place(start, start + kept.len() + usize::from(is_escape)), 0);
        (!line.text().is_empty() && !line.text().starts_with('#')).then_some(line)
    })
}

impl RegularInput {
    pub fn read(file: Option<&Source>, options: &Options) -> Parsed<Self> {
        refuse_other_flags(options)?;
        let mut read = Self::default();
        if let Some(letters) = &options.alphabet {
            read.alphabet = Some(Alphabet::read(whole(&Source::named("--alphabet", letters)), &mut read.code)?);
        }
        let mut lines = file.into_iter().flat_map(lines).peekable();
        if let Some(line) = lines.next_if(|_| file.and_then(notation_of).is_some()) {
            read.notation_statement(line, options)?;
        }
        while let Some(mut statement) = lines.next() {
            // Blanks mean nothing in a textbook, so a statement there may go on over several lines.
            let goes_on = |line: &Place| read.alphabet.is_some() && !STATEMENTS.contains(&first_word(line.text()));
            while let Some(line) = lines.next_if(goes_on) {
                statement = statement.through(line);
            }
            read.statement(statement)?;
        }
        for assumption in &options.assume {
            let relations = read.assumptions(whole(&Source::named("--assume", assumption)))?;
            read.flag_assumptions.extend(relations);
        }
        Ok(read)
    }

    pub fn notation(&self) -> Notation {
        if self.alphabet.is_some() { Notation::Textbook } else { Notation::Regex }
    }

    /// `regex` or `alphabet 01`, which a flag may repeat.
    fn notation_statement(&mut self, line: Place, options: &Options) -> Parsed {
        let keyword = first_word(line.text());
        let rest = after(line, keyword.len());
        let comment = rest.text().find(" # ").or(rest.text().starts_with("# ").then_some(0));
        let rest = part(rest, 0..comment.unwrap_or(rest.text().len()));
        if keyword == "regex" && !rest.text().is_empty() {
            return Err(rest.error("`regex` stands on a line of its own"));
        }
        let alphabet = (keyword == "alphabet").then(|| Alphabet::read(rest, &mut self.code)).transpose()?;
        let [of_file, of_flag] = [&alphabet, &self.alphabet].map(|it| it.as_ref().map(|it| &it.letters));
        if (options.regex || of_flag.is_some()) && of_file != of_flag {
            let flag = if options.regex { "--regex" } else { "--alphabet" };
            return Err(line.error(format!("{flag} says otherwise than the file")).help(format!("leave out {flag}")));
        }
        self.alphabet = alphabet;
        Ok(())
    }

    fn statement(&mut self, statement: Place) -> Parsed {
        let keyword = first_word(statement.text());
        let (place, rest) = (part(statement, 0..keyword.len()), after(statement, keyword.len()));
        match keyword {
            "goal" | "lemma" => self.goal(rest, keyword == "lemma", true),
            "assume" => self.assumptions(rest).map(|relations| self.assumptions.extend(relations)),
            "let" => self.definition(rest),
            "regex" | "alphabet" => Err(place.error(format!("`{keyword}` can only be the first statement of a file"))),
            "semiring" | "tests" | "actions" | "var" => {
                Err(place.error(format!("regular expressions have no `{keyword}`: they are made of characters alone")))
            }
            _ => Err(place
                .error(format!("expected a statement, found {}", quote(keyword)))
                .help("each line starts with goal, lemma, assume or let, as in `goal a* = (a|aa)*`")),
        }
    }

    fn definition(&mut self, rest: Place) -> Parsed {
        let (name, _) = rest.text().split_once('=').ok_or_else(|| rest.error("expected `NAME = ` after `let`"))?;
        let bytes = braced_name(name)
            .filter(|bare| bare.len() + 2 == name.trim_end().len())
            .map_or(0..name.trim_end().len(), |bare| 1..1 + bare.len());
        let (name, body) = (part(rest, bytes), after(rest, name.len() + 1));
        if !is_name(name.text()) {
            return Err(not_a_name(name.text(), name));
        }
        if name.text().parse().is_ok_and(|letter| self.alphabet.as_ref().is_some_and(|it| it.has(letter))) {
            return Err(name.error(format!("{} is a letter of the alphabet", quote(name.text()))));
        }
        let side =
            if self.alphabet.is_some() { self.expression(body)? } else { self.patterns().side(body, Ends::NEITHER)? };
        self.code.define(name, side)
    }

    fn patterns(&mut self) -> PatternReader<'_> {
        PatternReader { code: &mut self.code, known: &mut self.known, warnings: &mut self.warnings }
    }

    fn sides<'s>(&mut self, place: Place<'s>) -> Parsed<Sides<'s>> {
        match &self.alphabet {
            Some(alphabet) => TextbookReader::sides(&mut self.code, alphabet, place),
            None => self.patterns().sides(place),
        }
    }

    pub fn expression(&mut self, place: Place) -> Parsed<OpRange> {
        let Sides { mut sides, joints } = self.sides(place)?;
        match joints.first() {
            None => Ok(sides.remove(0)),
            Some(&(_, sign)) => Err(self.misplaced(sign, "one expression is expected here, and no relation")),
        }
    }

    /// The relations of a statement, and the joint between each two.
    fn relations<'s>(&mut self, place: Place<'s>) -> Parsed<(Vec<RegularRelation>, Joints<'s>)> {
        let Sides { sides, joints } = self.sides(place)?;
        let (mut relations, mut between) = (Vec::new(), Vec::new());
        for (position, &(joint, sign)) in joints.iter().enumerate() {
            match (joint, position % 2) {
                (Joint::Relation(kind), 0) => {
                    relations
                        .push(RegularRelation { kind, sides: [sides[position].clone(), sides[position + 1].clone()] });
                }
                (Joint::Relation(_), _) => return Err(self.misplaced(sign, "a relation has two sides")),
                (_, 0) => return Err(self.misplaced(sign, "expected `=`, `<=` or `>=` before this")),
                _ => between.push((joint, sign)),
            }
        }
        if sides.len() % 2 == 0 {
            return Ok((relations, between));
        }
        let error = place.error("expected two expressions with ` = `, ` <= ` or ` >= ` between them");
        Err(match self.alphabet {
            Some(_) => error,
            None => error.help("the sign needs a space on each side, and stands outside all brackets"),
        })
    }

    fn misplaced(&self, sign: Place, message: &str) -> InputError {
        match self.alphabet {
            Some(_) => sign.error(message),
            None => sign.error(message).help("within a pattern, write `\\=` for `=`"),
        }
    }

    fn assumptions(&mut self, place: Place) -> Parsed<Vec<RegularRelation>> {
        let (relations, between) = self.relations(place)?;
        match between.iter().find(|(joint, _)| *joint != Joint::And) {
            Some((_, sign)) => Err(sign.error("an assumption is a plain relation, and has no hypotheses of its own")),
            None => Ok(relations),
        }
    }

    /// The goal of `-e`, in place of the file's. A pattern may well start like a name, so there it needs `goal` too.
    pub fn inline_goal(&mut self, place: Place) -> Parsed {
        (self.goals, self.goal_names) = Default::default();
        let rest = place.text().starts_with("goal ").then(|| after(place, "goal".len()));
        match rest.filter(|&rest| self.alphabet.is_some() || self.label(rest).is_some()) {
            Some(rest) => self.goal(rest, false, true),
            None => self.goal(place, false, self.alphabet.is_some()),
        }
    }

    /// The `name:` that `place` starts with, and what follows it.
    fn label<'s>(&self, place: Place<'s>) -> Option<(Place<'s>, Place<'s>)> {
        let (name, rest) = place.text().split_once(':')?;
        let is_apart = rest.starts_with(is_blank) || self.alphabet.as_ref().is_some_and(|it| !it.has(':'));
        let is_label = is_apart && (is_name(name) || KEYWORDS.contains(&name));
        is_label.then(|| (part(place, 0..name.len()), after(place, name.len() + 1)))
    }

    fn goal(&mut self, place: Place, is_lemma: bool, may_have_name: bool) -> Parsed {
        let (name, place, body) = match self.label(place).filter(|_| may_have_name) {
            Some((name, _)) if !is_name(name.text()) => return Err(not_a_name(name.text(), name)),
            Some((name, body)) => (name.text().to_owned(), name, body),
            None => (GoalCode::name_at(self.goals.len()), place, place),
        };
        if body.text().contains(&format!(" {name}: ")) {
            let name = quote(&format!("{name}:"));
            self.warnings
                .push(warning(place, format!("{name} names the goal; to match it, put another name before it")));
        }
        let (mut relations, between) = self.relations(body)?;
        let claim = relations.pop().expect("a statement has a relation");
        match between[..] {
            [(Joint::Iff, _)] => {
                let first = relations.remove(0);
                self.add(format!("{name}_forward"), place, is_lemma, vec![first.clone()], claim.clone())?;
                self.add(format!("{name}_backward"), place, is_lemma, vec![claim], first)
            }
            [.., (Joint::And, sign)] => Err(sign.error("expected `=>` and the claim, after the hypotheses")),
            _ => match between.iter().find(|(joint, _)| *joint == Joint::Iff) {
                Some((_, sign)) => Err(sign.error("`<=>` stands between two relations, and no more")),
                None => self.add(name, place, is_lemma, relations, claim),
            },
        }
    }

    fn add(
        &mut self,
        name: String,
        place: Place,
        is_lemma: bool,
        hypotheses: Vec<RegularRelation>,
        claim: RegularRelation,
    ) -> Parsed {
        if !self.goal_names.insert(name.clone()) {
            return Err(place.error(format!("two goals have the name {}", quote(&name))).help("rename one of them"));
        }
        if self.goals.len() == MAX_NAMES {
            return Err(too_many("goals", place));
        }
        let (assumed, warnings) = (self.assumptions.len(), std::mem::take(&mut self.warnings));
        self.goals.push(RegularGoal { name, is_lemma, assumed, hypotheses, claim, warnings });
        Ok(())
    }
}

fn refuse_other_flags(options: &Options) -> Parsed {
    if options.regex && options.alphabet.is_some() {
        let error = InputError::new("--regex and --alphabet are two notations, and only one can be read");
        return Err(error.help("with --regex, write the alphabet as a class, such as `[01]`"));
    }
    let given = [
        ("--semiring", options.semiring.as_ref().is_some_and(|it| it != "bool")),
        ("--tests", !options.tests.is_empty()),
        ("--actions", !options.actions.is_empty()),
        ("--var", !options.vars.is_empty()),
    ];
    match given.iter().find(|(_, is_given)| *is_given) {
        Some((flag, _)) => {
            Err(InputError::new(format!("regular expressions take no {flag}: they are made of characters alone")))
        }
        None => Ok(()),
    }
}
