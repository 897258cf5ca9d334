//! Matrix products whose result is the same on every processor.
//!
//! The lanes of a vector run across the columns of the result, so each entry is one chain of fused
//! multiply-adds in the order of the inner index, whatever the vector's width or the number of rows.
//! The kept crates (matrixmultiply, gemm, faer) block the inner index by the cache's size, or do not
//! fuse on some processors, and so promise no order.

use pulp::{Arch, Simd, WithSimd};

use super::lanes::LANES;

/// The rows of the result that are worked on together. With 2 vectors of each, the sums take 8 registers.
pub const TILE_ROWS: usize = 4;

/// The left side of a product: the first columns of a row-major matrix, or their transpose.
#[derive(Debug, Clone, Copy)]
pub struct Left<'a> {
    values: &'a [f32],
    stride: usize,
    transposed: bool,
    sparse: bool,
}

impl<'a> Left<'a> {
    pub fn new(values: &'a [f32], stride: usize) -> Self {
        Self {
            values,
            stride,
            transposed: false,
            sparse: false,
        }
    }

    /// Says that it is worth looking for zeros, as in the features of a history.
    pub fn sparse(self) -> Self {
        Self {
            sparse: true,
            ..self
        }
    }

    pub fn transposed(self) -> Self {
        Self {
            transposed: true,
            ..self
        }
    }
}

/// `result += left * right`, where `result` and `right` are row-major with `columns` columns, a multiple
/// of 16. `result` has one row, or a multiple of [`TILE_ROWS`].
pub fn add_product(level: Arch, result: &mut [f32], left: Left<'_>, right: &[f32], columns: usize) {
    assert!(columns % LANES == 0);
    level.dispatch(Product {
        result,
        left,
        right,
        columns,
    });
}

struct Product<'a> {
    result: &'a mut [f32],
    left: Left<'a>,
    right: &'a [f32],
    columns: usize,
}

impl WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let width = self.columns / S::F32_LANES;
        let result = S::as_mut_simd_f32s(self.result).0;
        let right = S::as_simd_f32s(self.right).0;
        assert!(result.len() == width || result.len() % (TILE_ROWS * width) == 0);
        if self.left.sparse && !self.left.transposed || result.len() == width {
            return sparse_product(simd, result, self.left, right, width);
        }
        let mut at = 0;
        // A tile's sums, and a row of the right side, must fit in the registers.
        if S::REGISTER_COUNT >= 32 {
            at = panels::<S, 4>(simd, result, self.left, right, width, at);
        }
        at = panels::<S, 2>(simd, result, self.left, right, width, at);
        panels::<S, 1>(simd, result, self.left, right, width, at);
    }
}

/// Does the panels of `N` vectors that fit from `at` on, and returns where they end.
#[inline(always)]
fn panels<S: Simd, const N: usize>(
    simd: S,
    result: &mut [S::f32s],
    left: Left<'_>,
    right: &[S::f32s],
    width: usize,
    mut at: usize,
) -> usize {
    while at + N <= width {
        for (number, rows) in result.chunks_exact_mut(TILE_ROWS * width).enumerate() {
            let mut sums = [[simd.splat_f32s(0.0); N]; TILE_ROWS];
            for (i, sums) in sums.iter_mut().enumerate() {
                sums.copy_from_slice(&rows[i * width + at..][..N]);
            }
            tile(
                simd,
                &mut sums,
                left,
                number * TILE_ROWS,
                &right[at..],
                width,
            );
            for (i, sums) in sums.iter().enumerate() {
                rows[i * width + at..][..N].copy_from_slice(sums);
            }
        }
        at += N;
    }
    at
}

/// Adds to `sums` the rows of the product from `first` on. The loops go by indices, as the compiler keeps
/// the state of zipped iterators in the vector registers, which more than halves the speed with AVX2.
#[inline(always)]
fn tile<S: Simd, const N: usize>(
    simd: S,
    sums: &mut [[S::f32s; N]; TILE_ROWS],
    left: Left<'_>,
    first: usize,
    right: &[S::f32s],
    width: usize,
) {
    let depth = right.len().div_ceil(width);
    if left.transposed {
        for k in 0..depth {
            let factors = &left.values[k * left.stride + first..][..TILE_ROWS];
            let row = &right[k * width..][..N];
            for i in 0..TILE_ROWS {
                add_row(simd, &mut sums[i], factors[i], row);
            }
        }
    } else {
        let rows: [&[f32]; TILE_ROWS] =
            std::array::from_fn(|i| &left.values[(first + i) * left.stride..]);
        let [a, b, c, d] = rows;
        let (a, b, c, d) = (&a[..depth], &b[..depth], &c[..depth], &d[..depth]);
        for k in 0..depth {
            let row = &right[k * width..][..N];
            add_row(simd, &mut sums[0], a[k], row);
            add_row(simd, &mut sums[1], b[k], row);
            add_row(simd, &mut sums[2], c[k], row);
            add_row(simd, &mut sums[3], d[k], row);
        }
    }
}

#[inline(always)]
fn add_row<S: Simd, const N: usize>(
    simd: S,
    sums: &mut [S::f32s; N],
    factor: f32,
    row: &[S::f32s],
) {
    let factor = simd.splat_f32s(factor);
    for j in 0..N {
        sums[j] = simd.mul_add_f32s(factor, row[j], sums[j]);
    }
}

/// A place within a chunk of the inner index fits a byte.
const CHUNK: usize = 256;

/// The places of a chunk at which some row of a tile has a factor that is not 0.
struct Used {
    places: [u8; CHUNK],
    count: usize,
}

