//! The tables of terms and steps: an entry a line, each a keyword and then numbers. One pass, and no allocation.

use super::error::Fault;

/// A cursor on a table. A line ends at LF or CR, and blank lines do not count.
pub struct Entries<'a> {
    text: &'a str,
    /// Where the current entry starts.
    start: usize,
    position: usize,
}

impl<'a> Entries<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, start: 0, position: 0 }
    }

    /// Moves to the next entry, and says whether there is one.
    #[inline]
    pub fn advance(&mut self) -> bool {
        self.skip(|byte| byte.is_ascii_whitespace());
        self.start = self.position;
        self.position < self.text.len()
    }

    /// The next word of the entry, which is empty at its end.
    #[inline]
    pub fn word(&mut self) -> &'a str {
        self.skip_blanks();
        let start = self.position;
        self.skip(|byte| !byte.is_ascii_whitespace());
        &self.text[start..self.position]
    }

    /// The next word of the entry, if it is a number.
    #[inline]
    pub fn optional_number(&mut self) -> Result<Option<u32>, Fault> {
        self.skip_blanks();
        let (start, mut number) = (self.position, 0u32);
        while let Some(digit @ b'0'..=b'9') = self.peek() {
            let longer = u64::from(number) * 10 + u64::from(digit - b'0');
            number = longer.try_into().map_err(|_| Fault::Expected("a number below 2^32"))?;
            self.position += 1;
        }
        Ok((self.position > start).then_some(number))
    }

    #[inline]
    pub fn number(&mut self) -> Result<u32, Fault> {
        match self.optional_number()? {
            Some(number) => Ok(number),
            None => Err(Fault::Expected("a number")),
        }
    }

    /// Passes the next byte of the entry if it is `sign`.
    #[inline]
    pub fn eat(&mut self, sign: u8) -> bool {
        self.skip_blanks();
        let found = self.peek() == Some(sign);
        self.position += usize::from(found);
        found
    }

    #[inline]
    pub fn end(&mut self) -> Result<(), Fault> {
        self.skip_blanks();
        if matches!(self.peek(), None | Some(b'\n' | b'\r')) { Ok(()) } else { Err(Fault::Expected("the line to end")) }
    }

    /// The current entry for a message, as number `number` of its table.
    pub fn place(&self, what: &str, number: usize) -> String {
        format!("{what} {number} (`{}`)", String::from_iter(self.line().chars().take(60)))
    }

    fn line(&self) -> &'a str {
        self.text[self.start..].split(['\n', '\r']).next().unwrap_or_default()
    }

    #[inline]
    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.position).copied()
    }

    #[inline]
    fn skip_blanks(&mut self) {
        self.skip(|byte| byte == b' ' || byte == b'\t');
    }

    #[inline]
    fn skip(&mut self, passes: impl Fn(u8) -> bool) {
        while self.peek().is_some_and(&passes) {
            self.position += 1;
        }
    }
}
