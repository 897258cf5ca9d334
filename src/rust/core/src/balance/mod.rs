//! Choosing one of several candidates for each person, so that some sums over all their rows are near 0.
//!
//! A term is the sum of the outer products of two vectors that each row has, such as its covariates and its
//! residuals. The energy is the sum of the squares of all terms. It is lowered by simulated annealing
//! (Kirkpatrick and others, 1983), with a Gibbs step for each person in turn. All arithmetic is that of the net,
//! so the choice is the same on any processor and any threads.

use std::ops::Range;

use pulp::Arch;
use rayon::prelude::*;

use crate::engine::net::lanes::{add_scaled, each, load, sum, vectorised, LANES};
use crate::engine::net::product::{add_product, Left, TILE_ROWS};
use crate::error::ensure;
use crate::random::Stream;
use crate::{Result, Work};

/// The rows that a thread projects at a time.
const CHUNK_ROWS: usize = 16 * TILE_ROWS;

/// The passes over all people. The temperature falls by a constant factor, and is 0 in the last few.
const SWEEPS: usize = 40;
const COLD_SWEEPS: usize = 4;

/// The first and the last temperature above 0, as shares of a candidate's mean energy.
const TEMPERATURES: [f64; 2] = [0.5, 0.05];

/// The square of the size of [`oddities`], as a share of a candidate's mean energy. The logs of the chosen
/// energies then fall short by about 10 in all, and a few statistics are not overruled.
const ODDITY_SHARE: f64 = 0.05;

/// A matrix as R has it, column after column.
#[derive(Debug, Clone, Copy)]
pub struct Matrix<'a> {
    values: &'a [f64],
    rows: usize,
    columns: usize,
}

impl<'a> Matrix<'a> {
    pub fn new(values: &'a [f64], rows: usize, columns: usize) -> Result<Self> {
        let sound = columns > 0
            && rows.checked_mul(columns) == Some(values.len())
            && values.iter().all(|&value| (value as f32).is_finite());
        ensure(sound, "a matrix of statistics is malformed")?;
        Ok(Self {
            values,
            rows,
            columns,
        })
    }

    fn at(&self, row: usize, column: usize) -> f32 {
        self.values[column * self.rows + row] as f32
    }

    /// Row after row, each filled with 0 to whole blocks.
    fn padded(&self) -> Vec<f32> {
        let stride = self.columns.next_multiple_of(LANES);
        let cell = |i: usize| (i % stride < self.columns).then(|| self.at(i / stride, i % stride));
        let cells = 0..self.rows * stride;
        cells.map(|i| cell(i).unwrap_or(0.0)).collect()
    }
}

/// One side of a term: its vectors are the rows of `values * map`.
#[derive(Debug, Clone, Copy)]
pub struct Side<'a> {
    pub values: Matrix<'a>,
    pub map: Matrix<'a>,
}

#[derive(Debug, Clone, Copy)]
pub struct Term<'a> {
    pub left: Side<'a>,
    pub right: Side<'a>,
    /// The sum over the people who were chosen earlier.
    pub start: Matrix<'a>,
}

/// The vectors of a side, in the order of the candidates.
#[derive(Debug)]
struct Vectors {
    values: Vec<f32>,
    length: usize,
    stride: usize,
}

impl Vectors {
    fn new(side: &Side<'_>, order: &[usize], level: Arch, work: &Work) -> Result<Self> {
        let (inputs, length) = (side.values.columns, side.map.columns);
        let sound = side.values.rows == order.len() && side.map.rows == inputs;
        ensure(sound, "the statistics do not match the candidates")?;
        let (map, stride) = (side.map.padded(), length.next_multiple_of(LANES));
        let mut values = Vec::new();
        let size = order.len().next_multiple_of(CHUNK_ROWS) * stride;
        values.try_reserve_exact(size)?;
        values.resize(size, 0.0);
        let chunks = values.par_chunks_mut(CHUNK_ROWS * stride);
        chunks
            .zip(order.par_chunks(CHUNK_ROWS))
            .try_for_each(|(out, rows)| {
                let mut own = vec![0.0; CHUNK_ROWS * inputs];
                for column in 0..inputs {
                    for (place, &row) in rows.iter().enumerate() {
                        own[place * inputs + column] = side.values.at(row, column);
                    }
                }
                add_product(level, out, Left::new(&own, inputs), &map, stride);
                work.check()
            })?;
        Ok(Self {
            values,
            length,
            stride,
        })
    }

