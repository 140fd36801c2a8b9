//! The checker of certificates.

fn main() {
    wkat::cli::wkat_check()
}
