//! Whether the work follows the cap: the flowcharts of `tests/problems/uncapped/`, under several caps and with none.

mod support;

use std::path::Path;

use support::certify;

/// The text with every `@n` left out.
fn without_weights(text: &str) -> String {
    let mut parts = text.split('@');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |text, part| text + part.trim_start_matches(|c: char| c.is_ascii_digit()))
}

fn over(semiring: &str, text: &str) -> String {
    let rest = text.lines().filter(|line| !line.starts_with("semiring"));
    rest.fold(format!("semiring {semiring}"), |text, line| text + "\n" + line)
}

fn main() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let file = folder.path().join("goal.wkat");
    println!(
        "| States | Semiring | Steps | Steps / those with no weights | Prove, s |\n| --- | --- | --- | --- | --- |"
    );
    for states in [4, 8, 16] {
        let path = format!("tests/problems/uncapped/valid/flowchart_{states}.wkat");
        let text = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).expect("a problem file");
        let mut unweighted = None;
        for semiring in ["bool", "tropical(10)", "tropical(1000)", "tropical(1000000)", "tropical"] {
            let text = if semiring == "bool" { without_weights(&text) } else { text.clone() };
            std::fs::write(&file, over(semiring, &text)).expect("a writable folder");
            let run = certify(&file);
            assert_eq!(run.proving.status, Some(0), "{states} states over {semiring} are not proved");
            let ratio = run.steps as f64 / *unweighted.get_or_insert(run.steps) as f64;
            println!("| {states} | `{semiring}` | {} | {ratio:.2} | {:.3} |", run.steps, run.proving.seconds);
        }
    }
}
