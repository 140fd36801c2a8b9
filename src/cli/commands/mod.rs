//! `wkat`: one module for each kind of command, and what they share.

mod arguments;
mod atomic;
mod expression;
mod folder;
mod goals;
mod json;
mod report;
mod rules;

use std::path::Path;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command};
use self::goals::Mode;
use super::console::{Console, is_capable};
use super::input::{self, shown};
use super::{Status, check};
use crate::export::{self, Format, RenderOptions};

/// The narrowest and the widest text for a terminal.
const WIDTHS: (usize, usize) = (40, 120);

pub fn main() -> ! {
    let Arguments { command } = Arguments::parse();
    Console::run(|console| {
        let result = match command {
            Command::Prove { goals, out } => goals::run(console, &goals, Mode::Prove, out.directory.as_deref()),
            Command::Decide { goals } => goals::run(console, &goals, Mode::Decide, None),
            Command::Export { certificate, to, axioms } => export(console, &certificate, to, axioms),
            Command::Normalize(search) => expression::normalize(console, &search),
            Command::Optimum(search) => expression::optimum(console, &search),
            Command::Eval { input, place } => expression::eval(console, &input, &place),
            Command::Axioms => Ok(print(console, &rules::listing())),
            Command::Completions { shell } => Ok(print(console, &completions(shell))),
        };
        result.unwrap_or_else(|error| console.error(error))
    })
}

/// How a command ended, or the bad input that stopped it.
type Ending = Result<Status, Box<dyn std::error::Error>>;

fn print(console: &Console, text: &str) -> Status {
    console.print(text);
    Status::Success
}

fn export(console: &Console, path: &Path, format: Format, axioms: bool) -> Ending {
    let certificate = input::certificate(path).map_err(|error| format!("{}: {error}", shown(path)))?;
    Ok(print(console, &export::render(&certificate, format, &RenderOptions { axioms, ..text_options() })?))
}

/// Colour and width follow the terminal, if standard output is one.
fn text_options() -> RenderOptions {
    let mut options = RenderOptions::default();
    if is_capable(&std::io::stdout()) {
        options.colour = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        if let Some((_, columns)) = console::Term::stdout().size_checked() {
            options.width = usize::from(columns).clamp(WIDTHS.0, WIDTHS.1);
        }
    }
    options
}

/// One script for both programs.
fn completions(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    for mut command in [Arguments::command(), check::Arguments::command()] {
        let name = command.get_name().to_owned();
        clap_complete::generate(shell, &mut command, name, &mut script);
    }
    String::from_utf8_lossy(&script).into_owned()
}
