//! A user's form as a reduced frame with its minimal vectors, and the way back to K.

use super::isometry::Labelled;
use super::{Frame, Lattice, Lines, Points, Ring, Shell};
use crate::arith::{Int, Inverse, Matrix, Row, promoting};
use crate::control::Control;
use crate::error::{Result, Step};
use crate::field::FieldMatrix;
use num_bigint::BigInt;
use num_rational::BigRational;
use std::cmp::Reverse;
use std::sync::OnceLock;

pub struct Analysis {
    pub lattice: Lattice,
    /// Its points are sorted as users see them.
    pub shell: Shell<BigInt>,
    pub lines: Lines,
    /// A[x] is this times `x gram x^T`.
    pub scale: BigRational,
    /// The frame's basis, on the Z-basis of the lattice's model.
    pub(super) basis: Matrix<BigInt>,
    pub(super) labelled: OnceLock<Labelled>,
}

/// A vector's place in lists: small coordinates on the model first.
pub(super) type Place<T> = (T, Reverse<Row<T>>);

/// The associate of x that users see, with its place.
pub(super) fn shown_associate<T: Int>(
    ring: &Ring,
    frame: &Frame<T>,
    basis: &Matrix<T>,
    x: &[T],
) -> Step<(Place<T>, Row<T>)> {
    let associate = |unit| {
        let x = frame.rotate(ring, x, unit)?;
        let coordinates = basis.apply(&x)?;
        let size = coordinates.iter().try_fold(T::zero(), |sum, c| sum.plus_product(c, c))?;
        Ok(((size, Reverse(coordinates)), x))
    };
    (1..ring.units).try_fold(associate(0)?, |best, unit| Ok(best.min(associate(unit)?)))
}

impl Analysis {
    pub(super) fn new(lattice: &Lattice, matrix: &FieldMatrix, control: &Control) -> Result<Self> {
        let (ring, (frame, scale)) = (lattice.ring(), lattice.model().frame(matrix, control)?);
        let (shell, lines, basis) = promoting!(control, T => {
            let (frame, basis) = frame.to_width::<T>()?.reduced(control)?;
            let mut shell = Shell::of(ring, frame, control)?;
            let shown = |(x, kind)| Ok((kind, shown_associate(ring, &shell.frame, &basis, x)?));
            let mut sorted = shell.points.iter().map(shown).collect::<Step<Vec<_>>>()?;
            sorted.sort();
            shell.points = Points::new(shell.frame.size());
            sorted.iter().for_each(|(kind, (_, x))| shell.points.push(x, *kind));
            Ok((shell.to_width()?, shell.points.lines(ring, &shell.frame)?, basis.to_width()?))
        })?;
        control.reserve(64 * basis.entries().len() * (4 + shell.multiples.len()))?;
        Ok(Self { lattice: lattice.clone(), shell, lines, scale, basis, labelled: OnceLock::new() })
    }

    /// The rows of K^n that have these coordinates on the frame.
    pub fn in_field(&self, vectors: &Matrix<BigInt>, control: &Control) -> Result<FieldMatrix> {
        self.lattice.model().vectors(&vectors.product(&self.basis)?, control)
    }

    /// The Hermitian matrix whose value at x is `scale x gram x^T`, on the frame's basis.
    pub fn matrix(
        &self,
        gram: &Matrix<BigInt>,
        scale: &BigRational,
        control: &Control,
    ) -> Result<FieldMatrix> {
        let on_model = promoting!(control, T => {
            gram.to_width::<T>()?.on_basis(&Inverse::of(&self.basis.to_width()?)?.numerator)?.to_width()
        })?;
        self.lattice.model().matrix(&on_model, scale, control)
    }

    /// The traces of a nonzero Hermitian matrix on the frame's basis, made coprime.
    pub fn gram(&self, matrix: &FieldMatrix, control: &Control) -> Result<Matrix<BigInt>> {
        Ok(self.lattice.model().frame(matrix, control)?.0.gram.on_basis(&self.basis)?)
    }
}
