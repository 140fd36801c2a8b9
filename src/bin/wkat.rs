//! The prover.

fn main() {
    wkat::cli::wkat()
}
