//! The finished Voronoi graph: the classes of perfect forms by rising determinant, and their edges.

use super::explore::Explorer;
use super::register::{Certificates, Edge, Explored, OrbitId, Register};
use crate::arith::{Int, Radical, promoting};
use crate::control::Control;
use crate::error::{Fault, Result};
use crate::field::FieldMatrix;
use crate::form::{Catalogue, Form, Lattice, Summary, Symmetry, least_certificate, rebuild};
use num_traits::ToPrimitive;
use rayon::prelude::*;
use std::sync::Arc;

/// Classes are numbered from 0. Those of one orbit of the symmetries follow each other.
#[derive(Clone)]
pub struct Graph(Arc<Classes>, Lattice);

struct Classes {
    explorer: Explorer,
    certificates: Certificates,
    orbits: Vec<Explored>,
    /// For each orbit, the number of its first class.
    first: Vec<u32>,
    /// For each class, its orbit and the least symmetry that leads to it from the orbit's own class.
    classes: Vec<(OrbitId, Symmetry)>,
}

impl Graph {
    pub(super) fn new(explorer: Explorer, register: Register) -> Result<Self> {
        let (certificates, orbits) = register.finish();
        let orbits: Vec<Explored> = orbits.collect();
        let determinant = |id: OrbitId| &orbits[id as usize].invariants.determinant;
        let approximate = |id| (determinant(id).to_f64().unwrap_or_default(), id);
        let mut sorted: Vec<_> = (0..orbits.len() as OrbitId).into_par_iter().map(approximate).collect();
        // Rounding is monotonic, so unequal floats already decide.
        sorted.par_sort_unstable_by(|&(x, a), &(y, b)| {
            let by_certificate = || certificates[a as usize].cmp(&certificates[b as usize]);
            x.total_cmp(&y).then_with(|| determinant(a).cmp(determinant(b))).then_with(by_certificate)
        });
        let mut all =
            Classes { explorer, certificates, first: vec![0; orbits.len()], orbits, classes: Vec::new() };
        for (_, id) in sorted {
            all.first[id as usize] = all.classes.len() as u32;
            for symmetry in all.explorer.symmetries.all() {
                if all.least_in_coset(id, symmetry) == symmetry {
                    all.classes.push((id, symmetry));
                }
            }
        }
        if !(0..all.orbits.len() as OrbitId).into_par_iter().all(|id| all.is_balanced_at(id)) {
            return Err(Fault::internal("the weights of an edge of the Voronoi graph do not balance"));
        }
        let lattice = all.explorer.lattice.clone();
        Ok(Self(Arc::new(all), lattice))
    }

    pub fn lattice(&self) -> &Lattice {
        &self.1
    }

    /// The same graph for an equal lattice, which may have been given by another pseudo-basis.
    pub fn on(&self, lattice: &Lattice) -> Self {
        Self(self.0.clone(), lattice.clone())
    }

    pub fn len(&self) -> usize {
        self.0.classes.len()
    }

    /// Roughly what the graph takes in memory.
    pub fn bytes(&self) -> usize {
        self.0.orbits.len() * 500 + 4096
    }

    /// Whether anything but this handle keeps the graph alive.
    pub fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    pub fn vertex(&self, class: usize) -> Form {
        Form::listed(self.lattice(), self.0.clone(), class)
    }

    pub fn summary(&self, class: usize) -> Summary {
        self.0.summary(class)
    }

