//! The finite group of the U in GL(L) with A[U] = A.

use super::Form;
use super::labelling::Vector;
use crate::arith::permutation::{Permutation, compose};
use crate::control::Control;
use crate::error::{Result, refuse};
use crate::field::FieldMatrix;
use crate::limits;
use indexmap::IndexSet;
use num_bigint::BigInt;

/// Nothing is computed until it is asked for. An element is known by its images of a K-basis.
#[derive(Clone)]
pub struct Stabiliser {
    pub form: Form,
}

impl Stabiliser {
    pub fn order(&self, control: &Control) -> Result<BigInt> {
        match self.form.summary() {
            Some(summary) => Ok(summary.automorphisms.into()),
            None => Ok(self.form.labelled(control)?.labelling.order_factors.iter().copied().product()),
        }
    }

    /// Generators, as permutations of a spanning set of vectors, and a K-basis among those.
    pub fn action(&self, control: &Control) -> Result<(Vec<Permutation>, &[Vector])> {
        let labelling = &self.form.labelled(control)?.labelling;
        let units = self.form.lattice().ring().units as u32;
        let scalar =
            (0..labelling.order.len() as u32 * units).map(|x| x - x % units + (x + 1) % units).collect();
        let mut generators = labelling.automorphisms.clone();
        generators.push(scalar);
        Ok((generators, &labelling.basis))
    }

    fn matrices(
        &self,
        images: impl IntoIterator<Item = Vec<Vector>>,
        control: &Control,
    ) -> Result<Vec<FieldMatrix>> {
        let inverse = self.form.canonical_basis(control)?.inverse(control)?;
        images
            .into_iter()
            .map(|images| inverse.times(&self.form.labelled_vectors(&images, control)?, control))
            .collect()
    }

    pub fn generators(&self, control: &Control) -> Result<Vec<FieldMatrix>> {
        let (generators, basis) = self.action(control)?;
        self.matrices(generators.iter().map(|map| compose(basis, map)), control)
    }

    /// The images of the basis under all elements, the identity first.
    pub fn images(&self, control: &Control) -> Result<IndexSet<Vec<Vector>>> {
        let order = self.order(control)?;
        if order > limits::LISTED.into() {
            refuse!("the group has {order} elements, and the limit for listing them is {}", limits::LISTED);
        }
        let (generators, basis) = self.action(control)?;
        let mut images = IndexSet::from([basis.to_vec()]);
        let mut next = 0;
        while next < images.len() {
            control.reserve(64 + 4 * basis.len())?;
            for generator in &generators {
                images.insert(compose(&images[next], generator));
            }
            next += 1;
        }
        Ok(images)
    }

    pub fn elements(&self, control: &Control) -> Result<Vec<FieldMatrix>> {
        self.matrices(self.images(control)?, control)
    }

    /// An order in which two stabilisers are equal exactly if they hold the same matrices.
    pub fn compare(&self, other: &Self, control: &Control) -> Result<std::cmp::Ordering> {
        let key = |group: &Self| -> Result<_> {
            let lattice = group.form.lattice();
            Ok((lattice.field().d().clone(), lattice.rank(), group.order(control)?))
        };
        let by_size = key(self)?.cmp(&key(other)?);
        let holds_all = || {
            self.generators(control)?
                .iter()
                .try_fold(true, |all, matrix| other.contains(matrix, control).map(|holds| all && holds))
        };
        if by_size.is_ne() || holds_all()? {
            return Ok(by_size);
        }
        let sorted = |group: &Self| group.elements(control).map(std::collections::BTreeSet::from_iter);
        Ok(sorted(self)?.cmp(&sorted(other)?))
    }

    pub fn contains(&self, matrix: &FieldMatrix, control: &Control) -> Result<bool> {
        let (lattice, gram) = (self.form.lattice(), self.form.matrix());
        Ok(lattice.why_not_automorphism(matrix, control)?.is_none()
            && gram.transformed(matrix, control)? == *gram)
    }
}
