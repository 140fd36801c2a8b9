//! `wkat completions`: one script for both programs.

use clap::CommandFactory;
use clap_complete::Shell;

use super::arguments::Arguments;
use crate::cli::check;

pub fn script(shell: Shell) -> String {
    let [first, second] = [Arguments::command(), check::CheckArguments::command()].map(|mut command| {
        let (name, mut script) = (command.get_name().to_owned(), Vec::new());
        clap_complete::generate(shell, &mut command, name, &mut script);
        String::from_utf8_lossy(&script).into_owned()
    });
    // PowerShell takes `using` only before every other statement, and the first script has the same ones.
    let is_repeated = |line: &str| shell == Shell::PowerShell && line.starts_with("using ") && first.contains(line);
    let second: String = second.split_inclusive('\n').filter(|line| !is_repeated(line)).collect();
    first + &second
}
