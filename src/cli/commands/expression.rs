//! The commands about one expression: `simplify`, `normalize`, `optimum` and `eval`.

use super::arguments::{EvalPlace, ExpressionInput, SearchArguments};
use super::folder::Folder;
use super::{CommandResult, ExitStatus, answer_layout};
use crate::api::{Error, Expression, Finding, Input, Limits};
use crate::cli::console::Console;
use crate::cli::input::shown;

/// The certificate is named as for a goal called `name`.
pub fn search(
    console: &Console,
    SearchArguments { out, budget, input }: &SearchArguments,
    name: &str,
    find: fn(Expression, Limits) -> Result<Finding, Error>,
) -> CommandResult {
    let expression = input.declarations.input(input.file.as_deref())?.expression(&input.expression)?;
    // A folder that cannot be made is reported before any work is done.
    let folder = out.directory.as_deref().map(Folder::create).transpose()?;
    let destination = folder.map(|mut folder| folder.reserve(input.file.as_deref(), name));
    let finding = find(expression, budget.limits())?;
    let written = destination.zip(finding.certificate()).map(|(destination, it)| destination.write(it)).transpose();
    let path = written.as_ref().ok().and_then(Option::as_ref);
    if input.json {
        let mut object = finding.json();
        object["certificate"] = path.map(|path| path.to_string_lossy()).into();
        console.json(&object);
    } else {
        let footer = path.map(|path| format!("certificate: {}\n", shown(path)));
        console.print(&(finding.text(&answer_layout()) + &footer.unwrap_or_default()));
    }
    written?;
    Ok(if finding.is_settled() { ExitStatus::Success } else { ExitStatus::Unknown })
}

pub fn eval(console: &Console, input: &ExpressionInput, place: &EvalPlace) -> CommandResult {
    let (read, expression) = (input.declarations.input(input.file.as_deref())?, &input.expression);
    let read = place.start.as_deref().into_iter().fold(read, Input::start);
    let weighing = match (&place.word, &place.model) {
        (Some(word), _) => read.eval_word(expression, word)?,
        (None, Some(path)) => read.eval_model_file(expression, path)?,
        (None, None) => read.eval(expression)?,
    };
    if input.json {
        console.json(&weighing.json())
    } else {
        console.print(&weighing.to_string())
    }
    Ok(ExitStatus::Success)
}
