//! Cuts a name to the room that it has, and keeps the part that tells it from the other names.

use crate::text::{head, tail};
use unicode_width::UnicodeWidthStr;

/// What parts the levels of a name such as `PIPELINE.ALIGN.BWA_MEM`.
const SEPARATORS: [char; 3] = ['.', '/', ':'];
/// A last level that is shorter than this is more likely a number or an extension than a name.
const SHORTEST_LEAF: usize = 5;
/// A cut name is compared with no more others than this.
const MOST_RIVALS: usize = 2000;
/// No more ways to cut a name are tried than this.
const MOST_CUTS: usize = 100;
const CUT: &str = "…";

/// The names that stand in one picture.
pub struct Rivals(Vec<String>);

/// A name that fits its room.
pub struct Abbreviation {
    pub text: String,
    /// Whether it could not be taken for any other of the names.
    pub is_unique: bool,
}

/// One way to cut a name: what is kept of its start, its middle and its end.
#[derive(Default)]
struct Kept<'a> {
    start: &'a str,
    middle: &'a str,
    end: &'a str,
    text: String,
}

impl Kept<'_> {
    fn fits(&self, name: &str) -> bool {
        name.starts_with(self.start) && name.ends_with(self.end) && name.contains(self.middle)
    }
}

impl Rivals {
    /// The most prominent come first.
    pub fn new(names: impl Iterator<Item = String>) -> Self {
        let mut names: Vec<_> = names.take(MOST_RIVALS).collect();
        names.sort_unstable();
        names.dedup();
        Self(names)
    }

    /// The most legible cut among those that the fewest other names would fit.
    pub fn fit(&self, name: &str, columns: usize) -> Abbreviation {
        if name.width() <= columns {
            return Abbreviation { text: name.to_owned(), is_unique: true };
        }
        let mut best = (usize::MAX, String::new());
        for kept in cuts(name, columns) {
            let others = self.0.iter().filter(|other| *other != name && kept.fits(other));
            let others = others.take(best.0).count();
            if others < best.0 {
                best = (others, kept.text);
            }
            if others == 0 {
                break;
            }
        }
        Abbreviation { text: best.1, is_unique: best.0 == 0 }
    }
}

/// The ways to cut a name that is too long, the most legible first.
fn cuts(name: &str, columns: usize) -> Vec<Kept<'_>> {
    let after = |marks: fn(char) -> bool| {
        let found = name.char_indices().filter(move |&(_, c)| marks(c));
        found.map(|(at, c)| &name[at + c.len_utf8()..]).filter(|rest| !rest.is_empty())
    };
    let levels = || after(|c| SEPARATORS.contains(&c)).filter(|rest| rest.width() >= SHORTEST_LEAF);
    let leaf = levels().next_back().unwrap_or(name);
    let room = columns.saturating_sub(CUT.width());

    let whole_levels = levels().find(|rest| rest.width() <= columns);
    let mut cuts = Vec::from_iter(whole_levels.map(|end| Kept {
        end,
        text: end.to_owned(),
        ..Kept::default()
    }));
    let mut from_start = |whole: &'_ str, end_columns: usize| {
        let whole = &name[name.len() - whole.len()..];
        let (kept, end) = (head(whole, room - end_columns), tail(whole, end_columns));
        let (start, middle) = if whole.len() == name.len() { (kept, "") } else { ("", kept) };
        cuts.push(Kept { start, middle, end, text: format!("{kept}{CUT}{end}") });
    };
    if leaf.width() > columns {
        let last_word = after(|c| !c.is_alphanumeric()).next_back().map_or(0, str::width);
        from_start(leaf, 0);
        from_start(leaf, last_word.min(room / 2));
        from_start(leaf, room / 2);
    }
    from_start(name, room / 2);
    let end = tail(name, room);
    cuts.push(Kept { end, text: format!("{CUT}{end}"), ..Kept::default() });
    // Last, a part from the middle: from the start of a word if that will do, or from anywhere.
    let rests = after(|c| !c.is_alphanumeric()).rev().chain(after(char::is_alphanumeric));
    for rest in rests.take(MOST_CUTS) {
        let middle = head(rest, room.saturating_sub(CUT.width()));
        if middle.len() < rest.len() && middle.width() > 0 {
            cuts.push(Kept { middle, text: format!("{CUT}{middle}{CUT}"), ..Kept::default() });
        }
    }
    cuts
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cut<const N: usize>(names: [&str; N], columns: usize) -> [String; N] {
        let rivals = Rivals::new(names.iter().map(|name| name.to_string()));
        names.map(|name| rivals.fit(name, columns).text)
    }

    #[test]
    fn a_name_with_levels_keeps_its_last() {
        let names = ["STUDY.PREPARE.INDEX_GENOME_3", "STUDY.ALIGN.MARK_DUPLICATES_12"];
        assert_eq!(cut(names, 18), ["INDEX_GENOME_3", "MARK_DUPLICATES_12"]);
        assert_eq!(cut(names, 9), ["INDEX_GE…", "MARK_DUP…"]);
    }

    #[test]
    fn the_part_that_differs_is_kept_wherever_it_is() {
        assert_eq!(cut(["load_the_picture", "save_the_picture"], 8), ["load_th…", "save_th…"]);
        assert_eq!(cut(["align_sample_17", "align_sample_18"], 8), ["align…17", "align…18"]);
        let middles = cut(["filter_chr7_pass_one", "filter_chr9_pass_one"], 8);
        assert_eq!(middles, ["…chr7_p…", "…chr9_p…"]);
        let both = cut(["left_of_the_row_1", "left_of_the_row_2", "right_of_the_row_1"], 8);
        assert_eq!(both, ["left_o…1", "left_o…2", "right_o…"]);
    }

    #[test]
    fn no_cut_is_wider_than_its_room() {
        let names = [
            "漢字の名前.とても長い名前",
            "a.b.c.d.e.f.g.h",
            "é\u{301}é\u{301}é\u{301}xyz_",
            "……………",
        ];
        for columns in 1..30 {
            for text in cut(names, columns) {
                assert!(text.width() <= columns, "{text} in {columns}");
            }
        }
    }
}