    #[inline(always)]
    fn row(&self, row: usize) -> &[f32] {
        &self.values[row * self.stride..][..self.stride]
    }
}

#[inline(always)]
fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut totals = [0.0; LANES];
    for at in (0..a.len()).step_by(LANES) {
        let (a, b) = (load(a, at), load(b, at));
        totals = each(|i| a[i].mul_add(b[i], totals[i]));
    }
    sum(totals)
}

/// A term during the search.
#[derive(Debug)]
struct Running {
    left: Vectors,
    right: Vectors,
    total: Vec<f32>,
    /// The left vector of the row `multiplied` times the total. A person's candidates mostly share that vector.
    product: Vec<f32>,
    multiplied: Option<usize>,
}

impl Running {
    fn new(term: &Term<'_>, order: &[usize], level: Arch, work: &Work) -> Result<Self> {
        let left = Vectors::new(&term.left, order, level, work)?;
        let right = Vectors::new(&term.right, order, level, work)?;
        let sound = (term.start.rows, term.start.columns) == (left.length, right.length);
        ensure(sound, "the earlier sums do not match the statistics")?;
        Ok(Self {
            total: term.start.padded(),
            product: vec![0.0; right.stride],
            multiplied: None,
            left,
            right,
        })
    }

    /// The sum of squares of what these `rows` add.
    #[inline(always)]
    fn energy(&self, rows: Range<usize>) -> f32 {
        let mut energy = 0.0;
        for a in rows.clone() {
            for b in rows.start..=a {
                let lefts = dot(self.left.row(a), self.left.row(b));
                let both = lefts * dot(self.right.row(a), self.right.row(b));
                energy += if a == b { both } else { 2.0 * both };
            }
        }
        energy
    }

    #[inline(always)]
    fn add(&mut self, rows: Range<usize>, sign: f32) {
        self.multiplied = None;
        for row in rows {
            let totals = self.total.chunks_mut(self.right.stride);
            for (total, &left) in totals.zip(self.left.row(row)) {
                add_scaled(total, sign * left, self.right.row(row));
            }
        }
    }

    /// The inner product of the total and what these `rows` add.
    #[inline(always)]
    fn alignment(&mut self, rows: Range<usize>, level: Arch) -> f32 {
        let mut alignment = 0.0;
        for row in rows {
            let vector = self.left.row(row);
            if (self.multiplied).is_none_or(|other| self.left.row(other) != vector) {
                let (left, columns) = (Left::new(vector, vector.len()), self.right.stride);
                self.product.fill(0.0);
                add_product(level, &mut self.product, left, &self.total, columns);
                self.multiplied = Some(row);
            }
            alignment += dot(&self.product, self.right.row(row));
        }
        alignment
    }
}

/// Who the rows belong to. Person `p` has the `slots` from `p * candidates` on, one for each candidate.
#[derive(Debug, Clone, Copy)]
pub struct Pool<'a> {
    pub slots: &'a [i32],
    pub people: usize,
    pub candidates: usize,
}

