//! How time and memory grow with the stores that a program reaches.

mod support;

use std::fmt::Write;
use std::path::Path;

use support::{CHECK, Measured, WKAT, certify, measure};

fn ski_rental(days: usize, prices: usize) -> String {
    format!(
        "semiring tropical\nvar n: 0..{}\nvar y: 0..{}\n\
         goal: while n > 0 do (n := n - 1; (@1 + (@y; n := 0))) = @min(n, y); n := 0",
        days - 1,
        prices - 1
    )
}

/// A ring in which each node also has two links to nodes far away.
fn network(nodes: usize) -> String {
    let mut text = format!("semiring tropical\nactions hop\nvar at: 0..{}\nlet step = fail", nodes - 1);
    for (node, link) in (0..nodes).flat_map(|node| [0, 1, 2].map(|link| (node, link))) {
        let pick =
            |salt: usize, range: usize| ((node * 3 + link) * 7919 + salt).wrapping_mul(0x9e37_79b9) / 1024 % range;
        let to = if link == 0 { (node + 1) % nodes } else { pick(1, nodes) };
        write!(text, "\n + ([at == {node}]; hop@{}; at := {to})", 1 + pick(2, 900)).expect("strings take text");
    }
    text + &format!("\nlet best = at := 0; step*; [at == {}]", nodes / 2)
}

fn counter(values: u64) -> String {
    format!("var x: 0..{}\ngoal: x := 0; while x < 100 do (a; x := x + 1) = a^100; x := 100", values - 1)
}

fn proved(file: &Path, text: &str) -> [Measured; 2] {
    std::fs::write(file, text).expect("a writable folder");
    let run = certify(file);
    assert_eq!(run.proving.status, Some(0), "not proved: {text:.200}");
    [run.proving, run.checking]
}

fn optimised(file: &Path, text: &str) -> [Measured; 2] {
    std::fs::write(file, text).expect("a writable folder");
    let out = tempfile::tempdir().expect("a temporary folder");
    let finding = measure(WKAT, &[&"optimum", &file, &"-e", &"best", &"--json", &"--out", &out.path()]);
    let answer: serde_json::Value = serde_json::from_str(&finding.output).expect("one line of JSON");
    let checking = measure(CHECK, &[&answer["certificate"].as_str().unwrap_or_else(|| panic!("no optimum: {answer}"))]);
    assert_eq!((finding.status, checking.status), (Some(0), Some(0)));
    [finding, checking]
}

fn row(name: &str, [small, large]: [[Measured; 2]; 2]) {
    let cells = small.iter().zip(&large).map(|(small, large)| {
        let (time, memory) = (large.seconds / small.seconds, large.mebibytes / small.mebibytes);
        format!("{:.2} s, {:.0} MiB | {time:.1}, {memory:.1}", large.seconds, large.mebibytes)
    });
    println!("| {name} | {} |", cells.collect::<Vec<_>>().join(" | "));
}

fn main() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let file = &folder.path().join("goal.wkat");
    println!("| Goal | Prove the larger | Time and memory ratio | Check the larger | Time and memory ratio |");
    println!("| --- | --- | --- | --- | --- |");
    row("Ski rental, 10,000 stores against 1,000", [10, 100].map(|days| proved(file, &ski_rental(days, 100))));
    row("Network, 1,000 nodes against 100", [100, 1000].map(|nodes| optimised(file, &network(nodes))));
    row("Network, 10,000 nodes against 1,000", [1000, 10_000].map(|nodes| optimised(file, &network(nodes))));
    row(
        "Counting to 100 among a billion values, against 101",
        [101, 1_000_000_000].map(|size| proved(file, &counter(size))),
    );
}
