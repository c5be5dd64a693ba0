//! `opgen fmt`

use super::arguments::Fmt;
use super::files::replace;
use super::{Outcome, Status, Streams, cannot};
use crate::format::format;
use crate::source::{Source, decode, line_end, read_bounded};
use std::path::Path;

pub(super) fn fmt(arguments: &Fmt, streams: &mut Streams) -> Outcome {
    let mut status = Status::Fine;
    for path in &arguments.grammars {
        status = status.max(match one(path, arguments.check, streams) {
            Ok(status) => status,
            Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Status::Faulty,
            Err(error) => {
                streams.warn(&format!("error: {error}\n"));
                Status::Unusable
            }
        });
    }
    Ok(status)
}

fn one(path: &Path, only_check: bool, streams: &mut Streams) -> Outcome {
    let old = read_bounded(path).map_err(cannot("read", path))?;
    let new = match format(Source::new(path, path, old.clone())) {
        Ok(text) => encoded_like(&old, &text),
        Err(run) => return streams.refuse(&run, false),
    };
    if new == old {
        Ok(Status::Fine)
    } else if only_check {
        writeln!(streams.out, "{}: not formatted", path.display()).map(|()| Status::Faulty)
    } else {
        replace(path, &new).map_err(cannot("write", path)).map(|()| Status::Fine)
    }
}

/// `text` with the encoding, byte-order mark and line ends of the file `old`.
fn encoded_like(old: &[u8], text: &str) -> Vec<u8> {
    let text = text.replace('\n', decode(old.into()).map_or("\n", |old| line_end(&old)));
    let marked = format!("\u{feff}{text}");
    match old {
        [0xff, 0xfe, ..] => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [0xfe, 0xff, ..] => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        [0xef, 0xbb, 0xbf, ..] => marked.into(),
        _ => text.into(),
    }
}
