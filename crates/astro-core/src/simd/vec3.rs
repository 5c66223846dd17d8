//! A vector over any [`Real`]. nalgebra's methods are not always inlined, so lanes cannot use it.

use std::ops::{Add, Mul, Neg, Sub};

use nalgebra::Vector3;

use super::real::{Lanes, MAX_WIDTH, Real};

/// A three-vector of [`Real`]s: with SIMD lanes, one vector a lane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vec3<R> {
    /// First component.
    pub x: R,
    /// Second component.
    pub y: R,
    /// Third component.
    pub z: R,
}

impl<R: Real> Vec3<R> {
    /// The vector with these components.
    #[inline(always)]
    pub fn new(x: R, y: R, z: R) -> Self {
        Self { x, y, z }
    }

    /// `vector` in every lane of the type of `like`.
    #[inline(always)]
    pub fn constant(like: R, vector: &Vector3<f64>) -> Self {
        Self::new(
            like.constant(vector.x),
            like.constant(vector.y),
            like.constant(vector.z),
        )
    }

    /// Scalar product.
    #[inline(always)]
    pub fn dot(self, other: Self) -> R {
        self.x
            .mul_add(other.x, self.y.mul_add(other.y, self.z * other.z))
    }

    /// Vector product.
    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self::new(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )
    }

    /// Squared length.
    #[inline(always)]
    pub fn norm_squared(self) -> R {
        self.dot(self)
    }

    /// Length.
    #[inline(always)]
    pub fn norm(self) -> R {
        self.norm_squared().sqrt()
    }

    /// The vector of length one in the same direction.
    #[inline(always)]
    pub fn unit(self) -> Self {
        self * self.norm().recip()
    }

    /// `self * factor + addend`.
    #[inline(always)]
    pub fn mul_add(self, factor: R, addend: Self) -> Self {
        Self::new(
            self.x.mul_add(factor, addend.x),
            self.y.mul_add(factor, addend.y),
            self.z.mul_add(factor, addend.z),
        )
    }

    /// `if_true` in the lanes where `mask` holds, and `if_false` in the others.
    #[inline(always)]
    pub fn select(mask: R::Mask, if_true: Self, if_false: Self) -> Self {
        Self::new(
            R::select(mask, if_true.x, if_false.x),
            R::select(mask, if_true.y, if_false.y),
            R::select(mask, if_true.z, if_false.z),
        )
    }
}

impl<L: Lanes> Vec3<L> {
    /// `field` of each item, an item a lane, as in [`Lanes::gather`].
    #[inline(always)]
    pub fn gather<T>(lanes: L, items: &[T], field: impl Fn(&T) -> &Vector3<f64>) -> Self {
        Self::new(
            lanes.gather(items, |item| field(item).x),
            lanes.gather(items, |item| field(item).y),
            lanes.gather(items, |item| field(item).z),
        )
    }

    /// The vector of each lane, in order.
    #[inline(always)]
    pub fn vectors(self) -> impl Iterator<Item = Vector3<f64>> {
        let components: [[f64; MAX_WIDTH]; 3] =
            [self.x.to_array(), self.y.to_array(), self.z.to_array()];
        (0..L::WIDTH).map(move |lane| {
            Vector3::new(
                components[0][lane],
                components[1][lane],
                components[2][lane],
            )
        })
    }
}

impl<R: Real> Add for Vec3<R> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y, self.z + other.z)
    }
}

impl<R: Real> Sub for Vec3<R> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y, self.z - other.z)
    }
}

impl<R: Real> Mul<R> for Vec3<R> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: R) -> Self {
        Self::new(self.x * factor, self.y * factor, self.z * factor)
    }
}

impl<R: Real> Neg for Vec3<R> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.x, -self.y, -self.z)
    }
}

impl From<Vector3<f64>> for Vec3<f64> {
    #[inline(always)]
    fn from(vector: Vector3<f64>) -> Self {
        Self::new(vector.x, vector.y, vector.z)
    }
}

impl From<Vec3<f64>> for Vector3<f64> {
    #[inline(always)]
    fn from(vector: Vec3<f64>) -> Self {
        Self::new(vector.x, vector.y, vector.z)
    }
}
