//! Permuting and negating the rows and columns of a matrix into a form that its equivalents mostly share.
//!
//! Rows and columns are told apart by hashes of what they meet, and a tie is broken at its first
//! member, with no search. So two equivalent matrices may get different forms, which only costs
//! time. Equal forms are always equivalent, since each is a rearrangement of its matrix.

/// The finaliser of SplitMix64.
fn mix(value: u64) -> u64 {
    let value = (value ^ (value >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9).wrapping_add(1);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    value ^ (value >> 31)
}

/// The rows of a matrix, or its columns.
#[derive(Default)]
struct Side {
    /// Line by line.
    entries: Vec<i32>,
    /// A hash of each entry's size, times its sign.
    signed: Vec<u64>,
    sizes: Vec<u64>,
    colours: Vec<u64>,
    /// 1 or −1 once it is fixed, and 0 before.
    signs: Vec<i64>,
    order: Vec<usize>,
}

impl Side {
    fn load(&mut self, count: usize, len: usize, entry: impl Fn(usize, usize) -> i32) {
        self.entries.clear();
        (0..count).for_each(|line| self.entries.extend((0..len).map(|place| entry(line, place))));
        self.sizes.clear();
        self.sizes.extend(self.entries.iter().map(|entry| mix(entry.unsigned_abs().into()) | 1));
        self.signed.clear();
        self.signed.extend(
            self.entries
                .iter()
                .zip(&self.sizes)
                .map(|(entry, size)| size.wrapping_mul(entry.signum() as u64)),
        );
        self.signs.clear();
        self.signs.resize(count, 0);
        self.order.clear();
        self.order.extend(0..count);
        // The sizes of inner products do not depend on any sign.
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

    /// Recolours each line by the lines that it crosses. One that is not balanced against those with a fixed sign gets its own.
    fn refine(&mut self, across: &Self) {
        let lines =
            self.sizes.chunks_exact(across.colours.len()).zip(self.signed.chunks_exact(across.colours.len()));
        for ((colour, sign), (sizes, signed)) in self.colours.iter_mut().zip(&mut self.signs).zip(lines) {
            let (mut total, mut lean) = (0_u64, 0_u64);
            for ((size, signed), (other, &other_sign)) in
                sizes.iter().zip(signed).zip(across.colours.iter().zip(&across.signs))
            {
                total = total.wrapping_add(size.wrapping_mul(*other));
                lean = lean.wrapping_add(signed.wrapping_mul(other.wrapping_mul(other_sign as u64)));
            }
            if *sign == 0 {
                *sign = (lean as i64).signum();
            }
            *colour = mix(mix(*colour ^ total).wrapping_add(lean.wrapping_mul(*sign as u64)));
        }
    }

    /// Sorts the lines, and counts the colours and the fixed signs.
    fn progress(&mut self) -> usize {
        self.order.sort_unstable_by_key(|&line| self.colours[line]);
        self.cells().count() + self.signs.iter().filter(|&&sign| sign != 0).count()
    }

    fn cells(&self) -> impl Iterator<Item = &[usize]> {
        self.order.chunk_by(|&left, &right| self.colours[left] == self.colours[right])
    }

    /// The tie to break first, by its rank and its first member. A sign is guessed only as a last resort.
    fn tie(&self) -> Option<((bool, usize), usize)> {
        let ties = self.cells().map(|cell| ((self.signs[cell[0]] == 0, cell.len()), cell[0]));
        ties.filter(|&(rank, _)| rank != (false, 1)).min_by_key(|&(rank, _)| rank)
    }

    fn fingerprint(&self) -> u64 {
        self.colours.iter().fold(0, |sum, &colour| sum.wrapping_add(mix(colour)))
    }
}

/// Finds normal forms, and keeps its memory between them.
#[derive(Default)]
pub(crate) struct NormalForm {
    sides: [Side; 2],
    is_transposed: bool,
}

impl NormalForm {
    /// Arranges a matrix that is not empty. A square one may also be transposed.
    pub(crate) fn arrange(&mut self, rows: usize, cols: usize, entry: impl Fn(usize, usize) -> i32) {
        let [first, second] = &mut self.sides;
        first.load(rows, cols, entry);
        second.load(cols, rows, |j, i| first.entries[i * cols + j]);
        self.is_transposed = rows == cols && second.fingerprint() < first.fingerprint();
        if self.is_transposed {
            std::mem::swap(first, second);
        }
        let mut known = 0;
        // Each round splits a cell, fixes a sign or breaks a tie, unless two hashes collide.
        for round in 0..4 * (rows + cols) as u64 {
            second.refine(first);
            first.refine(second);
            let progress = first.progress() + second.progress();
            if progress == 2 * (rows + cols) {
                break;
            }
            if std::mem::replace(&mut known, progress) == progress {
                let (side, line) = match (first.tie(), second.tie()) {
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

    /// Where the rows of the form come from, and its columns.
    pub(crate) fn orders(&self) -> [&[usize]; 2] {
        self.sides.each_ref().map(|side| &side.order[..])
    }

    pub(crate) fn entry(&self, i: usize, j: usize) -> i32 {
        let [rows, cols] = &self.sides;
        let (i, j) = (rows.order[i], cols.order[j]);
        rows.entries[i * cols.order.len() + j] * ((rows.signs[i] | 1) * (cols.signs[j] | 1)) as i32
    }
}
