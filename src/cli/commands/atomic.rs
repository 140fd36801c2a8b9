//! Writes a file whole or not at all.
//!
//! The file gets its name only once it is complete. On Linux it has no name at all until then, so not even a kill
//! leaves anything behind. Elsewhere it has a hidden one, which stays only if the process is ended while it writes.

use std::fs::File;
use std::io;
use std::path::Path;

/// Replaces `path`, which lies in `directory`, by what `fill` writes.
pub fn write(directory: &Path, path: &Path, fill: impl Fn(&File) -> io::Result<()>) -> io::Result<()> {
    let mut hidden = tempfile::Builder::new();
    hidden.prefix(".wkat-");

    #[cfg(target_os = "linux")]
    if let Ok(file) = unnamed::create(directory) {
        fill(&file)?;
        if unnamed::link(&file, path).is_ok() {
            return Ok(());
        }
        // A link cannot replace a file, and a rename can.
        if let Ok(linked) = hidden.make_in(directory, |name| unnamed::link(&file, name)) {
            return Ok(linked.persist(path)?);
        }
    }

    let file = hidden.make_in(directory, |name| File::create_new(name))?;
    fill(file.as_file())?;
    file.persist(path)?;
    Ok(())
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    pub fn create(directory: &Path) -> io::Result<File> {
        Ok(open(directory, OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC, Mode::from_raw_mode(0o666))?.into())
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(linkat(CWD, format!("/proc/self/fd/{}", file.as_raw_fd()), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}
