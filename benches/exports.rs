//! The peak memory of each export, against that of `wkat-check` on the same certificate. Exports run under a cap of 2 GiB.
//!
//! `cargo test --bench exports` runs it small.

mod support;

use support::{CHECK, WKAT, measure};

const FORMATS: [&str; 6] = ["text", "text --axioms", "latex", "html", "coq", "relation-algebra"];

fn main() {
    let size = |full: usize, small: usize| if std::env::args().any(|it| it == "--bench") { full } else { small };
    let (copies, factors) = (size(600, 6), size(200_000, 200));
    let product = Vec::from_iter((0..factors).map(|number| format!("a{}", number % 100))).join(" ");
    let goals = [
        (format!("`a* = (1 + a)^{} (a^{copies})*`", copies - 1), format!("a* = (1 + a)^{} (a^{copies})*", copies - 1)),
        (format!("`x = x`, for a product of {factors} actions"), format!("{product} = {product}")),
    ];
    println!("| Goal | `wkat-check`, MiB | {} |", FORMATS.join(" | "));
    println!("| --- | --- |{}", " --- |".repeat(FORMATS.len()));
    for (name, goal) in goals {
        let folder = tempfile::tempdir().expect("a temporary folder");
        let (problem, certificate) = (folder.path().join("goal.wkat"), folder.path().join("goal.large.cert"));
        std::fs::write(&problem, format!("goal large: {goal}")).expect("a writable folder");
        let mut prove = std::process::Command::new(WKAT);
        prove
            .args(["prove", "--json", "--timeout", "600", "--memory", "4096", "--out"])
            .args([folder.path(), &problem]);
        assert!(prove.output().expect("the program starts").status.success(), "{name} is not proved");
        let checking = measure(CHECK, &[&certificate]);
        assert_eq!(checking.status, Some(0));
        let ratio = |format: &str| {
            let script = format!(r#"ulimit -v 2097152; exec "$0" export "$1" --to {format} > /dev/null"#);
            let export = measure("sh", &[&"-c", &script, &WKAT, &certificate]);
            assert_eq!(export.status, Some(0), "{format}");
            format!("{:.2} times", export.mebibytes / checking.mebibytes)
        };
        println!("| {name} | {:.0} | {} |", checking.mebibytes, FORMATS.map(ratio).join(" | "));
    }
}
