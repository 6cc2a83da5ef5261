//! Bytes of a file to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, WINDOWS_1252};

/// The text of a file as people save it: UTF-8 or UTF-16 where a byte-order mark says so,
/// otherwise UTF-8 if it is valid, and Windows-1252 (which covers Latin-1) if not. In a file that is
/// mostly UTF-8, only the stray bytes are taken as Windows-1252.
///
/// The mark is dropped, and what is malformed after one becomes U+FFFD. No other character
/// changes. It takes linear time, and copies nothing if the bytes are UTF-8.
///
/// ```
/// assert_eq!(cyk_forest::decode(b"caf\xE9"), "café");
/// assert_eq!(cyk_forest::decode(b"caf\xC3\xA9 \xA7"), "café §");
/// assert_eq!(cyk_forest::decode(b"\xFF\xFEo\0k\0"), "ok");
/// ```
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        return encoding.decode_without_bom_handling(&bytes[mark..]).0;
    }
    if let Ok(text) = str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let (mut whole, mut strays) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        whole += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        strays += chunk.invalid().len();
    }
    if whole < strays {
        return WINDOWS_1252.decode_without_bom_handling(bytes).0;
    }
    let mut text = String::with_capacity(bytes.len() + 2 * strays);
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    Cow::Owned(text)
}
