//! Where a method for the convex program stands.

/// A point of the interior-point method, or of the ascent.
#[derive(Clone, Debug, Default)]
pub(crate) struct Iterate {
    /// Each node's time.
    pub events: Vec<f64>,
    /// Each arc's length.
    pub lengths: Vec<f64>,
    /// Each arc's multiplier.
    pub flow: Vec<f64>,
    /// Each cut's price.
    pub prices: Vec<f64>,
    /// What the flow proves for the program as it was stated.
    pub bound: f64,
    pub converged: bool,
}
