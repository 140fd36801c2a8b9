//! How time and memory grow: on hard families of goals, on long programs, and with a second core.

mod support;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use support::{Certified, WKAT, certify, measure};

/// The goal of a given size.
type Family = fn(usize) -> String;

fn subsets(n: usize) -> String {
    format!("goal: (a + b)* a (a + b)^{n} = (a* b*)* a (b + a)^{n}")
}

/// Every amount from `n (n - 1)` on can be paid in coins of `n` and `n + 1`.
fn coins(n: usize) -> String {
    format!("goal: a^{} a* <= (a^{n} + a^{})*", n * (n - 1), n + 1)
}

fn budget(n: usize) -> String {
    format!("semiring tropical({n})\ngoal: (a@2 + (a a)@3)* = ((a a)@3)* (1 + a@2)")
}

fn cyclic(n: usize) -> String {
    format!("goal: a* = (1 + a)^{} (a^{n})*", n - 1)
}

/// A loop around `n` nested conditionals, against a loop around a flat sum.
fn dispatch(n: usize) -> String {
    let joined =
        |part: &dyn Fn(usize) -> String, count: usize, by: &str| (0..count).map(part).collect::<Vec<_>>().join(by);
    let none_before = |count: usize| joined(&|test| format!("!p{test}"), count, " ");
    let nested = joined(&|case| format!("if p{case} then a{case}@{}", case % 3), n, " else ");
    let flat =
        joined(&|at| format!("{} p{1} a{1}@{2}", none_before(n - 1 - at), n - 1 - at, (n - 1 - at) % 3), n, " + ");
    let any = joined(&|test| format!("p{test}"), n, " + ");
    format!("semiring tropical(6)\ngoal: while {any} do {nested} = ({flat})* {}", none_before(n))
}

/// A program of `blocks` blocks of five statements. On the right, three blocks in four are transformed.
fn program(blocks: usize) -> String {
    let (mut left, mut right) = (String::from("skip"), String::from("skip"));
    for block in 0..blocks {
        let pick = |salt: usize, range: usize| (block * 7919 + salt).wrapping_mul(0x9e37_79b9) / 1024 % range;
        let [p, q, r] = [1, 2, 3].map(|salt| format!("p{}", pick(salt, 100)));
        let [a, b, c] = [4, 5, 6].map(|salt| format!("a{}", pick(salt, 100)));
        let (guard, body) = (format!("({p} + {q} !{r})"), format!("({a}; if {q} then {b} else {c})"));
        let unchanged = format!("while {guard} do {body}");
        let changed = match block % 4 {
            0 => format!("if {guard} then ({body}; {unchanged})"),
            1 => format!("while !(!{p} (!{q} + {r})) do ({a}; if !{q} then {c} else {b})"),
            2 => format!("while {guard} do ({body}; if {guard} then {body})"),
            _ => unchanged.clone(),
        };
        write!(left, ";\n  {unchanged}; {c}").and(write!(right, ";\n  {changed}; {c}")).expect("strings take text");
    }
    format!("goal: {left}\n= {right}")
}

fn saved(folder: &Path, text: &str) -> PathBuf {
    let path = folder.join("goal.wkat");
    std::fs::write(&path, text).expect("a writable folder");
    path
}

fn hard_families(folder: &Path) {
    println!(
        "| Goal | Steps | Prove, s | Check, s | Million steps checked a second | MiB |\n| --- | --- | --- | --- | --- | --- |"
    );
    let families: [(&str, Family, usize); 5] = [
        ("subsets", subsets, 14),
        ("coins", coins, 10),
        ("budget", budget, 1000),
        ("cyclic", cyclic, 100),
        ("dispatch", dispatch, 40),
    ];
    let sizes = families.into_iter().flat_map(|(name, goal, n)| [n, n + n.div_ceil(5)].map(|n| (name, goal, n)));
    for (name, goal, n) in sizes.chain([("cyclic", cyclic as Family, 400)]) {
        let Certified { proving, checking, steps } = certify(&saved(folder, &goal(n)));
        assert_eq!(proving.status, Some(0), "{name} {n} is not proved");
        let (rate, mebibytes) = (steps as f64 / checking.seconds / 1e6, proving.mebibytes.max(checking.mebibytes));
        println!(
            "| {name} {n} | {steps} | {:.3} | {:.3} | {rate:.1} | {mebibytes:.0} |",
            proving.seconds, checking.seconds
        );
    }
}

fn long_programs(folder: &Path) {
    let [short, long] = [400, 4000].map(|blocks| {
        let file = saved(folder, &program(blocks));
        let Certified { proving, checking, .. } = certify(&file);
        assert_eq!(proving.status, Some(0), "a program of {blocks} blocks is not proved");
        [measure(WKAT, &[&"decide", &file]), proving, checking]
    });
    println!("\n| 20,000 statements against 2,000 | Seconds | Time ratio | Memory ratio |\n| --- | --- | --- | --- |");
    for ((task, short), long) in ["decide", "prove", "check"].iter().zip(short).zip(long) {
        let (time, memory) = (long.seconds / short.seconds, long.mebibytes / short.mebibytes);
        println!("| {task} | {:.3} | {time:.1} | {memory:.1} |", long.seconds);
    }
}

fn two_cores(folder: &Path) {
    let file = saved(folder, &(20..100).map(|n| cyclic(n) + "\n").collect::<String>());
    let [one, two] = ["1", "2"].map(|jobs| measure(WKAT, &[&"prove", &file, &"--jobs", &jobs]));
    assert!(one.status == Some(0) && one.output == two.output, "the jobs change the answers");
    println!(
        "\n80 goals: `--jobs 2` is {:.2} times as fast as `--jobs 1`, with the same output",
        one.seconds / two.seconds
    );
}

fn main() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    hard_families(folder.path());
    long_programs(folder.path());
    two_cores(folder.path());
}
