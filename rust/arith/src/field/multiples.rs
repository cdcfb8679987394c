//! Row operations over a prime below 256, by looking up the multiple of each nibble.
//!
//! They are always inlined, and fast only inside [`Lanes::run`] or `Simd::vectorize`.

use bytemuck::cast;

use crate::runtime::lanes::{Lanes, PARTS, Part, Register};

#[derive(Debug, PartialEq)]
pub struct Multiples {
    pub lanes: Lanes,
    p: u8,
    /// For each factor, its products with the low nibbles, and minus those with the high ones.
    tables: Vec<[Part; 2]>,
}

impl Multiples {
    pub fn new(lanes: Lanes, p: u8) -> Self {
        let modulus = usize::from(p);
        let table = |factor: usize| cast(std::array::from_fn::<u8, 16, _>(|i| (factor * i % modulus) as u8));
        Self {
            lanes,
            p,
            tables: (0..modulus).map(|factor| [table(factor), table(16 * (modulus - factor))]).collect(),
        }
    }

    /// `row += factor * other`.
    #[inline(always)]
    pub fn add_multiple(&self, row: &mut [u64], other: &[u64], factor: u8) {
        let (lanes, len) = (self.lanes, row.len().min(other.len()));
        if self.p < 16 {
            let (p, [table, _]) = (lanes.splat(self.p), self.tables_of(factor));
            self.update(
                &mut row[..len],
                Some(other),
                #[inline(always)]
                |entries, others| {
                    let sums = lanes.add(entries, lanes.look_up(table, others));
                    lanes.min(sums, lanes.sub(sums, p))
                },
            );
        } else {
            let tables = self.tables_of(if factor == 0 { 0 } else { self.p - factor });
            self.update(
                &mut row[..len],
                Some(other),
                #[inline(always)]
                |entries, others| self.difference(entries, self.product(tables, others)),
            );
        }
    }

    /// `row -= other`.
    #[inline(always)]
    pub fn subtract(&self, row: &mut [u64], other: &[u64]) {
        self.update(
            row,
            Some(other),
            #[inline(always)]
            |entries, others| self.difference(entries, others),
        );
    }

    /// `row *= factor`.
    #[inline(always)]
    pub fn scale(&self, row: &mut [u64], factor: u8) {
        let tables = self.tables_of(factor);
        if self.p < 16 {
            self.update(
                row,
                None,
                #[inline(always)]
                |entries, _| self.lanes.look_up(tables[0], entries),
            );
        } else {
            self.update(
                row,
                None,
                #[inline(always)]
                |entries, _| self.product(tables, entries),
            );
        }
    }

    #[inline(always)]
    fn tables_of(&self, factor: u8) -> [Register; 2] {
        let [low, high] = &self.tables[usize::from(factor)];
        [self.lanes.broadcast(low), self.lanes.broadcast(high)]
    }

    #[inline(always)]
    fn product(&self, [low, high]: [Register; 2], entries: Register) -> Register {
        let lanes = self.lanes;
        self.difference(
            lanes.look_up(low, lanes.low_nibbles(entries)),
            lanes.look_up(high, lanes.high_nibbles(entries)),
        )
    }

    #[inline(always)]
    fn difference(&self, a: Register, b: Register) -> Register {
        let lanes = self.lanes;
        lanes.add(lanes.sub(a, b), lanes.and_not(lanes.splat(self.p), lanes.at_least(a, b)))
    }

    /// Replaces the entries of `row` by what `change` makes of them and those of `other`, if there is one.
    #[inline(always)]
    fn update(
        &self,
        row: &mut [u64],
        other: Option<&[u64]>,
        change: impl Fn(Register, Register) -> Register,
    ) {
        let other = other.map(|other| other[..row.len()].as_chunks::<{ 2 * PARTS }>());
        let (blocks, rest) = row.as_chunks_mut::<{ 2 * PARTS }>();
        for (i, block) in blocks.iter_mut().enumerate() {
            *block = cast(change(cast(*block), cast(other.map_or(*block, |other| other.0[i]))));
        }
        if let Some(part) = rest.first_chunk_mut::<2>() {
            let others = other.and_then(|other| other.1.first_chunk()).unwrap_or(part);
            *part =
                cast::<_, [Part; PARTS]>(change(self.lanes.broadcast(part), self.lanes.broadcast(others)))[0];
        }
    }
}