impl Pool<'_> {
    /// The rows in the order of their slots, and where in that order each slot's are.
    fn sorted(&self) -> Result<(Vec<usize>, Vec<Range<usize>>)> {
        let count = self.people.saturating_mul(self.candidates);
        let known = |&slot: &i32| usize::try_from(slot).is_ok_and(|slot| slot < count);
        let sound = self.candidates > 0 && count <= self.slots.len();
        ensure(
            sound && self.slots.iter().all(known),
            "the candidates are malformed",
        )?;
        let mut order: Vec<usize> = (0..self.slots.len()).collect();
        order.sort_by_key(|&row| self.slots[row]);
        let start = |slot| order.partition_point(|&row| (self.slots[row] as usize) < slot);
        let ranges = (0..count).map(|slot| start(slot)..start(slot + 1));
        let ranges = ranges.collect();
        Ok((order, ranges))
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

/// A candidate that adds little to the sums is easier to fit in, so the search would favour ordinary sequences
/// and small households. One more sum prevents that: the log of each candidate's energy, less the mean of its
/// person's.
fn oddities(energies: &[f64], candidates: usize) -> Vec<f64> {
    let size = (ODDITY_SHARE * mean(energies).max(0.0)).sqrt();
    let centred = |own: &[f64]| {
        let logs: Vec<f64> = own
            .iter()
            .map(|&energy| libm::log1p(energy.max(0.0)))
            .collect();
        let usual = mean(&logs);
        logs.into_iter().map(move |log| size * (log - usual))
    };
    energies.chunks(candidates).flat_map(centred).collect()
}

fn temperature(sweep: usize) -> f64 {
    let [first, last] = TEMPERATURES;
    let warm = SWEEPS - COLD_SWEEPS;
    let share = sweep as f64 / (warm - 1) as f64;
    f64::from(sweep < warm) * first * libm::pow(last / first, share)
}

/// For each person, the candidate that is chosen, from 0.
pub fn choose(
    terms: &[Term<'_>],
    pool: Pool<'_>,
    seed: u64,
    level: Arch,
    work: &Work,
) -> Result<Vec<usize>> {
    let (order, rows) = pool.sorted()?;
    work.expect(SWEEPS);
    let running = |term| Running::new(term, &order, level, work);
    let mut terms = terms.iter().map(running).collect::<Result<Vec<_>>>()?;
    let energy = |rows: &Range<usize>| {
        let of_term = |term: &Running| {
            vectorised(
                level,
                #[inline(always)]
                || term.energy(rows.clone()),
            )
        };
        work.check()?;
        Ok(f64::from(terms.iter().map(of_term).sum::<f32>()))
    };
    let energies = rows.par_iter().map(energy).collect::<Result<Vec<f64>>>()?;
    let usual = mean(&energies);
    let oddities = oddities(&energies, pool.candidates);
    let mut oddity: f64 = oddities.iter().step_by(pool.candidates).sum();
    let mut chosen = vec![0; pool.people];
    let mut stream = Stream::new(seed, 0);
    let add = |terms: &mut [Running], slot: usize, sign: f32| {
        for term in terms {
            vectorised(
                level,
                #[inline(always)]
                || term.add(rows[slot].clone(), sign),
            );
        }
    };
    for person in 0..pool.people {
        add(&mut terms, person * pool.candidates, 1.0);
    }
    for sweep in 0..SWEEPS {
        let heat = usual * temperature(sweep);
        for (person, own) in chosen.iter_mut().enumerate() {
            work.check()?;
            let first = person * pool.candidates;
            add(&mut terms, first + *own, -1.0);
            oddity -= oddities[first + *own];
            // The least of the energies, each less some Gumbel noise, is a draw from Boltzmann's distribution.
            let mut cost = |slot: usize| {
                let of_term = |term: &mut Running| {
                    vectorised(
                        level,
                        #[inline(always)]
                        || term.alignment(rows[slot].clone(), level),
                    )
                };
                let alignment: f32 = terms.iter_mut().map(of_term).sum();
                let noise = libm::log(stream.exponential().max(f64::MIN_POSITIVE));
                2.0 * f64::from(alignment)
                    + energies[slot]
                    + (oddity + oddities[slot]).powi(2)
                    + heat * noise
            };
            let costs = (0..pool.candidates).map(|candidate| (candidate, cost(first + candidate)));
            *own = costs.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |c| c.0);
            add(&mut terms, first + *own, 1.0);
            oddity += oddities[first + *own];
        }
        work.advance(1);
    }
    Ok(chosen)
}

#[cfg(test)]
mod tests;
