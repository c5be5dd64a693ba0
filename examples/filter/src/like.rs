//! SQL's `LIKE`: `%` matches any text, and `_` any one character.

#[derive(PartialEq)]
enum Piece {
    Any,
    One,
    Exactly(char),
}

pub fn like(text: &str, pattern: &str, escape: Option<char>) -> bool {
    let mut rest = pattern.chars();
    let pieces = Vec::from_iter(std::iter::from_fn(|| {
        Some(match rest.next()? {
            c if Some(c) == escape => Piece::Exactly(rest.next().unwrap_or(c)),
            '%' => Piece::Any,
            '_' => Piece::One,
            c => Piece::Exactly(c),
        })
    }));
    let text: Vec<char> = text.chars().collect();
    // Only the last `%` ever needs to take one character more.
    let mut at = 0;
    let mut piece = 0;
    let mut retry = None;
    while at < text.len() {
        match (pieces.get(piece), retry) {
            (Some(Piece::Any), _) => (piece, retry) = (piece + 1, Some((at, piece))),
            (Some(next), _) if *next == Piece::One || *next == Piece::Exactly(text[at]) => {
                (at, piece) = (at + 1, piece + 1)
            }
            (_, Some((from, any))) => {
                (at, piece, retry) = (from + 1, any + 1, Some((from + 1, any)))
            }
            _ => return false,
        }
    }
    pieces[piece..].iter().all(|piece| *piece == Piece::Any)
}