impl Used {
    /// `factors` gives those of each place up to `depth`.
    #[inline(always)]
    fn find<const R: usize>(depth: usize, factors: impl Fn(usize) -> [f32; R]) -> Self {
        let mut any = [0u8; CHUNK];
        for (k, any) in any[..depth].iter_mut().enumerate() {
            *any = u8::from(
                factors(k)
                    .iter()
                    .fold(0, |any, factor| any | factor.to_bits())
                    != 0,
            );
        }
        let (mut places, mut count) = ([0; CHUNK], 0);
        for (k, &any) in any[..depth].iter().enumerate() {
            places[count % CHUNK] = k as u8;
            count += usize::from(any);
        }
        Self { places, count }
    }

    /// Does the strips of `N` vectors that fit from `at` on, and returns where they end.
    #[inline(always)]
    fn strips<S: Simd, const R: usize, const N: usize>(
        &self,
        simd: S,
        factors: impl Fn(usize) -> [f32; R],
        result: &mut [S::f32s],
        right: &[S::f32s],
        mut at: usize,
    ) -> usize {
        let width = result.len() / R;
        while at + N <= width {
            let mut sums = [[simd.splat_f32s(0.0); N]; R];
            for (i, sums) in sums.iter_mut().enumerate() {
                sums.copy_from_slice(&result[i * width + at..][..N]);
            }
            for k in self.places[..self.count].iter().map(|&k| usize::from(k)) {
                let row = &right[k * width + at..][..N];
                for (sums, factor) in sums.iter_mut().zip(factors(k)) {
                    add_row(simd, sums, factor, row);
                }
            }
            for (i, sums) in sums.iter().enumerate() {
                result[i * width + at..][..N].copy_from_slice(sums);
            }
            at += N;
        }
        at
    }
}

/// Adds to `R` rows the product of their `factors` and a chunk of the right side. With one row, reading that
/// takes the time, so zeros are always worth looking for.
#[inline(always)]
fn sparse_rows<S: Simd, const R: usize>(
    simd: S,
    result: &mut [S::f32s],
    factors: impl Fn(usize) -> [f32; R] + Copy,
    right: &[S::f32s],
    depth: usize,
) {
    let (used, mut at) = (Used::find(depth, factors), 0);
    if R == 1 {
        at = used.strips::<S, R, 8>(simd, factors, result, right, at);
    }
    if R == 1 || S::REGISTER_COUNT >= 32 {
        at = used.strips::<S, R, 4>(simd, factors, result, right, at);
    }
    at = used.strips::<S, R, 2>(simd, factors, result, right, at);
    used.strips::<S, R, 1>(simd, factors, result, right, at);
}

#[inline(always)]
fn sparse_product<S: Simd>(
    simd: S,
    result: &mut [S::f32s],
    left: Left<'_>,
    right: &[S::f32s],
    width: usize,
) {
    let Left { values, stride, .. } = left;
    for (number, rows) in result.chunks_mut(TILE_ROWS * width).enumerate() {
        for (chunk, right) in right.chunks(CHUNK * width).enumerate() {
            let (first, from, depth) = (number * TILE_ROWS, chunk * CHUNK, right.len() / width);
            let row = |i: usize| &values[(first + i) * stride + from..][..depth];
            if rows.len() == width {
                let a = row(0);
                sparse_rows(simd, rows, |k| [a[k]], right, depth);
            } else {
                let (a, b, c, d) = (row(0), row(1), row(2), row(3));
                sparse_rows(simd, rows, |k| [a[k], b[k], c[k], d[k]], right, depth);
            }
        }
    }
}

/// Writes the transpose of `matrix`, whose rows and `columns` are both multiples of 16.
pub fn transpose(matrix: &[f32], columns: usize, result: &mut [f32]) {
    let rows = matrix.len() / columns;
    for (band, source) in matrix.chunks_exact(LANES * columns).enumerate() {
        for (column, target) in result.chunks_exact_mut(rows).enumerate() {
            let target = &mut target[band * LANES..][..LANES];
            for (value, row) in target.iter_mut().zip(source.chunks_exact(columns)) {
                *value = row[column];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::random::Stream;
    use crate::simd::levels;

    proptest! {
        #[test]
        fn every_instruction_set_gives_the_plain_sum(
            tiles in 0..4usize, depth in 1..300usize, blocks in 1..10usize, transposed: bool, sparse: bool, seed: u64,
        ) {
            let (rows, columns) = ((tiles * TILE_ROWS).max(1), blocks * LANES);
            let transposed = transposed && rows > 1;
            let mut stream = Stream::new(seed, 0);
            let mut random = |n: usize| -> Vec<f32> {
                (0..n).map(|_| stream.normal().max(0.5) as f32 - 0.5).collect()
            };
            let stride = if transposed { rows } else { depth } + 3;
            let left = random(stride * if transposed { depth } else { rows });
            let (right, start) = (random(depth * columns), random(rows * columns));
            let mut expected = start.clone();
            for (cell, sum) in expected.iter_mut().enumerate() {
                let (i, j) = (cell / columns, cell % columns);
                for k in 0..depth {
                    let factor = left[if transposed { k * stride + i } else { i * stride + k }];
                    *sum = factor.mul_add(right[k * columns + j], *sum);
                }
            }
            for level in levels() {
                let mut result = start.clone();
                add_product(level, &mut result, Left { values: &left, stride, transposed, sparse }, &right, columns);
                prop_assert_eq!(&result, &expected);
            }
        }
    }
}
