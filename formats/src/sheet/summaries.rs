//! Rows that sum up other rows.

/// A figure may be off by this share and still be the statistic: it is rounded, or a little stale.
const TOLERANCE: f64 = 0.1;

/// What a row's name says that the row is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Summary {
    /// `Total`, `Subtotal` or `Average`, and nothing more. Tasks are hardly ever called that.
    Plain,
    /// A name such as `sum`, `max` or `phase 1 total`, which a task might have too.
    Possible,
}

const PLAIN: &str = "total totals subtotal subtotals grandtotal average averages avg summe gesamt \
    gesamtsumme zwischensumme gesamtergebnis durchschnitt mittelwert totaal totale soustotal \
    moyenne promedio 合計 合计 总计 小計 小计 平均 итого";
const POSSIBLE: &str = "sum mean median min minimum max maximum count all overall";

impl Summary {
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        let is_in = |list: &str, word: &str| list.split(' ').any(|known| known == word);
        let stem = name.split(['(', '[']).next().unwrap_or("");
        if is_in(PLAIN, &stem.replace(|c: char| !c.is_alphanumeric(), "")) {
            return Some(Self::Plain);
        }
        let mut words = name.split(|c: char| !c.is_alphanumeric());
        words.any(|word| is_in(PLAIN, word) || is_in(POSSIBLE, word)).then_some(Self::Possible)
    }

    /// Whether `figure` is the statistic of `values` that a row of this name would give. A row
    /// with no name gives their sum.
    pub fn fits(name: &str, figure: f64, values: &[f64]) -> bool {
        let name = name.to_lowercase();
        let says = |starts: &[&str]| {
            let mut words = name.split(|c: char| !c.is_alphanumeric());
            words.any(|word| starts.iter().any(|start| word.starts_with(start)))
        };
        let (sum, count) = (values.iter().sum::<f64>(), values.len() as f64);
        let statistic = if says(&["median"]) {
            let mut sorted = values.to_vec();
            sorted.sort_by(f64::total_cmp);
            let middle = |at: usize| sorted.get(at / 2).copied().unwrap_or(0.0);
            (middle(sorted.len().saturating_sub(1)) + middle(sorted.len())) / 2.0
        } else if says(&["mean", "av", "durchschnitt", "mittelwert", "moyenne", "promedio"]) {
            sum / count
        } else if says(&["min"]) {
            values.iter().copied().fold(f64::INFINITY, f64::min)
        } else if says(&["max"]) {
            values.iter().copied().fold(0.0, f64::max)
        } else if says(&["count"]) {
            count
        } else {
            sum
        };
        !values.is_empty() && (figure - statistic).abs() <= TOLERANCE * statistic
    }
}
