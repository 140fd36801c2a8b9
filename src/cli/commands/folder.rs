//! The folder of `--out`. A certificate is named `FILE.GOAL.cert`, or `GOAL.cert` if there is no file.
//!
//! Both parts keep only letters, digits, `_` and `-`, so no name leads out of the folder. A name that the run has
//! used gets a number, and names that a file system might take for one count as one.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use super::atomic;
use crate::api::Certificate;
use crate::cli::input::shown;

/// The most bytes of each part. File systems allow 255 for the whole name.
const PART_BYTES: usize = 100;

pub struct Folder {
    directory: PathBuf,
    taken: FxHashSet<String>,
    /// How often each name has been asked for, so that the search for a free number does not start afresh.
    uses: FxHashMap<String, usize>,
}

/// Where one certificate goes.
pub struct Destination {
    directory: PathBuf,
    name: String,
}

impl Folder {
    pub fn create(directory: &Path) -> Result<Self, String> {
        std::fs::create_dir_all(directory)
            .map_err(|error| format!("cannot make the folder {} for --out: {error}", shown(directory)))?;
        Ok(Self { directory: directory.to_owned(), taken: FxHashSet::default(), uses: FxHashMap::default() })
    }

    /// A place that this run has not given out before.
    pub fn reserve(&mut self, file: Option<&Path>, goal: &str) -> Destination {
        let stem = file.filter(|&path| path != Path::new("-")).and_then(Path::file_stem);
        let plain = match stem {
            Some(stem) => format!("{}.{}", leading_part(&stem.to_string_lossy()), part(goal)),
            None => leading_part(goal),
        };
        let uses = self.uses.entry(folded(&plain)).or_default();
        loop {
            *uses += 1;
            let name = if *uses == 1 { format!("{plain}.cert") } else { format!("{plain}-{uses}.cert") };
            if self.taken.insert(folded(&name)) {
                return Destination { directory: self.directory.clone(), name };
            }
        }
    }
}

impl Destination {
    /// Writes the certificate, and gives its path.
    pub fn write(&self, certificate: &Certificate) -> Result<PathBuf, String> {
        let path = self.directory.join(&self.name);
        match atomic::write(&self.directory, &path, |file| certificate.write(file)) {
            Ok(()) => Ok(path),
            Err(error) => Err(format!("cannot write {}: {error}", shown(&path))),
        }
    }
}

fn part(text: &str) -> String {
    let kept = text.char_indices().take_while(|&(at, _)| at < PART_BYTES);
    kept.map(|(_, c)| if c.is_alphanumeric() || c == '-' { c } else { '_' }).collect()
}

/// A part that is not taken for a flag, or on Windows for a device.
fn leading_part(text: &str) -> String {
    let part = part(text);
    let lower = part.to_lowercase();
    let is_port = lower.len() == 4 && ["com", "lpt"].contains(&lower.trim_end_matches(|c: char| c.is_ascii_digit()));
    let is_device = is_port || ["con", "prn", "aux", "nul"].contains(&lower.as_str());
    if is_device || part.starts_with('-') { format!("_{part}") } else { part }
}

/// The same for two names that differ only in case or in how their letters are composed.
fn folded(name: &str) -> String {
    String::from_iter(name.nfkd()).to_lowercase().to_uppercase()
}
