//! The signs of a square matrix, row by row. Entry (i,j) is also an arc from i to j.

use pm_types::{InputError, Real, Sign, SparseMatrix};

use crate::Error;

/// Stands for no index. Indices are kept in 32 bits, which halves the memory that a search walks.
pub(crate) const NONE: u32 = u32::MAX;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Graph {
    starts: Vec<usize>,
    cols: Vec<u32>,
    signs: Vec<Sign>,
}

impl Graph {
    /// From nonzero entries, row by row.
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

    pub(crate) fn of_sparse<T: Real>(a: &SparseMatrix<T>) -> Result<Self, Error> {
        let n = a.square_order()?;
        if n > 100_000_000 {
            return Err(Error::TooLarge { n });
        }
        if let Some(&([row, col], _)) = a.entries().iter().find(|(_, entry)| entry.to_sign().is_none()) {
            return Err(InputError::NotFinite { row, col }.into());
        }
        let signs = a
            .entries()
            .iter()
            .filter_map(|(place, entry)| Some((*place, entry.to_sign().filter(|&sign| sign != Sign::Zero)?)));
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

    /// The place of an entry among all, in a graph whose rows are sorted.
    pub(crate) fn place(&self, i: usize, j: usize) -> Option<usize> {
        self.cols(i).binary_search(&(j as u32)).ok().map(|found| self.starts[i] + found)
    }

    pub(crate) fn sign(&self, i: usize, j: usize) -> Sign {
        self.place(i, j).map_or(Sign::Zero, |at| self.signs[at])
    }

    pub(crate) fn transposed(&self) -> Self {
        let mut starts = vec![0; self.starts.len() + 1];
        self.cols.iter().for_each(|&j| starts[j as usize + 2] += 1);
        (1..starts.len()).for_each(|i| starts[i] += starts[i - 1]);
        let (mut cols, mut signs) = (vec![0; self.len()], vec![Sign::Zero; self.len()]);
        self.entries().for_each(|([i, j], sign)| {
            (cols[starts[j + 1]], signs[starts[j + 1]]) = (i as u32, sign);
            starts[j + 1] += 1;
        });
        starts.pop();
        Self { starts, cols, signs }
    }

    /// The principal submatrix on rising `members`.
    pub(crate) fn induced(&self, members: &[u32]) -> Self {
        let row = |(local, &i): (usize, &u32)| {
            self.row(i as usize)
                .filter_map(move |(j, sign)| Some(([local, members.binary_search(&(j as u32)).ok()?], sign)))
        };
        Self::new(members.len(), members.iter().enumerate().flat_map(row))
    }

    /// The vertices that can be reached from `start` and are not `seen`, breadth first.
    /// `visit` is told each with the vertex it was reached from.
    pub(crate) fn reach(
        &self,
        start: usize,
        seen: &mut [bool],
        mut visit: impl FnMut(usize, usize),
    ) -> Vec<u32> {
        let (mut reached, mut next) = (vec![start as u32], 0);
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

    /// A number for each vertex's strong component, such that no arc leads to a higher one
    /// (Tarjan 1972, with a stack for the recursion). An arc to j leads on to `lead(j)`, if that is not `NONE`.
    pub(crate) fn strong_components(&self, lead: impl Fn(u32) -> u32) -> Vec<u32> {
        let n = self.n();
        let (mut component, mut low, mut count) = (vec![NONE; n], vec![NONE; n], 0);
        let (mut open, mut path): (Vec<u32>, Vec<(usize, usize, u32)>) = (Vec::new(), Vec::new());
        for root in 0..n {
            let mut entering = (low[root] == NONE).then_some(root);
            loop {
                if let Some(i) = entering.take() {
                    low[i] = open.len() as u32;
                    path.push((i, self.starts[i], low[i]));
                    open.push(i as u32);
                }
                let Some(&mut (i, ref mut at, depth)) = path.last_mut() else { break };
                if *at == self.starts[i + 1] {
                    if low[i] == depth {
                        open.drain(depth as usize..).for_each(|member| component[member as usize] = count);
                        count += 1;
                    }
                    path.pop();
                    continue;
                }
                match lead(self.cols[*at]) {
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
