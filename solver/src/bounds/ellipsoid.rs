//! The ellipsoid method, to maximise a concave function of a few variables from its slopes alone.

/// An ellipsoid, in two dimensions or more, that holds the maximum.
pub(super) struct Ellipsoid {
    pub centre: Vec<f64>,
    shape: Vec<Vec<f64>>,
}

impl Ellipsoid {
    pub fn new(centre: Vec<f64>, radius: f64) -> Self {
        let row =
            |i| (0..centre.len()).map(|j| if i == j { radius * radius } else { 0.0 }).collect();
        Self { shape: (0..centre.len()).map(row).collect(), centre }
    }

    /// Shrinks around the half that `slope` points into, unless there is nothing left to gain.
    pub fn keep_towards(&mut self, slope: &[f64]) -> bool {
        let along = |row: &Vec<f64>| row.iter().zip(slope).map(|(a, b)| a * b).sum::<f64>();
        let towards: Vec<f64> = self.shape.iter().map(along).collect();
        let (n, squared) = (slope.len() as f64, along(&towards));
        if !squared.is_normal() || squared < 0.0 {
            return false;
        }
        for ((centre, row), &own) in self.centre.iter_mut().zip(&mut self.shape).zip(&towards) {
            *centre += own / (squared.sqrt() * (n + 1.0));
            for (entry, other) in row.iter_mut().zip(&towards) {
                *entry = n * n / (n * n - 1.0) * (*entry - 2.0 / (n + 1.0) * own * other / squared);
            }
        }
        true
    }
}
