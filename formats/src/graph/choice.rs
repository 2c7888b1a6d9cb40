//! Chooses among a file's graphs or tables.

use crate::error::{Error, Result};
use crate::words::{listed, quoted, same_key};

const ALL: &str = "all";

/// Something that a flag can choose: by its number, its label, or both as in `PROC:1`.
#[derive(Clone)]
pub(crate) struct Choice {
    pub label: String,
    pub number: String,
}

impl Choice {
    /// For things that have names, and are numbered by their order.
    pub fn numbered<'n>(names: impl IntoIterator<Item = &'n str>) -> Vec<Self> {
        let choice = |(n, name): (usize, &str)| Self { label: name.into(), number: n.to_string() };
        names.into_iter().enumerate().map(choice).collect()
    }

    /// A wish that fits this alone.
    pub fn in_full(&self) -> String {
        match self.label.as_str() {
            "" => self.number.clone(),
            label => format!("{label}:{}", self.number),
        }
    }

    fn has_number(&self, wish: &str) -> bool {
        let label = wish.trim_start_matches('@').strip_suffix(&self.number);
        let is_own =
            |l: &str| !self.label.is_empty() && same_key(l.trim_end_matches(':'), &self.label);
        label.is_some_and(|label| label.is_empty() || is_own(label))
    }
}

/// The positions that `flag` asks for: one, a list with commas, or `all`. Without it, the first.
pub(crate) fn choose(choices: &[Choice], wish: Option<&str>, flag: &str) -> Result<Vec<usize>> {
    let Some(wish) = wish else { return Ok(vec![0]) };
    if let Ok(only) = fitting(choices, wish, flag) {
        return Ok(vec![only]);
    }
    if same_key(wish, ALL) {
        return Ok((0..choices.len()).collect());
    }
    let mut chosen = Vec::new();
    for wish in wish.split(',').map(str::trim) {
        let position = fitting(choices, wish, flag)?;
        if chosen.contains(&position) {
            return Err(Error::new(format!("{flag} names {} twice; keep one", quoted(wish))));
        }
        chosen.push(position);
    }
    Ok(chosen)
}

/// The graph to read, of a file whose graphs have no periods, and a note if it has others.
pub(crate) fn choose_one(
    choices: &[Choice],
    wish: Option<&str>,
) -> Result<(usize, Option<String>)> {
    let position = wish.map_or(Ok(0), |wish| fitting(choices, wish, "--graph"))?;
    let note = (choices.len() > 1).then(|| {
        let (name, count) = (quoted(&choices[position].in_full()), choices.len());
        format!("using graph {name} (of {count}); --graph chooses, by name or from 0")
    });
    Ok((position, note))
}

fn fitting(choices: &[Choice], wish: &str, flag: &str) -> Result<usize> {
    let all = |fits: &dyn Fn(&Choice) -> bool| -> Vec<usize> {
        (0..choices.len()).filter(|&at| fits(&choices[at])).collect()
    };
    let named = all(&|choice| choice.label == wish);
    let found = if named.is_empty() { all(&|choice| choice.has_number(wish)) } else { named };
    let fault = match found[..] {
        [only] => return Ok(only),
        [] => "fits nothing",
        _ => "fits several",
    };
    let choices = listed(choices.iter().map(Choice::in_full));
    Err(Error::new(format!("{flag} {} {fault}; choose from {choices}", quoted(wish))))
}
