//! Turns an edited text back into bytes, as its file was saved.

use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::decode::{DecodeError, Decoded, before_end_mark, decode_as_saved};
use super::{Encoding, decode, with_line_feeds};

#[derive(Copy, Clone, PartialEq, Eq, Debug, thiserror::Error)]
pub enum EncodeError {
    #[error(transparent)]
    Unreadable(#[from] DecodeError),
    #[error("the new text cannot be written in the file's encoding, {0}")]
    Lacks(Encoding),
}

/// The bytes of `edited`, whose lines end in `\n`, with the encoding, the byte-order mark and the
/// line ends of `original`. Characters that are as they were keep their bytes.
pub fn encode_like(original: &[u8], edited: &str) -> Result<Vec<u8>, EncodeError> {
    let Decoded { text, encoding, mark, .. } = decode_as_saved(original)?;
    let bytes = |text: &str| encoding.bytes(text).ok_or(EncodeError::Lacks(encoding));
    let trailer = bytes(&text[before_end_mark(&text).len()..])?;
    let body = original[mark..].strip_suffix(&trailer[..]).ok_or(EncodeError::Lacks(encoding))?;
    let saved = lines(body, &bytes("\r")?, &bytes("\n")?);
    let text = with_line_feeds(before_end_mark(&text));
    let [old, new] = [&text, edited].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let mut result = original[..mark].to_vec();
    for change in capture_diff_slices(Algorithm::Myers, &old, &new) {
        let (tag, was, is) = change.as_tag_tuple();
        if tag == DiffTag::Equal {
            result.extend(saved.get(was).unwrap_or_default().iter().flat_map(|line| line.0));
            continue;
        }
        // New lines get the line end of the nearest original line that has one.
        let nearest = saved.iter().take(was.start + 1).rev().find_map(|line| line.1);
        let encode =
            |text: &[char]| bytes(&String::from_iter(text).replace('\n', nearest.unwrap_or("\n")));
        let lines = old[was.clone()].iter().zip(saved.get(was).unwrap_or_default());
        let kept: Option<Vec<_>> =
            lines.map(|(text, line)| characters(text, line.0, encoding)).collect();
        let (old, kept): (Vec<_>, Vec<_>) = kept.unwrap_or_default().into_iter().flatten().unzip();
        let new: Vec<_> = new[is].iter().flat_map(|line| line.chars()).collect();
        for change in capture_diff_slices(Algorithm::Myers, &old, &new) {
            match change.as_tag_tuple() {
                (DiffTag::Equal, was, _) => result.extend(kept[was].concat()),
                (_, _, is) => result.extend(encode(&new[is])?),
            }
        }
    }
    result.extend(trailer);
    // The edit may change which encoding is guessed, so check that the result reads back the same.
    match decode(&result) {
        Ok(again) if again == edited => Ok(result),
        _ => Err(EncodeError::Lacks(encoding)),
    }
}

/// Each character of a line with the bytes that it was read from. Those are not always the bytes that
/// it would be written as: a stray byte is not, and Shift-JIS has two codes for some characters.
fn characters<'a>(
    text: &str,
    mut bytes: &'a [u8],
    encoding: Encoding,
) -> Option<Vec<(char, &'a [u8])>> {
    let split = |character: char| {
        let text = character.to_string();
        let usual = encoding.bytes(&text).filter(|usual| bytes.starts_with(usual));
        let reads_as_it =
            |&length: &usize| encoding.text(&bytes[..length]).is_some_and(|it| it == text);
        let length = match usual {
            _ if character == '\n' => bytes.len(),
            Some(usual) => usual.len(),
            None => (1..=bytes.len().min(4)).find(reads_as_it)?,
        };
        Some((character, bytes.split_off(..length)?))
    };
    text.chars().map(split).collect()
}

/// The bytes of each line with its end, and which end that is.
fn lines<'a>(bytes: &'a [u8], cr: &[u8], lf: &[u8]) -> Vec<(&'a [u8], Option<&'static str>)> {
    let (mut lines, mut start, mut at) = (Vec::new(), 0, 0);
    while at < bytes.len() {
        let end = match bytes[at..].strip_prefix(cr) {
            Some(after) if after.starts_with(lf) => Some("\r\n"),
            Some(_) => Some("\r"),
            None => bytes[at..].starts_with(lf).then_some("\n"),
        };
        at += lf.len() * end.map_or(1, str::len);
        if end.is_some() || at >= bytes.len() {
            lines.push((&bytes[start..at.min(bytes.len())], end));
            start = at;
        }
    }
    lines
}
