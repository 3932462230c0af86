//! Linear least squares, for a few columns.

/// The coefficients with which `columns` add up closest to `target`, if they are independent.
///
/// This is modified Gram–Schmidt. The normal equations would lose the digits that tell an exact fit.
pub(super) fn solve(mut columns: Vec<Vec<f64>>, mut target: Vec<f64>) -> Option<Vec<f64>> {
    let lengths: Vec<_> = columns.iter().map(|column| dot(column, column).sqrt()).collect();
    // Row i of the triangular system: the diagonal, the entries right of it, and the right-hand side.
    let mut rows = Vec::new();
    for (index, original_length) in lengths.into_iter().enumerate() {
        let (column, later) = columns[index..].split_first_mut()?;
        let length = dot(column, column).sqrt();
        if !length.is_finite() || length <= 1e-12 * original_length {
            return None;
        }
        column.iter_mut().for_each(|entry| *entry /= length);
        let entries: Vec<_> = later.iter_mut().map(|other| remove_component(other, column)).collect();
        rows.push((length, entries, remove_component(&mut target, column)));
    }
    let mut coefficients = Vec::new();
    for (diagonal, entries, right) in rows.into_iter().rev() {
        coefficients.insert(0, (right - dot(&entries, &coefficients)) / diagonal);
    }
    Some(coefficients)
}

pub(super) fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

/// Takes from `vector` its part along `unit`, and gives the length of that part.
fn remove_component(vector: &mut [f64], unit: &[f64]) -> f64 {
    let length = dot(vector, unit);
    vector.iter_mut().zip(unit).for_each(|(entry, direction)| *entry -= length * direction);
    length
}
