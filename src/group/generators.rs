//! Generators of GL(L) from the Voronoi graph, by Opgenorth's theorem.

use crate::control::Control;
use crate::error::Result;
use crate::field::FieldMatrix;
use crate::form::Stabiliser;
use crate::voronoi::{Domain, Graph};
use indexmap::IndexSet;
use rayon::prelude::*;

/// The generators of the stabilisers of the vertices, then a matrix that takes a vertex to each
/// neighbour. Neighbours that differ by a stabiliser, and the two ends of an edge, need only one.
pub fn generators(graph: &Graph, control: &Control) -> Result<Vec<FieldMatrix>> {
    let at_vertex = |class| -> Result<[Vec<FieldMatrix>; 2]> {
        let form = graph.vertex(class);
        let (domain, mut crossings) = (Domain::of(&form, control)?, Vec::new());
        for orbit in domain.facet_orbits()? {
            let neighbour = domain.neighbour(&orbit.facet)?;
            if graph.number_of(&neighbour, control)? >= class {
                crossings.push(graph.class_of(&neighbour, control)?.1);
            }
        }
        Ok([Stabiliser { form: form.clone() }.generators(control)?, crossings])
    };
    let found: Vec<_> = (0..graph.len()).into_par_iter().map(at_vertex).collect::<Result<_>>()?;
    let (fixing, crossing): (Vec<_>, Vec<_>) = found.into_iter().map(Into::into).unzip();
    let mut distinct: IndexSet<FieldMatrix> = fixing.into_iter().chain(crossing).flatten().collect();
    distinct.shift_remove(&FieldMatrix::one(graph.lattice().rank()));
    Ok(distinct.into_iter().collect())
}
