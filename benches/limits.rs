//! Whether `--timeout` and `--memory` hold, and how the cost grows with the input. Everything runs under a cap of 2 GiB.
//!
//! `cargo test --bench limits` runs it small.

mod support;

use std::path::Path;

use support::{Measured, WKAT, measure};

/// The problem of a given size.
type Family = fn(usize) -> String;

const DEFAULT_MEMORY: usize = 768;

fn joined(count: usize, item: impl Fn(usize) -> String, by: &str) -> String {
    (0..count).fold(String::new(), |text, i| text + if i == 0 { "" } else { by } + &item(i))
}

fn test_names(n: usize) -> String {
    joined(n, |i| format!("p{i}"), " ")
}

fn capped(folder: &Path, command: &str, problem: &str, timeout: u32, memory: usize) -> Measured {
    let (path, timeout, memory) = (folder.join("goal.wkat"), timeout.to_string(), memory.to_string());
    std::fs::write(&path, problem).expect("a writable folder");
    let script = r#"ulimit -v 2097152; exec "$0" "$@" --json --jobs 1"#;
    let measured =
        measure("sh", &[&"-c", &script, &WKAT, &command, &path, &"--timeout", &timeout, &"--memory", &memory]);
    assert!(matches!(measured.status, Some(0 | 1 | 3)), "`{command}` ends with the status {:?}", measured.status);
    assert!(!measured.output.contains("internal error"), "{}", measured.output);
    measured
}

fn verdict(measured: &Measured) -> String {
    let last = measured.output.lines().last().expect("there is a goal");
    let answer: serde_json::Value = serde_json::from_str(last).expect("a line of JSON");
    answer["verdict"].as_str().expect("it has a verdict").to_owned()
}

/// A sum of `n` summands, which is `4 n` bytes long.
fn flat_sum(n: usize, names: [&str; 2]) -> String {
    joined(n, |i| names[i % 2].to_owned(), " + ")
}

/// That `n + 1` pigeons do not fit in `n` holes, which takes a solver exponentially many clauses.
fn pigeons(n: usize) -> String {
    let housed = joined(n + 1, |bird| format!("({})", joined(n, |hole| format!("p{bird}_{hole}"), " + ")), " ");
    let apart =
        |hole| joined(n + 1, |bird| joined(bird, |other| format!("!(p{bird}_{hole} p{other}_{hole}) "), ""), "");
    let tests = joined(n + 1, |bird| joined(n, |hole| format!("p{bird}_{hole} "), ""), "");
    format!("tests {tests}\ngoal: {housed} {} = 0", joined(n, apart, ""))
}

/// That two nests of `n` levels, round different programs, are equal.
fn nests(n: usize, level: fn(usize) -> String, left: &str, right: &str) -> String {
    let (tests, nest) = (test_names(n), joined(n, level, ""));
    format!("tests {tests}\ngoal: {nest}({left}) = {nest}({right})")
}

fn one_condition(n: usize) -> String {
    let tests = test_names(n);
    format!("tests {tests}\ngoal: {}a = if {tests} then a", joined(n, |i| format!("if p{i} then "), ""))
}

/// A chain of `n` conditionals against its copy with each test negated and the branches swapped, which ends in `last`.
fn swapped(n: usize, last: &str) -> String {
    let (tests, chain) = (test_names(n), joined(n, |i| format!("if p{i} then a{i} else "), ""));
    let thens = joined(n, |i| format!("if !p{i} then ("), "");
    format!("tests {tests}\ngoal: {chain}b = {thens}{last}{}", joined(n, |i| format!(") else a{}", n - 1 - i), ""))
}

fn doubling(n: usize) -> String {
    format!("let x0 = a*\n{}goal: x{n} = a*", joined(n, |i| format!("let x{} = x{i} x{i}\n", i + 1), ""))
}

