//! The share of goals that get a short derivation by rewriting, quickly, and the goals that do not.
//!
//! The random goals in `benches/goals` are held out: tune the search on the others.

#[allow(dead_code, reason = "this benchmark checks no certificates")]
mod support;

use std::path::{Path, PathBuf};

use serde_json::Value;
use support::{WKAT, measure};

const MAX_LINES: u64 = 30;
const MAX_SECONDS: f64 = 1.0;
const TEXTBOOK: [&str; 6] = ["kleene", "programs", "weighted", "fuzzy", "worst_case", "clearance"];

fn main() {
    println!("| Goals | Kind | Readable | Share | Median lines | Median ms | Slowest ms |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    let mut left = Vec::new();
    for folder in ["tests/problems/valid", "benches/goals"] {
        left.extend(report(folder, "textbook", |stem| TEXTBOOK.contains(&stem)));
        left.extend(report(folder, "random", |stem| stem.starts_with("random_")));
    }
    println!("\nLeft:\n{}", left.join("\n"));
}

/// Prints a row for the files of `folder` whose stems are `wanted`, and returns the goals that fall short.
fn report(folder: &str, kind: &str, wanted: fn(&str) -> bool) -> Vec<String> {
    let entries = Path::new(folder).read_dir().expect("it runs from the repository's root");
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.expect("the folder can be read").path()).collect();
    files.retain(|file| file.file_stem().and_then(|stem| stem.to_str()).is_some_and(wanted));
    files.sort();
    let mut answers: Vec<Value> = Vec::new();
    for file in &files {
        let output = measure(WKAT, &[&"prove", file, &"--json", &"--jobs", &"1"]).output;
        answers.extend(output.lines().map(|line| serde_json::from_str::<Value>(line).expect("a line of JSON")));
    }
    let sorted = |field: &str| {
        let mut values: Vec<f64> = answers.iter().filter_map(|answer| answer[field].as_f64()).collect();
        values.sort_by(f64::total_cmp);
        values
    };
    let (lines, seconds) = (sorted("lines"), sorted("seconds"));
    let left: Vec<String> = answers.iter().filter(|answer| !is_readable(answer)).map(describe).collect();
    let (count, readable) = (answers.len(), answers.len() - left.len());
    println!(
        "| `{folder}` | {kind} | {readable} of {count} | {:.0}% | {} | {:.1} | {:.0} |",
        100.0 * readable as f64 / count as f64,
        lines[lines.len() / 2],
        1e3 * seconds[count / 2],
        1e3 * seconds[count - 1],
    );
    left
}

fn is_readable(answer: &Value) -> bool {
    answer["method"] == "rewriting"
        && answer["lines"].as_u64().is_some_and(|lines| lines <= MAX_LINES)
        && answer["seconds"].as_f64().is_some_and(|seconds| seconds < MAX_SECONDS)
}

fn describe(answer: &Value) -> String {
    let text = |field: &str| answer[field].as_str().unwrap_or("none");
    format!(
        "  {} {}: {}, {} lines, {} s",
        text("file"),
        text("goal"),
        text("method"),
        answer["lines"],
        answer["seconds"]
    )
}
