//! Vectors of unsigned integers, so that one kernel serves lanes of 16 and of 32 bits.

use std::ops::{Add, AddAssign, Index, IndexMut, Shr, Sub};

use pulp::bytemuck::{cast, cast_slice, cast_slice_mut};
use pulp::Simd;

/// The integer in a lane. Conversion wraps, as the vectors' sums do.
pub trait Lane: Copy + Into<i64> {
    fn wrap(value: i32) -> Self;
}

/// A vector with a pair in each lane.
pub trait Lanes<S: Simd>:
    Copy
    + Add<Output = Self>
    + AddAssign
    + Sub<Output = Self>
    + Shr<u32, Output = Self>
    + IndexMut<usize, Output: Lane>
{
    const LEN: usize;

    fn all(simd: S, value: i32) -> Self;
    fn max(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;

    /// Whether some lane is at least as large as that of `other`.
    fn any_at_least(self, other: Self) -> bool;

    #[inline(always)]
    fn saturating_sub(self, other: Self) -> Self {
        self.max(other) - other
    }
}

macro_rules! vector {
    ($name:ident, $lane:ty, $raw:ident, $splat:ident, $add:ident, $sub:ident, $min:ident, $max:ident) => {
        #[derive(Clone, Copy)]
        pub struct $name<S: Simd>(S, S::$raw);

        impl Lane for $lane {
            #[inline(always)]
            fn wrap(value: i32) -> Self {
                value as Self
            }
        }

        impl<S: Simd> $name<S> {
            #[inline(always)]
            fn lanes(&self) -> &[$lane] {
                cast_slice(std::slice::from_ref(&self.1))
            }
        }

        impl<S: Simd> Lanes<S> for $name<S> {
            const LEN: usize = size_of::<S::$raw>() / size_of::<$lane>();

            #[inline(always)]
            fn all(simd: S, value: i32) -> Self {
                Self(simd, simd.$splat(Lane::wrap(value)))
            }

            #[inline(always)]
            fn max(self, other: Self) -> Self {
                Self(self.0, self.0.$max(self.1, other.1))
            }

            #[inline(always)]
            fn min(self, other: Self) -> Self {
                Self(self.0, self.0.$min(self.1, other.1))
            }

            #[inline(always)]
            fn any_at_least(self, other: Self) -> bool {
                // Without an early exit, this compiles to one comparison of vectors.
                (0..Self::LEN).fold(false, |any, lane| any | (self[lane] >= other[lane]))
            }
        }

        impl<S: Simd> Add for $name<S> {
            type Output = Self;

            #[inline(always)]
            fn add(self, other: Self) -> Self {
                Self(self.0, self.0.$add(self.1, other.1))
            }
        }

        impl<S: Simd> AddAssign for $name<S> {
            #[inline(always)]
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }

        impl<S: Simd> Sub for $name<S> {
            type Output = Self;

            #[inline(always)]
            fn sub(self, other: Self) -> Self {
                Self(self.0, self.0.$sub(self.1, other.1))
            }
        }

        impl<S: Simd> Shr<u32> for $name<S> {
            type Output = Self;

            /// pulp shifts only lanes of 32 bits, so bits that cross into a narrower lane are cleared.
            #[inline(always)]
            fn shr(self, bits: u32) -> Self {
                let simd = self.0;
                let shifted = simd.wrapping_dyn_shr_u32s(cast(self.1), simd.splat_u32s(bits));
                let kept = cast(simd.$splat(<$lane>::MAX >> bits));
                Self(simd, cast(simd.and_u32s(shifted, kept)))
            }
        }

        impl<S: Simd> Index<usize> for $name<S> {
            type Output = $lane;

            #[inline(always)]
            fn index(&self, lane: usize) -> &$lane {
                &self.lanes()[lane]
            }
        }

        impl<S: Simd> IndexMut<usize> for $name<S> {
            #[inline(always)]
            fn index_mut(&mut self, lane: usize) -> &mut $lane {
                &mut cast_slice_mut(std::slice::from_mut(&mut self.1))[lane]
            }
        }
    };
}

vector!(U16s, u16, u16s, splat_u16s, add_u16s, sub_u16s, min_u16s, max_u16s);
vector!(U32s, u32, u32s, splat_u32s, add_u32s, sub_u32s, min_u32s, max_u32s);
