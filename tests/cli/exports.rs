//! The exports of `tests/exports/`, a sample of every semiring family, run through the programs that they are for.
//!
//! A test whose program is not installed passes, and says so. With `WKAT_REQUIRE_TOOLS` set, it fails.

use std::io::Write;
use std::sync::LazyLock;

use super::{Run, Scratch, files_in, repository};

/// A sample goal, and the text of its certificate.
pub(super) struct Sample {
    pub(super) goal: String,
    pub(super) certificate: String,
    pub(super) is_proof: bool,
}

/// Between them, the sample goals have each kind of proof and of refutation.
pub(super) static SAMPLES: LazyLock<Vec<Sample>> = LazyLock::new(|| {
    let scratch = Scratch::new();
    let mut files = files_in(&repository("tests/exports"), "wkat");
    files.push(repository("tests/problems/valid/ski_rental.wkat").display().to_string());
    let arguments = ["prove", "--json", "--out", "out"].into_iter().chain(files.iter().map(String::as_str));
    let run = scratch.wkat(&Vec::from_iter(arguments)).exits(1);
    let answers = run.json();
    assert!(answers.iter().any(|it| it["method"] == "rewriting"));
    assert!(answers.iter().any(|it| it["method"] == "construction" || it["method"] == "mixed"));
    for is_word in [true, false] {
        assert!(
            answers.iter().any(|it| it["verdict"] == "refuted" && it["counterexample"]["word"].is_array() == is_word)
        );
    }
    let columns = run.column("goal").into_iter().zip(run.column("certificate")).zip(run.column("verdict"));
    let sample = |((goal, path), verdict): ((_, String), _)| Sample {
        goal,
        certificate: scratch.read(&path),
        is_proof: verdict == "proved",
    };
    columns.map(sample).collect()
});

pub(super) fn export(scratch: &Scratch, sample: &Sample, format: &[&str]) -> String {
    scratch
        .write("sample.cert", &sample.certificate)
        .wkat(&[&["export", "sample.cert", "--to"], format].concat())
        .exits(0)
        .out
}

pub(super) fn is_installed(program: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    if std::env::split_paths(&path).any(|folder| folder.join(program).is_file()) {
        return true;
    }
    assert!(std::env::var_os("WKAT_REQUIRE_TOOLS").is_none(), "{program} is not installed");
    // The test harness would swallow `eprintln!`.
    let notice = format!("skipped: {program} is not installed, so no export was run through it\n");
    std::io::stderr().write_all(notice.as_bytes()).unwrap();
    false
}

pub(super) fn run(scratch: &Scratch, program: &str, arguments: &[&str]) -> Run {
    Run::of(&mut scratch.command(program, arguments), "")
}

#[test]
fn pdflatex_sets_every_export_within_the_margins() {
    if !is_installed("pdflatex") {
        return;
    }
    let scratch = Scratch::new();
    let listing = export(&scratch, &SAMPLES[0], &["latex", "--axioms"]);
    for document in SAMPLES.iter().map(|it| export(&scratch, it, &["latex"])).chain([listing]) {
        scratch.write("proof.tex", &document);
        // The log need not be UTF-8.
        let mut command = scratch.command("pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "proof.tex"]);
        let output = command.output().unwrap();
        let log = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && !log.contains("Overfull \\hbox"), "{log}\n{document:.3000}");
    }
}

#[test]
fn dot_draws_every_countermodel_with_its_text() {
    if !is_installed("dot") {
        return;
    }
    let scratch = Scratch::new();
    let mut pictures = String::new();
    for sample in SAMPLES.iter().filter(|it| !it.is_proof) {
        scratch.write("model.dot", export(&scratch, sample, &["dot"]));
        pictures += &run(&scratch, "dot", &["-Tsvg", "model.dot"]).exits(0).prints("the left side").out;
    }
    for text in ["größe", "&lt;/script&gt;&lt;b&gt;&amp;amp;", r"50% \\ \&quot;of\&quot;"] {
        assert!(pictures.contains(text), "{text}");
    }
}

/// Opens the lines of each frame, nearest first, and writes down what the frame then shows. It sends the events itself,
/// so that all is done by the time that the page has loaded.
const OPEN_LINES: &str = "<meta charset=utf-8><pre id=seen></pre><script>
onload = () => document.querySelectorAll('iframe').forEach(({ contentWindow, contentDocument: page }) => {
  contentWindow.onerror = (message) => seen.append('script error: ' + message);
  for (let round = 0; round < 10; round++) {
    for (const details of [...page.querySelectorAll('details:not([open])')].slice(0, 12)) {
      details.open = true;
      details.dispatchEvent(new Event('toggle'));
    }
  }
  if (page.documentElement.scrollWidth > page.documentElement.clientWidth) seen.append('too wide: ' + page.title);
  const drawn = page.querySelector('svg rect') ? 'drawn' : '';
  seen.append(`\\npage ${page.title} ${drawn} ${page.body.innerText.replace(/\\s+/g, ' ')}\\n`);
});
</script>";

#[test]
fn chromium_unfolds_every_proof_and_draws_every_model_at_the_width_of_a_phone() {
    if !is_installed("chromium") {
        return;
    }
    let scratch = Scratch::new();
    let mut index = OPEN_LINES.to_owned();
    for sample in &*SAMPLES {
        let page = export(&scratch, sample, &["html"]);
        assert!(!["http:", "https:", "src=", "href=", "@import"].iter().any(|it| page.contains(it)), "{}", sample.goal);
        index +=
            &format!("<iframe width=360 srcdoc=\"{}\"></iframe>", page.replace('&', "&amp;").replace('"', "&quot;"));
    }
    let profile = format!("--user-data-dir={}", scratch.path("profile").display());
    let address = format!("file://{}", scratch.write("index.html", index).path("index.html").display());
    let mut arguments = Vec::from_iter(
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
         --disable-component-update --disable-sync --dump-dom"
            .split_whitespace(),
    );
    // Chromium does not start as root with its sandbox on.
    if run(&scratch, "id", &["-u"]).out.trim() == "0" {
        arguments.push("--no-sandbox");
    }
    let dump = run(&scratch, "chromium", &[&arguments[..], &[&profile, &address]].concat()).exits(0).out;
    let (seen, _) = dump.split_once("</pre>").unwrap();
    for fault in ["script error", "too wide"] {
        assert_eq!(seen.find(fault).map(|at| format!("{:.200}", &seen[at..])), None);
    }
    for sample in &*SAMPLES {
        let page = seen.lines().find(|it| it.starts_with(&format!("page {} ", sample.goal)));
        let expected = if sample.is_proof { &["Axiom (", "overwriting"][..] } else { &[" drawn "] };
        assert!(
            page.is_some_and(|it| expected.iter().any(|words| it.contains(words))),
            "{}: {page:.3000?}",
            sample.goal
        );
    }
    assert!(["\"&lt;/script&gt;&lt;b&gt;&amp;amp;\"", "größe", "шаг", "歩"].iter().all(|text| seen.contains(text)));
}

#[test]
fn an_export_that_does_not_fit_says_so() {
    let scratch = Scratch::new();
    let (proof, refutation) = (scratch.certify("proof", "goal a <= a*"), scratch.certify("model", "goal a* <= a"));
    scratch.wkat(&["export", &proof, "--to", "dot"]).exits(2).complains("this certificate is a proof");
    scratch.wkat(&["export", &refutation, "--to", "coq"]).exits(2).complains("this certificate is a refutation");
}
