//! Spanning forests of the graph of a matrix.
//!
//! A diagonal similarity D·A·D⁻¹ can give any nonzero value to one entry on each edge of a spanning forest.
//! Those values determine D, up to one factor for each connected component.

use ndarray::Array2;
use pm_types::Subset;

use crate::scalar::SolverScalar;

/// A maximum-weight spanning forest.
pub(crate) struct Forest {
    /// Each vertex with its parent. A parent comes before its children, and each tree is contiguous.
    nodes: Vec<(usize, Option<usize>)>,
}

impl Forest {
    /// Prim's algorithm (Prim 1957), in O(n²) operations. A weight of 0 means that there is no edge.
    pub(crate) fn new(n: usize, weight: impl Fn(usize, usize) -> f64) -> Self {
        // Each vertex outside the forest, with its best neighbour inside and the weight of that edge.
        let mut rest: Vec<(usize, Option<usize>, f64)> = (0..n).rev().map(|i| (i, None, 0.0)).collect();
        let mut nodes = Vec::new();
        while let Some(position) = (0..rest.len()).max_by(|&a, &b| rest[a].2.total_cmp(&rest[b].2)) {
            let (next, parent, _) = rest.remove(position);
            nodes.push((next, parent));
            for (i, parent, heaviest) in &mut rest {
                let weight = weight(next, *i);
                if weight > *heaviest {
                    *parent = Some(next);
                    *heaviest = weight;
                }
            }
        }
        Self { nodes }
    }

    /// The forest for the weights |aᵢⱼ| + |aⱼᵢ|.
    pub(crate) fn of<T: SolverScalar>(a: &Array2<T>) -> Self {
        Self::new(a.nrows(), |i, j| a[[i, j]].magnitude() + a[[j, i]].magnitude())
    }

    /// The vertices of each connected component.
    pub(crate) fn components(&self) -> Vec<Subset> {
        self.nodes
            .chunk_by(|_, (_, parent)| parent.is_some())
            .map(|tree| tree.iter().map(|&(i, _)| i).collect())
            .collect()
    }

    /// The scale factors d with 1 at each root and d(child) = d(parent)·`ratio(parent, child)`, or `None` if
    /// a ratio is missing or zero.
    pub(crate) fn scales<T: SolverScalar>(
        &self,
        ratio: impl Fn(usize, usize) -> Option<T>,
    ) -> Option<Vec<T>> {
        let mut scales = vec![T::one(); self.nodes.len()];
        for &(child, parent) in &self.nodes {
            if let Some(parent) = parent {
                scales[child] = ratio(parent, child).filter(|ratio| !ratio.is_zero())? * &scales[parent];
            }
        }
        Some(scales)
    }
}

/// D·A·D⁻¹, where D has the diagonal `scales`.
pub(crate) fn similar<T: SolverScalar>(a: &Array2<T>, scales: &[T]) -> Array2<T> {
    Array2::from_shape_fn(a.dim(), |(i, j)| match &a[[i, j]] {
        entry if i == j || entry.is_zero() => entry.clone(),
        entry => entry.clone() * &scales[i] / &scales[j],
    })
}

/// The diagonally similar matrix in which the larger entry x on each edge of the forest is x/`divisor(x)`.
pub(crate) fn normalize_on_forest<T: SolverScalar>(a: &Array2<T>, divisor: impl Fn(&T) -> T) -> Array2<T> {
    let ratio = |i: usize, j: usize| {
        let (forward, backward) = (&a[[i, j]], &a[[j, i]]);
        Some(if forward.magnitude() >= backward.magnitude() {
            divisor(forward)
        } else {
            T::one() / divisor(backward)
        })
    };
    Forest::of(a).scales(ratio).map_or_else(|| a.clone(), |scales| similar(a, &scales))
}