    /// The classes next to this one, in rising order, each with the number of facets that lead there.
    pub fn edges(&self, class: usize) -> Vec<(usize, u64)> {
        let (all, symmetries) = (&self.0, &self.0.explorer.symmetries);
        let (id, outer) = all.classes[class];
        let Explored { invariants, edges } = &all.orbits[id as usize];
        // An orbit of facets is spread evenly over the symmetries that fix this class.
        let mut shares = Vec::new();
        for &fixing in &invariants.symmetries {
            let moved = |edge: &Edge| symmetries.product(symmetries.product(outer, fixing), edge.symmetry);
            shares.extend(
                edges.iter().map(|edge| (all.class(edge.target, moved(edge)), u128::from(edge.weight))),
            );
        }
        shares.sort_unstable();
        let total = |same: &[(usize, u128)]| {
            same.iter().map(|share| share.1).sum::<u128>() / invariants.symmetries.len() as u128
        };
        shares.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, total(same) as u64)).collect()
    }

    /// The Hermite constant of the lattice, and how many classes attain it: they are the first.
    pub fn hermite_constant(&self) -> (Radical, usize) {
        let least = self.summary(0).determinant;
        let count = (0..self.len()).take_while(|&class| self.summary(class).determinant == least).count();
        (Radical::new(least.recip(), self.lattice().rank() as u32), count)
    }

    /// The class of a perfect form, and a U that takes its vertex to the form scaled to minimum 1.
    pub fn class_of(&self, form: &Form, control: &Control) -> Result<(usize, FieldMatrix)> {
        let class = self.number_of(form, control)?;
        let matrix = self.vertex(class).equivalence(form, control)?;
        Ok((class, matrix.ok_or_else(|| Fault::internal("a form is not equivalent to its vertex"))?))
    }

    pub fn number_of(&self, form: &Form, control: &Control) -> Result<usize> {
        self.lattice().require_same(form.lattice())?;
        form.require_perfect(control)?;
        let (explorer, shell) = (&self.0.explorer, &form.analysis(control)?.shell);
        let seen = promoting!(control, T => explorer.sight::<T>(&shell.frame.to_width()?, &shell.points.to_width()?, 0, control))?;
        let id = self.0.certificates.get_index_of(&seen.certificate[..]);
        let id = id.ok_or_else(|| Fault::internal("a perfect form is missing from the Voronoi graph"))?;
        Ok(self.0.class(id as OrbitId, explorer.symmetries.inverse(seen.symmetry)))
    }
}

impl Classes {
    fn least_in_coset(&self, id: OrbitId, symmetry: Symmetry) -> Symmetry {
        let fixing = self.orbits[id as usize].invariants.symmetries.iter();
        fixing.map(|&fixing| self.explorer.symmetries.product(symmetry, fixing)).fold(symmetry, Ord::min)
    }

    fn class(&self, id: OrbitId, symmetry: Symmetry) -> usize {
        let (first, wanted) = (self.first[id as usize] as usize, (id, self.least_in_coset(id, symmetry)));
        first + self.classes[first..].iter().take_while(|&&class| class != wanted).count()
    }

    /// Each facet is counted from both sides: weight / |stabiliser| is the same in both directions.
    fn is_balanced_at(&self, id: OrbitId) -> bool {
        let weight = |from: OrbitId, to: OrbitId| -> u128 {
            let edges = &self.orbits[from as usize].edges;
            let from_first = edges[edges.partition_point(|edge| edge.target < to)..].iter();
            from_first.take_while(|edge| edge.target == to).map(|edge| u128::from(edge.weight)).sum()
        };
        let order = |id: OrbitId| {
            let invariants = &self.orbits[id as usize].invariants;
            i128::from(invariants.automorphisms) * invariants.symmetries.len() as i128
        };
        let mut targets =
            self.orbits[id as usize].edges.chunk_by(|a, b| a.target == b.target).map(|same| same[0].target);
        targets.all(|to| {
            let (there, back) = (weight(id, to).cast_signed(), weight(to, id).cast_signed());
            i128::compare_products(&there, &order(to), &back, &order(id)).is_eq()
        })
    }

    fn try_matrix(&self, class: usize, control: &Control) -> Result<FieldMatrix> {
        let ((id, symmetry), Explorer { lattice, symmetries }) = (self.classes[class], &self.explorer);
        let (frame, minimum) = promoting!(control, T => {
            let (ring, shell) = (lattice.ring(), self.explorer.shell::<T>(&self.certificates[id as usize], control)?);
            let (frame, points) = symmetries.image(symmetry, ring, &shell.frame, &shell.points)?;
            let frame = match symmetry {
                0 => frame.to_width()?,
                _ => rebuild::<T>(ring, lattice.rank(), &least_certificate(ring, &frame, &points, control)?, control)?.to_width()?,
            };
            Ok((frame, shell.minimum.to_big()))
        })?;
        Form::matrix_of_class(lattice, &frame, &minimum, control)
    }
}

impl Catalogue for Classes {
    fn matrix(&self, class: usize) -> FieldMatrix {
        self.try_matrix(class, &Control::unguarded())
            .expect("the walk has done the same steps for this class")
    }

    fn summary(&self, class: usize) -> Summary {
        let Explored { invariants, edges } = &self.orbits[self.classes[class].0 as usize];
        Summary {
            determinant: invariants.determinant.clone(),
            lines: invariants.lines as usize,
            facets: edges.iter().map(|edge| edge.weight).sum(),
            automorphisms: invariants.automorphisms,
            extreme: invariants.extreme,
        }
    }
}
