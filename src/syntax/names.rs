//! A word in a program: a name, the next letter of a split word, or the variable of an assignment.

use super::advice::for_word;
use super::code::Op;
use super::error::{InputError, Parsed, Place, quote};
use super::expression::starts_factor;
use super::letters::{Respelling, first_letter, letters, spaced};
use super::lexer::{as_keyword, canonical};
use super::new_words::as_sign;
use super::parser::Parser;
use super::symbols::{Definition, Values};
use crate::trusted::kernel::NameSort;
use crate::trusted::stack::deep;

impl<'s> Parser<'_, 's> {
    /// The token of a split word stays until its last letter is read.
    pub fn word_in_program(&mut self) -> Parsed {
        let (place, start) = (self.tokens.place, self.tokens);
        let (word, read) = match self.split.take() {
            Some(split) => split,
            None => {
                let word = canonical(place.text());
                if self.context.keeps_words || !self.reading.choices.letters.splits.contains(&*word) {
                    self.tokens.advance();
                    if self.tokens.at(":=") {
                        self.tokens = start;
                        return self.assignment();
                    }
                    return self.name(&word, place, self.context.as_test);
                }
                (word.into_owned(), 0)
            }
        };
        let letter = first_letter(&word[read..]);
        self.name(letter, place, self.context.as_test)?;
        let read = read + letter.len();
        if read < word.len() {
            self.split = Some((word, read));
        } else {
            self.warn_of_split(&word);
            self.tokens.advance();
        }
        Ok(())
    }

    fn name(&mut self, text: &str, place: Place<'s>, as_test: Option<&'static str>) -> Parsed {
        if let Some(respelling) = self.reading.choices.letters.respelled.get(text).cloned() {
            let (name, as_test, op) = match respelling {
                Respelling::Constant(term) => return self.emit(Op::Term(term)),
                Respelling::Negation(name) => (name, Some("negated by a bar"), Op::Not),
                Respelling::Power(name, copies) => (name, as_test, Op::Power(copies)),
                Respelling::Union => return Err(self.unexpected("an expression")),
            };
            deep(|| self.name(&name, place, as_test))?;
            return self.emit(op);
        }
        let symbol = self.reading.symbols.mention(text, place, as_test)?;
        self.emit(Op::Symbol(symbol))?;
        let entry = &mut self.reading.symbols.entries[symbol as usize];
        match entry.definition {
            None => {
                entry.as_whole = entry.as_whole.or(self.context.keeps_words.then_some(place));
                self.statement.last_undeclared = self.here();
                Ok(())
            }
            Some((Definition::Variable(Values::Bool), _)) if as_test.is_some() => self.compare_with_true(),
            Some((definition, _)) if definition.is_program() => Ok(()),
            Some((definition, _)) => Err(self.no_program(text, place, definition)),
        }
    }

    #[cold]
    fn no_program(&self, text: &str, place: Place, definition: Definition) -> InputError {
        let expected = if self.context.as_test.is_some() { "test" } else { "action" };
        let error = place.error(format!("{} is {}, and is no {expected}", quote(text), definition.noun()));
        let example = |form: &str| quote(&form.replace('x', text));
        error.help(match definition {
            Definition::Declared(NameSort::Weight) => format!("a weight stands after `@`, as in {}", example("@x")),
            Definition::Variable(_) if self.tokens.at("=") && self.context.as_test.is_none() => {
                format!("an assignment is written {}, and a comparison {}", example("x := ..."), example("[x == ...]"))
            }
            Definition::Variable(Values::Bool) => format!("as a test it is written {}", example("[x]")),
            Definition::Variable(_) if self.context.is_condition => {
                format!("compare it, as in {}", example("x != ..."))
            }
            Definition::Variable(_) => format!(
                "a variable stands in an assignment {}, a condition {} or a weight {}",
                example("x := ..."),
                example("[x == ...]"),
                example("@(x)")
            ),
            _ => "a listed name is assigned to a variable, or compared with one".to_owned(),
        })
    }

    /// For a word that has been split, and that means something else here or in other languages.
    fn warn_of_split(&mut self, word: &str) {
        let (choices, place) = (&self.reading.choices, self.tokens.place);
        let why = match as_sign(word) {
            None => match for_word(word) {
                Some(advice) => format!("; {advice}"),
                None => return,
            },
            Some(_) if choices.splits_always => return,
            Some(sign) if choices.ordinary.lettered.contains(word) || self.has_only_names(word) => {
                let instead = match sign {
                    "or" => "write `||`",
                    "and" => "write `&&`",
                    "!" => "write `!`",
                    "true" => "write `1`",
                    "false" => "write `0`",
                    _ => "put the body in brackets",
                };
                format!(", because each of them is a name here; for the usual meaning, {instead}")
            }
            Some("fi" | "od") if self.statement.closed.is_some() => ", because it closes nothing".to_owned(),
            Some("or" | "and") if self.follows_factor() && starts_factor(self.kind_of(&self.tokens.next())) => {
                ", because it can only join tests; between programs, choice is `+` and sequence is `;`".to_owned()
            }
            Some("or" | "and" | "fi" | "od") => return,
            Some(_) => ", because the statement does not parse otherwise".to_owned(),
        };
        self.warn("split", place, || format!("{} was read as the letters `{}`{why}", quote(word), spaced(word)));
    }

    fn has_only_names(&self, word: &str) -> bool {
        letters(word).all(|letter| self.reading.symbols.is_defined(letter))
    }

    fn follows_factor(&self) -> bool {
        let last = self.tokens.last.text();
        let is_keyword = matches!(as_keyword(last), Some(keyword) if !["skip", "fail"].contains(&keyword));
        !is_keyword && last.ends_with(|c: char| c.is_alphanumeric() || ")]*'?".contains(c))
    }
}
