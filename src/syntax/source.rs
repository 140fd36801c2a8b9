//! The one place where bytes become text: encodings, line ends and the limit on size.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::{Arc, OnceLock};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{InputError, Place};
use super::limits::MAX_FILE_MIB;

/// The text of a file or a flag, with `\n` for every line end, and the name by which errors refer to it.
#[derive(Clone, Debug)]
pub struct Source {
    origin: Arc<str>,
    /// What the path of a table is relative to.
    folder: Arc<Path>,
    text: Arc<String>,
    /// The offset of each line, found when the first message needs one.
    line_starts: Arc<OnceLock<Vec<usize>>>,
    /// The file was not valid UTF-8, so its encoding is a guess.
    is_legacy: bool,
}

impl Source {
    /// Reads a file, or standard input for `-`, in UTF-8, UTF-16 or Windows-1252.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = path.as_ref();
        if path == Path::new("-") { Self::decode("<stdin>", read_bounded(io::stdin(), 0)) } else { Self::open(path) }
    }

    pub fn from_text(text: &str) -> Self {
        Self::named("<input>", text)
    }

    pub fn named(origin: &str, text: &str) -> Self {
        Self::new(origin, text.to_owned())
    }

    pub(super) fn open(path: &Path) -> Result<Self, InputError> {
        let bytes = File::open(path).and_then(|file| read_bounded(&file, file.metadata()?.len()));
        let source = Self::decode(&path.to_string_lossy(), bytes)?;
        Ok(Self { folder: path.parent().unwrap_or(Path::new("")).into(), ..source })
    }

    pub(crate) fn decode(origin: &str, bytes: io::Result<Vec<u8>>) -> Result<Self, InputError> {
        let unreadable = |why: &str| InputError::new(format!("cannot read {origin}: {why}"));
        let bytes = bytes.map_err(|why| unreadable(&why.to_string()))?;
        let (text, is_legacy) = text_of(bytes).map_err(|why| unreadable(why).help("save it as plain text in UTF-8"))?;
        Ok(Self { is_legacy, ..Self::new(origin, text) })
    }

    fn new(origin: &str, mut text: String) -> Self {
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        let (origin, folder) = (origin.into(), Path::new("").into());
        Self { origin, folder, text: Arc::new(text), line_starts: Arc::default(), is_legacy: false }
    }

    pub(super) fn origin(&self) -> &str {
        &self.origin
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn is_legacy(&self) -> bool {
        self.is_legacy
    }

    /// The number, from 1, of the line that holds `offset`, and where that line starts.
    pub(super) fn line_at(&self, offset: usize) -> (usize, usize) {
        let later = || self.text.match_indices('\n').map(|(end, _)| end + 1);
        let starts = self.line_starts.get_or_init(|| [0].into_iter().chain(later()).collect());
        let line = starts.partition_point(|&start| start <= offset);
        (line, starts[line - 1])
    }

    pub(super) fn place(&self, start: usize, end: usize) -> Place<'_> {
        Place { source: self, start, end }
    }
}

fn read_bounded(input: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let limit = MAX_FILE_MIB << 20;
    let mut bytes = Vec::new();
    if expected <= limit {
        bytes.reserve(expected as usize + 1);
        if input.take(limit + 1).read_to_end(&mut bytes)? as u64 <= limit {
            return Ok(bytes);
        }
    }
    Err(io::Error::other(format!("it is larger than the limit of {MAX_FILE_MIB} MiB")))
}

/// The text, and whether some of it was read as Windows-1252.
fn text_of(bytes: Vec<u8>) -> Result<(String, bool), &'static str> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err("it is in UTF-32");
    }
    let (text, is_legacy) = match utf16_order(&bytes) {
        Some(order) => {
            let text = order.decode_without_bom_handling_and_without_replacement(&bytes);
            (text.ok_or("it is not text, or it is UTF-16 that is damaged or cut short")?.into_owned(), false)
        }
        None => String::from_utf8(bytes).map_or_else(|error| (mixed_text(error.as_bytes()), true), |it| (it, false)),
    };
    if text.contains('\0') { Err("it is not text: it holds a zero byte") } else { Ok((text, is_legacy)) }
}

/// Without a byte-order mark, UTF-16 shows in its first character, which every format here takes from ASCII.
fn utf16_order(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xff, 0xfe, ..] | [1..0x80, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..0x80, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Line by line, so that a line pasted in from an older file does not garble the UTF-8 around it.
fn mixed_text(bytes: &[u8]) -> String {
    let lines = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    let legacy = |line| WINDOWS_1252.decode_without_bom_handling(line).0;
    lines.map(|line| str::from_utf8(line).map_or_else(|_| legacy(line), Into::into)).collect()
}
