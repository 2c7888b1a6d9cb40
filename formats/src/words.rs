//! Small pieces of messages, and the comparison of keys.

/// The most characters of a user's text that a message repeats.
const QUOTED_CHARS: usize = 80;
/// The most candidates that are searched for a near miss.
const CANDIDATES: usize = 20_000;
/// The most things that a message lists.
const LISTED: usize = 12;

/// A user's text in quotes, cut short, with control characters escaped.
pub(crate) fn quoted(text: &str) -> String {
    let head: String = text.chars().take(QUOTED_CHARS).collect();
    format!("{head:?}{}", if head.len() < text.len() { "..." } else { "" })
}

/// `1 job` or `3 jobs`.
pub(crate) fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// `a, b, c`, or the first few and how many more there are.
pub(crate) fn listed(things: impl IntoIterator<Item = String>) -> String {
    let mut things = things.into_iter();
    let head = things.by_ref().take(LISTED).collect::<Vec<_>>().join(", ");
    match things.count() {
        0 => head,
        more => format!("{head} and {more} more"),
    }
}

/// A task as messages name it.
pub(crate) fn task_label(name: &str, position: usize) -> String {
    if name.is_empty() { format!("task {position}") } else { format!("task {}", quoted(name)) }
}

fn letters(key: &str) -> impl Iterator<Item = char> + '_ {
    key.chars().filter(|c| !matches!(c, '_' | '-' | ' ')).map(|c| c.to_ascii_lowercase())
}

/// Whether two keys differ only in style, as `idle_power`, `idlePower` and `Idle power` do.
pub(crate) fn same_key(a: &str, b: &str) -> bool {
    // Most keys that are compared differ in their first letters.
    let initials = a.bytes().next().zip(b.bytes().next());
    if initials.is_some_and(|(a, b)| {
        a.is_ascii_alphabetic() && b.is_ascii_alphabetic() && !a.eq_ignore_ascii_case(&b)
    }) {
        return false;
    }
    a == b || letters(a).eq(letters(b))
}

/// The candidate that `word` is most likely a slip for.
pub(crate) fn near_miss<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    if word.len() > QUOTED_CHARS {
        return None;
    }
    let word = word.to_lowercase();
    let allowed = (word.chars().count() / 4).min(3);
    (candidates.into_iter().take(CANDIDATES))
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= allowed)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

/// Says that `word` is none of `known`, and which it may have been meant for.
pub(crate) fn unknown(kind: &str, word: &str, known: &[&str]) -> String {
    match near_miss(word, known.iter().copied()) {
        Some(meant) => format!("unknown {kind} {}; did you mean {meant}?", quoted(word)),
        None => format!("unknown {kind} {}; use one of: {}", quoted(word), known.join(", ")),
    }
}

/// The number of the line that holds the byte at `offset`.
pub(crate) fn line_at(text: &[u8], offset: usize) -> usize {
    1 + text.iter().take(offset).filter(|&&byte| byte == b'\n').count()
}

/// The lines that hold more than a `#` comment, trimmed and without it, with their numbers.
pub(crate) fn uncommented(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..)
        .zip(text.lines())
        .map(|(number, line)| (number, line.split('#').next().unwrap_or(line).trim()))
        .filter(|(_, line)| !line.is_empty())
}