fn budgets(folder: &Path, is_full: bool) {
    let size = |full: usize, small: usize| if is_full { full } else { small };
    let (n, memory) = (size(2_000_000, 20_000), DEFAULT_MEMORY);
    let rows = [
        ("`a^3000 <= a*** b`", "decide", "actions a b\ngoal: a^3000 <= a*** b".to_owned(), 1, memory),
        ("a word of a billion actions", "decide", "goal: ((a^1000)^1000)^1000 = 0".to_owned(), 1, memory),
        ("the same", "decide", "goal: ((a^1000)^1000)^1000 = 0".to_owned(), 60, size(memory, 16)),
        ("pigeons, for learned clauses", "prove", pigeons(size(14, 5)), 1, memory),
        ("the same", "prove", pigeons(size(14, 5)), 60, 32),
        (
            "a model with a dense matrix",
            "decide",
            format!("goal: (a + b)* (a + b)* c = 0 => a^{} = 0", size(20_000, 200)),
            2,
            64,
        ),
        ("no proof and no finite model", "prove", "goal: x y = 1 => y x = 1".to_owned(), 1, memory),
    ];
    // These come last, as a process starts with the peak memory of the one that starts it.
    let large = || {
        [
            ("a flat sum, on the left", "prove", format!("goal: {} <= a + b", flat_sum(n, ["a", "b"])), 60, memory),
            ("a flat sum, on the right", "decide", format!("goal: a <= {}", flat_sum(n, ["a", "b"])), 60, memory),
            ("a flat sum, refuted", "decide", format!("goal: {} <= a", flat_sum(n, ["a", "b"])), 60, memory),
            (
                "a flat sum, under a hypothesis",
                "prove",
                format!("goal: b = 0 => {} <= a", flat_sum(n, ["a", "b"])),
                60,
                memory,
            ),
            (
                "a flat sum of tests",
                "prove",
                format!("tests p q\ngoal: {} = q + p", flat_sum(n, ["p", "q"])),
                60,
                memory,
            ),
        ]
    };
    println!(
        "\n| Goal | Command | Verdict | Seconds | `--timeout` | MiB | `--memory` |\n| --- | --- | --- | --- | --- | --- | --- |"
    );
    for (name, command, problem, timeout, memory) in rows.into_iter().chain([large].into_iter().flat_map(|rows| rows()))
    {
        let run = capped(folder, command, &problem, timeout, memory);
        println!(
            "| {name} | {command} | {} | {:.2} | {timeout} | {:.0} | {memory} |",
            verdict(&run),
            run.seconds,
            run.mebibytes
        );
    }
}

fn growth(folder: &Path, is_full: bool) {
    let families: [(&str, Family, usize); 14] = [
        ("`lemma` lines", |n| joined(n, |i| format!("lemma l{i}: a + a = a\n"), ""), 40_000),
        (
            "`lemma` lines under `assume a b = b a`",
            |n| format!("assume a b = b a\n{}", joined(n, |i| format!("lemma l{i}: a b x{i} = b a x{i}\n"), "")),
            10_000,
        ),
        ("nested `if`s on one test", |n| format!("tests p\ngoal: {}a = if p then a", "if p then ".repeat(n)), 10_000),
        (
            "nested `if`s on as many tests",
            |n| {
                format!(
                    "tests {}\ngoal: {}b <= a + b",
                    test_names(n),
                    joined(n, |i| format!("if p{i} then a else "), "")
                )
            },
            10_000,
        ),
        (
            "nested `while`s on one test",
            |n| format!("tests p\ngoal: {}a = while p do a", "while p do ".repeat(n)),
            10_000,
        ),
        (
            "nested `while`s on as many tests",
            |n| format!("tests {}\ngoal: {}a <= a*", test_names(n), joined(n, |i| format!("while p{i} do "), "")),
            10_000,
        ),
        (
            "nested `if`s, changed at the deepest",
            |n| nests(n, |i| format!("if p{i} then a else "), "b + b", "b"),
            10_000,
        ),
        ("nested `while`s, changed at the deepest", |n| nests(n, |i| format!("while p{i} do "), "a + a", "a"), 10_000),
        ("the same, refuted", |n| nests(n, |i| format!("while p{i} do "), "b", "a"), 10_000),
        ("nested `if`s against one on all their tests", one_condition, 10_000),
        ("nested `if`s, each negated and swapped", |n| swapped(n, "b"), 10_000),
        ("the same, refuted", |n| swapped(n, "c"), 10_000),
        ("`((a^n)^n)^n <= a*`", |n| format!("goal: ((a^{n})^{n})^{n} <= a*"), 1000),
        ("`let`s that double", doubling, 80),
    ];
    println!("| Proving | Size | Verdict | Seconds | MiB | Time against a tenth | Memory against a tenth |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for (name, family, full) in families {
        let n = if is_full { full } else { (full / 100).max(20) };
        let [small, large] = [n / 10, n].map(|n| capped(folder, "prove", &family(n), 60, DEFAULT_MEMORY));
        let (time, memory) = (large.seconds / small.seconds, large.mebibytes / small.mebibytes);
        println!(
            "| {name} | {n} | {} | {:.2} | {:.0} | {time:.1} | {memory:.1} |",
            verdict(&large),
            large.seconds,
            large.mebibytes
        );
    }
}

fn main() {
    let (folder, is_full) =
        (tempfile::tempdir().expect("a temporary folder"), std::env::args().any(|it| it == "--bench"));
    growth(folder.path(), is_full);
    budgets(folder.path(), is_full);
}
