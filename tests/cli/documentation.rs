//! Runs the `console` blocks of the README and of `docs/`, and compares what they print.
//!
//! A line that starts with `$ ` is a command for `sh`. It goes on after a line that ends in `\`, inside single quotes,
//! and through a here-document. A page's commands run in order in one folder, which holds copies of the repository's
//! problems. In the output, a line `...` stands for any lines, and `...` within a line for any text.

use std::fs;
use std::path::Path;

use crate::{Scratch, files_in, repository};

/// The folders that examples may read.
const COPIED: [&str; 3] = ["axioms", "certificates", "tests/problems"];

#[derive(Default)]
struct Example<'a> {
    command: String,
    output: Vec<&'a str>,
}

fn examples(page: &str) -> Vec<Example<'_>> {
    let mut examples: Vec<Example> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        assert!(block.starts_with("$ "), "a console block must start with a command: {block:.80}");
        let mut lines = block.lines().take_while(|line| !line.starts_with("```"));
        while let Some(line) = lines.next() {
            let Some(command) = line.strip_prefix("$ ") else {
                examples.last_mut().unwrap().output.push(line.trim_end());
                continue;
            };
            let mut command = command.to_owned();
            while is_unfinished(&command) {
                command = format!("{command}\n{}", lines.next().unwrap_or_else(|| panic!("unfinished: {command}")));
            }
            examples.push(Example { command, ..Example::default() });
        }
    }
    examples
}

fn is_unfinished(command: &str) -> bool {
    let quote = |open: Option<char>, c: char| match open {
        None => Some(c).filter(|c| "'\"".contains(*c)),
        Some(open) => (open != c).then_some(open),
    };
    match command.split_once("<<").and_then(|(_, rest)| rest.split_whitespace().next()) {
        Some(end) => command.lines().last() != Some(end.trim_matches(['\'', '"'])),
        None => command.ends_with('\\') || command.chars().fold(None, quote).is_some(),
    }
}

fn lines_match(expected: &[&str], found: &[&str]) -> bool {
    match (expected, found) {
        ([gap, rest @ ..], _) if gap.trim() == "..." => (0..=found.len()).any(|at| lines_match(rest, &found[at..])),
        ([first, rest @ ..], [line, later @ ..]) => line_matches(first, line) && lines_match(rest, later),
        _ => expected.is_empty() && found.is_empty(),
    }
}

fn line_matches(expected: &str, found: &str) -> bool {
    let Some((start, rest)) = expected.split_once("...") else { return expected == found };
    let Some(found) = found.strip_prefix(start) else { return false };
    (0..=found.len()).filter_map(|at| found.get(at..)).any(|found| line_matches(rest, found))
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).into_iter().flatten().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() { copy(&from, &to) } else { _ = fs::copy(from, to).unwrap() }
    }
}

#[test]
fn every_example_prints_what_its_page_shows() {
    let (mut count, mut failures) = (0, String::new());
    let readme = repository("README.md").to_str().unwrap().to_owned();
    for path in files_in(&repository("docs"), "md").into_iter().chain([readme]) {
        let (page, scratch) = (fs::read_to_string(&path).unwrap().replace("\r\n", "\n"), Scratch::new());
        COPIED.iter().for_each(|folder| copy(&repository(folder), &scratch.path(folder)));
        for Example { command, output } in examples(&page) {
            let printed = scratch.shell(&format!("exec 2>&1\n{command}")).out;
            if !lines_match(&output, &Vec::from_iter(printed.lines().map(str::trim_end))) {
                failures += &format!("\n{path}: the page does not show this:\n$ {command}\n{printed}");
            }
            count += 1;
        }
    }
    assert!(count > 0 && failures.is_empty(), "{failures}");
}

#[test]
fn only_dots_stand_for_other_text() {
    assert!(lines_match(&["a", "  ...", "d ... f..."], &["a", "b", "c", "d e f"]));
    for expected in [&["a"][..], &["a", "b", "c"], &["...", "a"], &["a", "c..."], &["a", "...c"], &[]] {
        assert!(!lines_match(expected, &["a", "b"]), "{expected:?}");
    }
}
