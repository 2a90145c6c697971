//! The signs of a square matrix in compressed sparse row form, regarded as a digraph in which entry (i,j)
//! is an arc from i to j.

use pm_types::{InputError, Real, Sign, SparseMatrix};

use crate::Error;

/// Marks a missing index. Indices have 32 bits, which halves the memory traffic of a traversal.
pub(crate) const NONE: u32 = u32::MAX;

/// The largest order of a pattern. Twice the order must stay below [`NONE`], and the limit keeps a declared
/// order alone from exhausting the memory. The message of [`Error::TooLarge`] quotes it.
const MAX_ORDER: usize = 100_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Graph {
    /// Row i occupies the positions `starts[i]..starts[i + 1]` of `cols` and `signs`.
    starts: Vec<usize>,
    cols: Vec<u32>,
    signs: Vec<Sign>,
}

impl Graph {
    /// Builds a graph from the nonzero entries, which must be given in row order.
    pub(crate) fn new(n: usize, entries: impl IntoIterator<Item = ([usize; 2], Sign)>) -> Self {
        let mut graph = Self { starts: Vec::with_capacity(n + 1), cols: Vec::new(), signs: Vec::new() };
        entries.into_iter().for_each(|([i, j], sign)| {
            graph.starts.resize(i + 1, graph.cols.len());
            graph.cols.push(j as u32);
            graph.signs.push(sign);
        });
        graph.starts.resize(n + 1, graph.cols.len());
        graph
    }

    pub(crate) fn from_sparse<T: Real>(a: &SparseMatrix<T>) -> Result<Self, Error> {
        let n = a.square_order()?;
        if n > MAX_ORDER {
            return Err(Error::TooLarge { n });
        }
        if let Some(&([row, col], _)) = a.entries().iter().find(|(_, entry)| entry.to_sign().is_none()) {
            return Err(InputError::NotFinite { row, col }.into());
        }
        let signs = a.entries().iter().filter_map(|(position, entry)| {
            Some((*position, entry.to_sign().filter(|&sign| sign != Sign::Zero)?))
        });
        Ok(Self::new(n, signs))
    }

    pub(crate) fn n(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn len(&self) -> usize {
        self.cols.len()
    }

    pub(crate) fn cols(&self, i: usize) -> &[u32] {
        &self.cols[self.starts[i]..self.starts[i + 1]]
    }

    pub(crate) fn row(&self, i: usize) -> impl Iterator<Item = (usize, Sign)> + Clone {
        (self.starts[i]..self.starts[i + 1]).map(|at| (self.cols[at] as usize, self.signs[at]))
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = ([usize; 2], Sign)> {
        (0..self.n()).flat_map(move |i| self.row(i).map(move |(j, sign)| ([i, j], sign)))
    }

    /// The position of entry (i,j) among all stored entries. The columns within each row must be sorted.
    pub(crate) fn position(&self, i: usize, j: usize) -> Option<usize> {
        self.cols(i).binary_search(&(j as u32)).ok().map(|found| self.starts[i] + found)
    }

    pub(crate) fn sign(&self, i: usize, j: usize) -> Sign {
        self.position(i, j).map_or(Sign::Zero, |at| self.signs[at])
    }

    /// Transposes by a counting sort, so that each row of the result is sorted.
    pub(crate) fn transposed(&self) -> Self {
        let mut starts = vec![0; self.starts.len() + 1];
        self.cols.iter().for_each(|&j| starts[j as usize + 2] += 1);
        (1..starts.len()).for_each(|i| starts[i] += starts[i - 1]);
        let mut cols = vec![0; self.len()];
        let mut signs = vec![Sign::Zero; self.len()];
        self.entries().for_each(|([i, j], sign)| {
            cols[starts[j + 1]] = i as u32;
            signs[starts[j + 1]] = sign;
            starts[j + 1] += 1;
        });
        starts.pop();
        Self { starts, cols, signs }
    }

    /// The principal submatrix on `members`, which must be sorted.
    pub(crate) fn induced(&self, members: &[u32]) -> Self {
        let row = |(local, &i): (usize, &u32)| {
            self.row(i as usize)
                .filter_map(move |(j, sign)| Some(([local, members.binary_search(&(j as u32)).ok()?], sign)))
        };
        Self::new(members.len(), members.iter().enumerate().flat_map(row))
    }

    /// Returns the vertices that are reachable from `start` and not yet `seen`, in breadth-first order. It
    /// calls `visit(vertex, parent)` for each of them but `start`.
    pub(crate) fn breadth_first(
        &self,
        start: usize,
        seen: &mut [bool],
        mut visit: impl FnMut(usize, usize),
    ) -> Vec<u32> {
        let mut reached = vec![start as u32];
        let mut next = 0;
        seen[start] = true;
        while let Some(&i) = reached.get(next) {
            for &j in self.cols(i as usize) {
                if !std::mem::replace(&mut seen[j as usize], true) {
                    visit(j as usize, i as usize);
                    reached.push(j);
                }
            }
            next += 1;
        }
        reached
    }

    /// Numbers the strong components so that no arc leads to a higher number, and returns the number of
    /// each vertex (Tarjan 1972, without recursion). An arc to j is treated as an arc to `redirect(j)`, and
    /// is ignored if that is [`NONE`].
    pub(crate) fn strong_components(&self, redirect: impl Fn(u32) -> u32) -> Vec<u32> {
        let n = self.n();
        let mut component = vec![NONE; n];
        let mut low = vec![NONE; n];
        let mut count = 0;
        // The visited vertices that have no component yet.
        let mut stack: Vec<u32> = Vec::new();
        // For each vertex of the search path: the vertex, its next arc, and its position in `stack`.
        let mut path: Vec<(usize, usize, u32)> = Vec::new();
        for root in 0..n {
            let mut entering = (low[root] == NONE).then_some(root);
            loop {
                if let Some(i) = entering.take() {
                    low[i] = stack.len() as u32;
                    path.push((i, self.starts[i], low[i]));
                    stack.push(i as u32);
                }
                let Some(&mut (i, ref mut at, depth)) = path.last_mut() else { break };
                if *at == self.starts[i + 1] {
                    if low[i] == depth {
                        stack.drain(depth as usize..).for_each(|member| component[member as usize] = count);
                        count += 1;
                    }
                    path.pop();
                    continue;
                }
                match redirect(self.cols[*at]) {
                    NONE => *at += 1,
                    j if low[j as usize] == NONE => entering = Some(j as usize),
                    j => {
                        if component[j as usize] == NONE {
                            low[i] = low[i].min(low[j as usize]);
                        }
                        *at += 1;
                    }
                }
            }
        }
        component
    }
}
