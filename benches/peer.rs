//! wkat against rust-gkat on that tool's benchmark: a process a file, on one thread, side by side.
//!
//! `WKAT_PEER` is the peer's binary, and `WKAT_GKAT` the folder that holds a folder of files for each family.

mod support;

use std::path::{Path, PathBuf};

use support::{WKAT, certify, measure};

fn entries(folder: &Path) -> Vec<PathBuf> {
    let listing = folder.read_dir().unwrap_or_else(|why| panic!("cannot list {}: {why}", folder.display()));
    let mut paths: Vec<PathBuf> = listing.map(|entry| entry.expect("a readable entry").path()).collect();
    paths.sort_by_key(|path| (path.as_os_str().len(), path.clone()));
    paths
}

fn main() {
    let (Some(peer), Some(data)) = (std::env::var_os("WKAT_PEER"), std::env::var_os("WKAT_GKAT")) else {
        return println!("skipped: set WKAT_PEER to the binary of rust-gkat and WKAT_GKAT to its benchmark folder");
    };
    println!(
        "| Family | Files | Peer, s | `decide` / peer | `prove --out` / peer | check / prove | MiB: decide, prove, check |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for family in entries(Path::new(&data)).into_iter().filter(|path| path.is_dir()) {
        let (files, mut seconds, mut mebibytes) = (entries(&family), [0.0; 4], [0.0f64; 4]);
        for file in &files {
            let is_equivalent = std::fs::read_to_string(file).expect("a text file").contains("(equiv 1)");
            let theirs = measure(&peer, &[&"-k", &"k1", &"-s", &"sat", file]);
            let (deciding, certified) = (measure(WKAT, &[&"decide", file, &"--jobs", &"1"]), certify(file));
            assert_eq!(theirs.status, Some(0), "the peer fails on {}", file.display());
            for ours in [&deciding, &certified.proving] {
                assert_eq!(ours.status, Some(i32::from(!is_equivalent)), "{} has another label", file.display());
            }
            for (column, run) in [theirs, deciding, certified.proving, certified.checking].iter().enumerate() {
                seconds[column] += run.seconds;
                mebibytes[column] = mebibytes[column].max(run.mebibytes);
            }
        }
        let ([peer, decide, prove, check], [_, to_decide, to_prove, to_check]) = (seconds, mebibytes);
        println!(
            "| {} | {} | {peer:.2} | {:.2} | {:.2} | {:.2} | {to_decide:.0}, {to_prove:.0}, {to_check:.0} |",
            family.file_name().unwrap_or_default().display(),
            files.len(),
            decide / peer,
            prove / peer,
            check / prove,
        );
    }
}
