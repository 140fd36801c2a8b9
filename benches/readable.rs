//! How short the derivations are, with and without saturation, and how small `simplify` makes a term.
//!
//! Run it from the repository's root. Each argument is one more folder of true goals, and gets a row of its own.
//! The random goals of `benches/goals`, and those with hypotheses, are held out: tune the engine on the others.

mod support;

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use support::WKAT;

const HALF_A_PAGE: f64 = 15.0;
const PAGE: f64 = 30.0;
const MAX_SECONDS: f64 = 1.0;
const TEXTBOOK: [&str; 6] = ["kleene", "programs", "weighted", "fuzzy", "worst_case", "clearance"];

struct Set {
    folder: String,
    kind: &'static str,
    /// By the stem of a file.
    has: fn(&str) -> bool,
}

impl Set {
    fn files(&self) -> Vec<PathBuf> {
        let entries = Path::new(&self.folder).read_dir().unwrap_or_else(|why| panic!("{}: {why}", self.folder));
        let mut files: Vec<PathBuf> = entries.map(|entry| entry.expect("the folder can be read").path()).collect();
        files.retain(|file| file.extension().is_some_and(|it| it == "wkat"));
        files.retain(|file| file.file_stem().and_then(|stem| stem.to_str()).is_some_and(self.has));
        files.sort();
        files
    }
}

fn main() {
    let set = |folder: &str, kind, has| Set { folder: folder.to_owned(), kind, has };
    let is_random: fn(&str) -> bool = |stem| stem.starts_with("random_");
    let mut sets = Vec::new();
    for folder in ["tests/problems/valid", "benches/goals"] {
        sets.extend([set(folder, "textbook", |stem| TEXTBOOK.contains(&stem)), set(folder, "random", is_random)]);
    }
    sets.push(set("tests/problems/horn", "hypotheses", |stem| !["invalid", "hoare_forms"].contains(&stem)));
    sets.push(set("benches/goals", "hypotheses", |stem| stem == "horn"));
    let folders = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    sets.extend(folders.map(|folder| set(&folder, "all", |_| true)));

    for has_saturation in [true, false] {
        println!("\nWith{} saturation:\n", if has_saturation { "" } else { "out" });
        println!(
            "| Goals | Kind | Count | Proved | Readable | 15 lines | 30 lines | Median lines | Most lines | Median ms | Slowest ms |"
        );
        println!("{}|", "| --- ".repeat(11));
        let left: Vec<String> = sets.iter().flat_map(|set| report(set, has_saturation)).collect();
        println!("\nNot readable:\n{}", left.join("\n"));
    }
    println!(
        "\n| Simplified | Count | No larger than the other side | Median ms | Slowest ms |\n{}|",
        "| --- ".repeat(5)
    );
    sets.iter().filter(|set| set.kind == "random").for_each(report_simplify);
}

fn answers(command: &mut Command) -> Vec<Value> {
    let output = command.arg("--json").output().expect("the program starts").stdout;
    String::from_utf8_lossy(&output).lines().map(|line| serde_json::from_str(line).expect("a line of JSON")).collect()
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}

/// Prints the row of a set, and returns the goals that fall short.
fn report(set: &Set, has_saturation: bool) -> Vec<String> {
    let prove = |file: PathBuf| {
        let switch = (!has_saturation).then_some(("WKAT_NO_SATURATION", "1"));
        answers(Command::new(WKAT).arg("prove").arg(file).args(["--jobs", "1"]).envs(switch))
    };
    let all: Vec<Value> = set.files().into_iter().flat_map(prove).collect();
    let [lines, seconds] = ["lines", "seconds"].map(|field| sorted(all.iter().filter_map(|it| it[field].as_f64())));
    let share = |most: f64| 100.0 * lines.iter().filter(|&&it| it <= most).count() as f64 / all.len() as f64;
    let left: Vec<String> = all.iter().filter(|answer| !is_readable(answer)).map(describe).collect();
    println!(
        "| `{}` | {} | {} | {} | {} | {:.0}% | {:.0}% | {} | {} | {:.1} | {:.0} |",
        set.folder,
        set.kind,
        all.len(),
        lines.len(),
        all.len() - left.len(),
        share(HALF_A_PAGE),
        share(PAGE),
        lines[lines.len() / 2],
        lines[lines.len() - 1],
        1e3 * seconds[seconds.len() / 2],
        1e3 * seconds[seconds.len() - 1],
    );
    left
}

/// Simplifies both sides of each equation. The larger one should come out no larger than the other went in.
fn report_simplify(set: &Set) {
    let (mut reached, mut seconds) = (0, Vec::new());
    for file in set.files() {
        let text = std::fs::read_to_string(&file).expect("the file can be read");
        let equations =
            text.lines().filter_map(|line| line.strip_prefix("goal ")?.split_once(": ")?.1.split_once(" = "));
        for (left, right) in equations {
            let mut sides = [left, right].map(|side| {
                let start = std::time::Instant::now();
                let answer = answers(Command::new(WKAT).arg("simplify").arg(&file).args(["-e", side])).remove(0);
                let [before, after] = ["size_before", "size"].map(|field| answer[field].as_u64().expect("a size"));
                (before, after, start.elapsed())
            });
            sides.sort();
            reached += usize::from(sides[1].1 <= sides[0].0);
            seconds.push(sides[1].2.as_secs_f64());
        }
    }
    let (count, seconds) = (seconds.len(), sorted(seconds.into_iter()));
    println!(
        "| `{}` | {count} | {reached} | {:.0} | {:.0} |",
        set.folder,
        1e3 * seconds[count / 2],
        1e3 * seconds[count - 1]
    );
}

fn is_readable(answer: &Value) -> bool {
    answer["method"] == "rewriting"
        && answer["lines"].as_f64().is_some_and(|lines| lines <= PAGE)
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
