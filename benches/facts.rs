//! States that are modelled with tests: rings of nodes and days of skiing, in several encodings, at two sizes.
//!
//! Each is optimised, then proved at that bound, and refuted at the next. `cargo test --bench facts` runs them small.

mod support;

use std::path::Path;

use support::{WKAT, certify, measure};

/// A problem with no goal, a program, and the cost of its cheapest run.
struct Encoding {
    declarations: String,
    program: String,
    actions: String,
    cost: usize,
}

fn joined(items: impl Iterator<Item = usize>, item: impl Fn(usize) -> String, by: &str) -> String {
    Vec::from_iter(items.map(item)).join(by)
}

fn node(number: usize) -> String {
    format!("n{number}")
}

/// That a run is at one of `n` nodes at a time.
type Exclusion = fn(usize) -> String;

fn by_sums(n: usize) -> String {
    joined(0..n - 1, |i| format!("assume n{i} ({}) = 0\n", joined(i + 1..n, node, " + ")), "")
}

fn by_pairs(n: usize) -> String {
    joined(0..n, |i| joined(0..i, |j| format!("assume n{i} n{j} = 0\n"), ""), "")
}

fn by_implications(n: usize) -> String {
    let others = |i: usize| joined((0..n).filter(|&j| j != i), |j| format!("!n{j}"), " ");
    joined(0..n, |i| format!("assume n{i} <= {}\n", others(i)), "")
        + &format!("assume {} = 1\n", joined(0..n, node, " + "))
}

/// Half way round a ring, by steps that cost 2 and by jumps over a node that cost 3. `n` is a multiple of 4.
fn ring(n: usize, exclusion: Exclusion, assumptions: String, actions: String, round: String) -> Encoding {
    let declarations = format!("tests {}\n{}{assumptions}", joined(0..n, node, " "), exclusion(n));
    Encoding { declarations, program: format!("n0 ({round})* n{}", n / 2), actions, cost: n / 4 * 3 }
}

fn ring_of_triples(n: usize, exclusion: Exclusion) -> Encoding {
    let moves = |i| format!("assume {{n{i}}} step {{n{}}}\nassume {{n{i}}} jump {{n{}}}\n", (i + 1) % n, (i + 2) % n);
    ring(n, exclusion, joined(0..n, moves, ""), "step + jump".into(), "step@2 + jump@3".into())
}

fn ring_of_guards(n: usize) -> Encoding {
    let edges = |i| format!("n{i} go@2 n{} + n{i} go@3 n{}", (i + 1) % n, (i + 2) % n);
    ring(n, by_sums, String::new(), "go".into(), joined(0..n, edges, " + "))
}

fn ring_of_actions(n: usize) -> Encoding {
    let arrivals = joined(0..n, |i| format!("assume {{1}} to{i} {{n{i}}}\n"), "");
    let edges = |i| format!("n{i} to{}@2 + n{i} to{}@3", (i + 1) % n, (i + 2) % n);
    ring(n, by_sums, arrivals, joined(0..n, |i| format!("to{i}"), " + "), joined(0..n, edges, " + "))
}

/// Skis cost 1 a day, or more than that to buy. `nK` says that `K` days are left.
fn ski_rental(n: usize, exclusion: Exclusion) -> Encoding {
    let days = joined(1..=n, |i| format!("assume {{n{i}}} day {{n{}}}\n", i - 1), "");
    let declarations = format!("tests {}\n{}{days}", joined(0..=n, node, " "), exclusion(n + 1));
    let program = format!("n{n} while {} do (day; (@1 + @{n} stop))", joined(1..=n, node, " + "));
    Encoding { declarations, program, actions: "day + stop".into(), cost: n }
}

/// A triple on each of `n` programs that start with the same action, under preconditions that have nothing in common.
fn long_triples(n: usize) -> Encoding {
    let triples = joined(0..n, |i| format!("tests b{i} c{i}\nassume {{b{i}}} a x{i} {{c{i}}}\n"), "");
    let choice = joined(0..n, |i| format!("b{i} a x{i}"), " + ");
    let program = format!("({choice})^+ (if {} then @7)", joined(0..n, |i| format!("c{i}"), " + "));
    Encoding {
        declarations: triples,
        program,
        actions: format!("a + {}", joined(0..n, |i| format!("x{i}"), " + ")),
        cost: 7,
    }
}

fn row(folder: &Path, name: &str, n: usize, Encoding { declarations, program, actions, cost }: Encoding) {
    let saved = |file: &str, goal: String| {
        let (path, names) = (folder.join(file), actions.replace(" +", ""));
        let text = format!("semiring tropical(1000)\nactions {names}\n{declarations}let e = {program}\n{goal}");
        std::fs::write(&path, text).expect("a writable folder");
        path
    };
    let optimum = measure(WKAT, &[&"optimum", &saved("optimum.wkat", String::new()), &"-e", &"e"]);
    assert_eq!(optimum.output.lines().next(), Some(&*cost.to_string()), "{name} {n} has another optimum");
    let [proved, refuted] =
        [cost, cost + 1].map(|bound| certify(&saved("goal.wkat", format!("goal: e <= ({actions})*@{bound}"))));
    assert_eq!([proved.proving.status, refuted.proving.status], [Some(0), Some(1)], "{name} {n}");
    let memory = [&optimum, &proved.proving, &refuted.proving].map(|it| it.mebibytes).into_iter().fold(0.0, f64::max);
    println!(
        "| {name} | {n} | {:.2} | {:.2} | {:.2} | {} | {memory:.0} |",
        optimum.seconds, proved.proving.seconds, refuted.proving.seconds, proved.steps
    );
}

type Encoder = fn(usize) -> Encoding;

fn main() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let sizes: &[usize] = if std::env::args().any(|it| it == "--bench") { &[48, 100] } else { &[8] };
    let encodings: [(&str, Encoder); 8] = [
        ("ring of triples, `p (q + r) = 0`", |n| ring_of_triples(n, by_sums)),
        ("ring of triples, `p q = 0`", |n| ring_of_triples(n, by_pairs)),
        ("ring of triples, `p <= !q !r`", |n| ring_of_triples(n, by_implications)),
        ("ring of guarded edges", ring_of_guards),
        ("ring with an action for each node", ring_of_actions),
        ("ski rental", |n| ski_rental(n, |_| String::new())),
        ("ski rental, `p (q + r) = 0`", |n| ski_rental(n, by_sums)),
        ("triples on `a x1`, `a x2`, ...", long_triples),
    ];
    println!(
        "| Encoding | Size | Optimum, s | Prove, s | Refute, s | Steps | MiB |\n| --- | --- | --- | --- | --- | --- | --- |"
    );
    for (name, encoding) in encodings {
        sizes.iter().for_each(|&n| row(folder.path(), name, n, encoding(n)));
    }
}
