//! Diagonal similarities that make a solution easy to read.

mod exact;
mod floats;

pub(crate) use exact::exact;
pub(crate) use floats::{
    balance, largest_off_diagonal, symmetric_forms, with_positive_tree, without_small_entries,
};
use ndarray::Array2;
use pm_core::assignment::Matrix;
use pm_types::Subset;

use crate::field::Field;

/// A spanning forest of the heaviest edges (Prim 1957), in O(n²). An edge of weight 0 is none.
pub(crate) struct Forest {
    /// Each index with its parent, which comes before it.
    nodes: Vec<(usize, Option<usize>)>,
}

impl Forest {
    pub(crate) fn new(n: usize, weight: impl Fn(usize, usize) -> f64) -> Self {
        let mut rest: Vec<(usize, Option<usize>, f64)> = (0..n).rev().map(|i| (i, None, 0.0)).collect();
        let mut nodes = Vec::new();
        while let Some(place) = (0..rest.len()).max_by(|&a, &b| rest[a].2.total_cmp(&rest[b].2)) {
            let (next, parent, _) = rest.remove(place);
            nodes.push((next, parent));
            for (i, parent, heaviest) in &mut rest {
                let weight = weight(next, *i);
                if weight > *heaviest {
                    (*parent, *heaviest) = (Some(next), weight);
                }
            }
        }
        Self { nodes }
    }

    /// Of the entries of `a`, whichever way they point.
    pub(crate) fn of<T: Field>(a: &Array2<T>) -> Self {
        Self::new(a.nrows(), |i, j| a[[i, j]].size() + a[[j, i]].size())
    }

    pub(crate) fn components(&self) -> Vec<Subset> {
        self.nodes
            .chunk_by(|_, (_, parent)| parent.is_some())
            .map(|tree| tree.iter().map(|&(i, _)| i).collect())
            .collect()
    }

    /// Scales d with 1 at each root and d(child) = d(parent)·`ratio(parent, child)`.
    pub(crate) fn scales<T: Field>(&self, ratio: impl Fn(usize, usize) -> Option<T>) -> Option<Vec<T>> {
        let mut scales = vec![T::one(); self.nodes.len()];
        for &(child, parent) in &self.nodes {
            if let Some(parent) = parent {
                scales[child] = ratio(parent, child).filter(|ratio| !ratio.is_zero())? * &scales[parent];
            }
        }
        Some(scales)
    }
}

/// D·A·D⁻¹.
pub(crate) fn similar<T: Field>(a: &Array2<T>, scales: &[T]) -> Array2<T> {
    Array2::from_shape_fn(a.dim(), |(i, j)| match &a[[i, j]] {
        entry if i == j || entry.is_zero() => entry.clone(),
        entry => entry.clone() * &scales[i] / &scales[j],
    })
}

/// The similarity that divides the larger entry on each edge of a forest by `part` of itself.
fn along_forest<T: Field>(a: &Array2<T>, part: impl Fn(&T) -> T) -> Array2<T> {
    let ratio = |i: usize, j: usize| {
        Some(if a[[i, j]].size() >= a[[j, i]].size() {
            part(&a[[i, j]])
        } else {
            T::one() / part(&a[[j, i]])
        })
    };
    Forest::of(a).scales(ratio).map_or_else(|| a.clone(), |scales| similar(a, &scales))
}

/// The sets of indices that no entry joins.
pub(crate) fn blocks(matrix: &Matrix) -> Vec<Subset> {
    match matrix {
        Matrix::Exact(a) => Forest::of(a).components(),
        floats => Forest::of(&floats.to_complex()).components(),
    }
}
