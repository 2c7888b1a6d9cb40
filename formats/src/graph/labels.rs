//! The labels of nodes: what to show of one, and the number that it may hold.

use crate::quantity::Work;
use crate::vocabulary::WORK_OF_NODE;

/// No more of a label is looked at than this many bytes.
const EXAMINED: usize = 1_024;
/// What parts a label's fields. The lines of one are parted by a plain line break by now.
const BREAKS: [char; 11] = ['\n', '(', ')', '[', ']', '{', '}', '|', ';', ',', '/'];

/// A number in a label.
pub(super) struct Figure {
    pub work: Work,
    /// Whether the label calls it the work, as in `wcet=30`.
    pub is_named: bool,
}

/// A label with its escapes and its HTML resolved, for the node `name`.
pub(super) fn plain(label: &str, name: &str) -> String {
    let label = &label[..label.floor_char_boundary(EXAMINED)];
    let mut text = String::with_capacity(label.len());
    let mut chars = label.chars();
    while let Some(c) = chars.next() {
        match (c, chars.clone().next()) {
            ('\\', Some(escape @ ('n' | 'l' | 'r' | 'N' | '\\'))) => {
                chars.next();
                match escape {
                    'N' if text.len() < EXAMINED => text.push_str(name),
                    '\\' => text.push('\\'),
                    _ => text.push('\n'),
                }
            }
            _ => text.push(c),
        }
    }
    text
}

/// A plain label on one line.
pub(super) fn shown(label: &str) -> String {
    label.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The number in a plain label such as `30`, `blur (30)` or `blur\nwcet=30`. One that only repeats
/// the number in the node's name is none.
pub(super) fn figure(label: &str, name: &str) -> Option<Figure> {
    if !label.contains(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let fields = || label.split(BREAKS).map(str::trim);
    let named = fields().find_map(|field| {
        let (key, value) = field.rsplit_once(['=', ':'])?;
        let key = key.split_whitespace().next_back()?;
        // Real-time scheduling writes C for the worst-case execution time.
        let found = WORK_OF_NODE.find(&[if key == "C" { "wcet" } else { key }]).pop()?;
        let work = found.work(value).ok()?;
        Some(Figure { work, is_named: true })
    });
    let own_number = name.trim_start_matches(|c: char| !c.is_ascii_digit());
    let mut numbers: Vec<_> = (fields().filter_map(|field| {
        let field = field.rsplit_once(": ").filter(|(key, _)| *key == name).map_or(field, |f| f.1);
        Some((field, Work::parse(field).ok()?))
    }))
    .collect();
    if let Some(at) = numbers.iter().rposition(|(field, _)| *field == own_number) {
        numbers.remove(at);
    }
    named.or(numbers.first().map(|&(_, work)| Figure { work, is_named: false }))
}

/// The work in a label that is known to hold it, even if it is the node's own number too.
pub(super) fn work(label: &str, name: &str) -> Option<Work> {
    figure(label, name).or_else(|| figure(label, "")).map(|figure| figure.work)
}
