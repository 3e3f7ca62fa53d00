//! Positive binary quadratic forms, which stand for ideal classes.

use crate::arith::Int;
use crate::error::Step;
use num_integer::Integer;

/// `a x^2 + b x y + c y^2`, for the ideal spanned by a and (b + sqrt(D))/2.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BinaryForm<T> {
    pub a: T,
    pub b: T,
}

impl<T: Int> BinaryForm<T> {
    fn c(&self, discriminant: &T) -> Step<T> {
        Ok(self.b.times(&self.b)?.minus(discriminant)?.over(&self.a.times(&4.into())?))
    }

    /// The reduced form of the class, and the (x, y) at which this form has its least value.
    pub fn reduced(mut self, discriminant: &T) -> Step<(Self, [T; 2])> {
        let (mut first, mut second) = ([T::one(), T::zero()], [T::zero(), T::one()]);
        loop {
            let period = self.a.plus(&self.a)?;
            let shift = self.a.minus(&self.b)?.over(&period);
            self.b = self.b.plus_product(&shift, &period)?;
            let c = self.c(discriminant)?;
            if self.a < c || (self.a == c && !self.b.is_negative()) {
                return Ok((self, first));
            }
            for (x, y) in first.iter_mut().zip(&mut second) {
                (*x, *y) = (y.plus_product(&shift, x)?, x.negated()?);
            }
            self = Self { a: c, b: self.b.negated()? };
        }
    }
}

impl BinaryForm<i128> {
    /// Dirichlet's composition of two reduced forms, whose discriminant is within the limit.
    pub fn composed(&self, other: &Self, discriminant: i128) -> Step<Self> {
        let mean = (self.b + other.b) / 2;
        let first = self.a.extended_gcd(&other.a);
        let all = first.gcd.extended_gcd(&mean);
        let shift = all.x * first.y * (mean - other.b) - all.y * other.c(&discriminant)?;
        let a = self.a * other.a / all.gcd.pow(2);
        let b = (other.b + 2 * other.a / all.gcd * shift).rem_euclid(2 * a);
        Ok(Self { a, b }.reduced(&discriminant)?.0)
    }
}
