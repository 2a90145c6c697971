//! A heuristic normal form of an integer matrix under permuting and negating rows and columns.
//!
//! The method is colour refinement, as in tests for graph isomorphism. Each line (a row or a column) has a
//! hash, its colour, which is repeatedly updated from the colours of the lines that it crosses. Lines of
//! equal colour form a cell. When refinement stalls, the first member of a cell is given a new colour,
//! without backtracking.
//!
//! Two equivalent matrices may therefore get different forms, which only costs time. Matrices with equal
//! forms are always equivalent, because each form is a rearrangement of its matrix.

/// A hash function, adapted from the finaliser of SplitMix64.
fn mix(value: u64) -> u64 {
    let value = (value ^ (value >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9).wrapping_add(1);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    value ^ (value >> 31)
}

/// The state of the refinement for the rows of a matrix, or for its columns.
#[derive(Default)]
struct Lines {
    /// The entries, one line after another.
    entries: Vec<i32>,
    /// For each entry, its hash in `magnitudes` times its sign.
    signed: Vec<u64>,
    /// For each entry, a hash of its absolute value.
    magnitudes: Vec<u64>,
    colours: Vec<u64>,
    /// The factor by which each line is multiplied: 1 or −1 once it is fixed, and 0 before.
    signs: Vec<i64>,
    /// The lines, sorted by colour.
    order: Vec<usize>,
}

impl Lines {
    fn load(&mut self, count: usize, len: usize, entry: impl Fn(usize, usize) -> i32) {
        self.entries.clear();
        (0..count).for_each(|line| self.entries.extend((0..len).map(|position| entry(line, position))));
        self.magnitudes.clear();
        self.magnitudes.extend(self.entries.iter().map(|entry| mix(entry.unsigned_abs().into()) | 1));
        self.signed.clear();
        self.signed.extend(
            self.entries
                .iter()
                .zip(&self.magnitudes)
                .map(|(entry, magnitude)| magnitude.wrapping_mul(entry.signum() as u64)),
        );
        self.signs.clear();
        self.signs.resize(count, 0);
        self.order.clear();
        self.order.extend(0..count);
        // The first colours come from the absolute inner products of the lines, which negation preserves.
        self.colours.clear();
        self.colours.resize(count, 0);
        for (i, left) in self.entries.chunks_exact(len).enumerate() {
            for (j, right) in self.entries.chunks_exact(len).enumerate().take(i + 1) {
                let product =
                    left.iter().zip(right).fold(0_i32, |sum, (x, y)| sum.wrapping_add(x.wrapping_mul(*y)));
                let hash = mix(u64::from(product.unsigned_abs()) << 1 | u64::from(i == j));
                self.colours[i] = self.colours[i].wrapping_add(hash);
                self.colours[j] = self.colours[j].wrapping_add(hash);
            }
        }
    }

    /// Updates the colour of each line from the lines that it crosses. If a line's hashed sum over the
    /// crossing lines of fixed sign is nonzero, its own sign is fixed to make that sum positive.
    fn refine(&mut self, crossing: &Self) {
        let lines = self
            .magnitudes
            .chunks_exact(crossing.colours.len())
            .zip(self.signed.chunks_exact(crossing.colours.len()));
        for ((colour, sign), (magnitudes, signed)) in self.colours.iter_mut().zip(&mut self.signs).zip(lines)
        {
            let mut total = 0_u64;
            let mut signed_total = 0_u64;
            for ((magnitude, signed), (other, &other_sign)) in
                magnitudes.iter().zip(signed).zip(crossing.colours.iter().zip(&crossing.signs))
            {
                total = total.wrapping_add(magnitude.wrapping_mul(*other));
                signed_total =
                    signed_total.wrapping_add(signed.wrapping_mul(other.wrapping_mul(other_sign as u64)));
            }
            if *sign == 0 {
                *sign = (signed_total as i64).signum();
            }
            *colour = mix(mix(*colour ^ total).wrapping_add(signed_total.wrapping_mul(*sign as u64)));
        }
    }

    /// Sorts the lines by colour, and returns the number of colours plus the number of fixed signs.
    fn sort_and_count(&mut self) -> usize {
        self.order.sort_unstable_by_key(|&line| self.colours[line]);
        self.cells().count() + self.signs.iter().filter(|&&sign| sign != 0).count()
    }

    fn cells(&self) -> impl Iterator<Item = &[usize]> {
        self.order.chunk_by(|&left, &right| self.colours[left] == self.colours[right])
    }

    /// Chooses the cell to split next, and returns its priority (lowest first) and its first line. Small
    /// cells are preferred, and a cell whose sign must be guessed comes last.
    fn next_tie(&self) -> Option<((bool, usize), usize)> {
        let ties = self.cells().map(|cell| ((self.signs[cell[0]] == 0, cell.len()), cell[0]));
        ties.filter(|&(priority, _)| priority != (false, 1)).min_by_key(|&(priority, _)| priority)
    }

    fn fingerprint(&self) -> u64 {
        self.colours.iter().fold(0, |sum, &colour| sum.wrapping_add(mix(colour)))
    }
}

/// Computes normal forms, and reuses its buffers between matrices.
#[derive(Default)]
pub(crate) struct NormalForm {
    sides: [Lines; 2],
    is_transposed: bool,
}

impl NormalForm {
    /// Computes the normal form of a nonempty matrix. A square matrix may also be transposed.
    pub(crate) fn arrange(&mut self, rows: usize, cols: usize, entry: impl Fn(usize, usize) -> i32) {
        let [first, second] = &mut self.sides;
        first.load(rows, cols, entry);
        second.load(cols, rows, |j, i| first.entries[i * cols + j]);
        self.is_transposed = rows == cols && second.fingerprint() < first.fingerprint();
        if self.is_transposed {
            std::mem::swap(first, second);
        }
        let mut known = 0;
        // Each round splits a cell, fixes a sign or breaks a tie, so this bound is reached only if hashes
        // collide. The form is then still a valid rearrangement.
        for round in 0..4 * (rows + cols) as u64 {
            second.refine(first);
            first.refine(second);
            let progress = first.sort_and_count() + second.sort_and_count();
            if progress == 2 * (rows + cols) {
                break;
            }
            if std::mem::replace(&mut known, progress) == progress {
                let (side, line) = match (first.next_tie(), second.next_tie()) {
                    (Some(row), col) if col.is_none_or(|col| row.0 <= col.0) => (&mut *first, row.1),
                    (_, col) => (&mut *second, col.map_or(0, |col| col.1)),
                };
                side.colours[line] = mix(side.colours[line] ^ round ^ u64::MAX);
                side.signs[line] |= 1;
                known = 0;
            }
        }
    }

    /// Whether the rows of the form are columns of the matrix.
    pub(crate) fn is_transposed(&self) -> bool {
        self.is_transposed
    }

    /// The original index of each row of the form, and of each column.
    pub(crate) fn orders(&self) -> [&[usize]; 2] {
        self.sides.each_ref().map(|side| &side.order[..])
    }

    pub(crate) fn entry(&self, i: usize, j: usize) -> i32 {
        let [rows, cols] = &self.sides;
        let (i, j) = (rows.order[i], cols.order[j]);
        rows.entries[i * cols.order.len() + j] * ((rows.signs[i] | 1) * (cols.signs[j] | 1)) as i32
    }
}
