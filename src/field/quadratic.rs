//! The field Q(s) with s^2 = -d, and its ring of integers Z + Z omega.

use super::{ClassGroup, Element};
use crate::arith::primes::squarefree_part;
use crate::control::Control;
use crate::error::{Fault, Result, refuse};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};
use std::sync::{Arc, OnceLock};

#[derive(Clone)]
pub struct Field(Arc<Shared>);

struct Shared {
    d: BigInt,
    omega_trace: i64,
    class_group: OnceLock<Arc<ClassGroup>>,
}

impl Field {
    /// The field of the square root of a negative number.
    pub fn new(square: &BigInt, control: &Control) -> Result<Self> {
        if square.is_zero() {
            refuse!("the argument must be negative, as in QuadraticField(-5), but it is 0");
        }
        if square.is_positive() {
            let cause = format!("the field must be imaginary, but sqrt({square}) is real");
            return Err(Fault::new(cause).with_fix(format!("did you mean QuadraticField(-{square})?")));
        }
        Ok(Self::of_squarefree(squarefree_part(&-square, control)?.0))
    }

    /// Q(sqrt(-d)), for a positive squarefree d.
    pub fn of_squarefree(d: BigInt) -> Self {
        let omega_trace = i64::from(d.bit(0) && d.bit(1));
        Self(Arc::new(Shared { d, omega_trace, class_group: OnceLock::new() }))
    }

    pub fn d(&self) -> &BigInt {
        &self.0.d
    }

    pub fn discriminant(&self) -> BigInt {
        self.d() * if self.omega_trace() == 1 { -1 } else { -4 }
    }

    /// 1 if omega is (1 + s)/2, and 0 if it is s.
    pub fn omega_trace(&self) -> i64 {
        self.0.omega_trace
    }

    pub fn omega_norm(&self) -> BigInt {
        (self.omega_trace() - self.discriminant()) / 4
    }

    /// The square root s of -d.
    pub fn generator(&self) -> Element {
        Element::new(Some(self), 0.into(), 1.into(), 1.into())
    }

    pub fn omega(&self) -> Element {
        self.integer(&0.into(), &1.into())
    }

    /// `u + v omega`.
    pub fn integer(&self, u: &BigInt, v: &BigInt) -> Element {
        match self.omega_trace() {
            1 => Element::new(Some(self), u * 2 + v, v.clone(), 2.into()),
            _ => Element::new(Some(self), u.clone(), v.clone(), 1.into()),
        }
    }

    pub fn unit_count(&self) -> usize {
        match self.d().to_u8() {
            Some(1) => 4,
            Some(3) => 6,
            _ => 2,
        }
    }

    /// The powers of -1, or of omega if that is a unit.
    pub fn units(&self) -> Vec<Element> {
        let root = if self.unit_count() > 2 { self.omega() } else { self.integer(&(-1).into(), &0.into()) };
        let one = self.integer(&1.into(), &0.into());
        std::iter::successors(Some(one), |unit| Some(unit * &root)).take(self.unit_count()).collect()
    }

    pub fn class_group(&self, control: &Control) -> Result<&Arc<ClassGroup>> {
        if let Some(group) = self.0.class_group.get() {
            return Ok(group);
        }
        let group = ClassGroup::new(self, control)?;
        Ok(self.0.class_group.get_or_init(|| Arc::new(group)))
    }

    pub fn require_same(&self, other: &Self) -> Result<()> {
        if self != other {
            refuse!("two different fields are mixed: {self} and {other}");
        }
        Ok(())
    }
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.d() == other.d()
    }
}

impl Eq for Field {}

impl std::fmt::Display for Field {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "Q(sqrt(-{}))", self.d())
    }
}

impl std::fmt::Debug for Field {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, out)
    }
}
