//! The unit of work of the walk: from the certificate of one class to its invariants and edges.
//!
//! The walk treats one class of each orbit of the lattice's symmetries: the one with the least
//! certificate. Any other class is named by an orbit and a symmetry that takes that class to it.

use super::flip::Flipper;
use crate::arith::{Int, Matrix, convert, dot, promoting};
use crate::cone::{Cone, FacetOrbit, RaySet};
use crate::control::Control;
use crate::error::{Result, Step, Stop};
use crate::form::{Chart, Frame, Lattice, Points, Ring, Shell, Symmetries, Symmetry, rebuild};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;
use rayon::prelude::*;
use smallvec::SmallVec;

/// A cone with more orbits of facets than this shares its flips among the threads.
const FLIPS_A_THREAD: usize = 256;

/// A facet, as the set of the places of its points in the canonical order. Forms with more than 64
/// points are rare, and their facets are not remembered.
pub type FacetMask = std::num::NonZeroU64;

/// The symmetries that fix a class, in rising order.
pub type Subgroup = SmallVec<[Symmetry; 16]>;

/// A form that a flip has reached.
pub struct Sighting {
    pub certificate: Vec<u8>,
    /// Takes the form to the class with that certificate.
    pub symmetry: Symmetry,
    /// The number of classes in the orbit.
    pub classes: u8,
    pub points: u32,
    /// The facet that leads back.
    pub back: Option<FacetMask>,
}

pub enum Target {
    /// The facet with this number among those known before.
    Known(usize),
    Seen(Sighting),
}

#[derive(Clone)]
pub struct Invariants {
    pub determinant: BigRational,
    pub lines: u32,
    pub automorphisms: u64,
    pub extreme: bool,
    pub symmetries: Subgroup,
}

pub struct Report {
    pub invariants: Invariants,
    /// For each orbit of facets under automorphisms and symmetries: where it leads, and its size.
    pub edges: Vec<(Target, u64)>,
}

/// What all classes of one lattice share.
pub struct Explorer {
    pub lattice: Lattice,
    pub symmetries: Symmetries,
}

impl Explorer {
    pub fn new(lattice: &Lattice) -> Result<Self> {
        Ok(Self { lattice: lattice.clone(), symmetries: lattice.symmetries()? })
    }

    pub fn ring(&self) -> &Ring {
        self.lattice.ring()
    }

    pub fn shell<T: Int>(&self, certificate: &[u8], control: &Control) -> Step<Shell<T>> {
        Shell::of(self.ring(), rebuild(self.ring(), self.lattice.rank(), certificate, control)?, control)
    }

    /// Classifies a perfect form. The points after the first `new_points` make the facet back.
    pub fn sight<T: Int>(
        &self,
        frame: &Frame<T>,
        points: &Points<T>,
        new_points: usize,
        control: &Control,
    ) -> Step<Sighting> {
        let mut canonical = self.symmetries.canonical(self.ring(), frame, points, control)?;
        let on_facet = || canonical.order().enumerate().filter(|&(_, point)| point >= new_points);
        let mask = if points.len() <= 64 { on_facet().map(|(place, _)| 1 << place).sum() } else { 0 };
        let classes = (self.symmetries.len() / canonical.ties.len()) as u8;
        let (symmetry, labelling) = canonical.ties.swap_remove(0);
        let (certificate, back) = (labelling.certificate, FacetMask::new(mask));
        Ok(Sighting { certificate, symmetry, classes, points: points.len() as u32, back })
    }

    /// Flips across one facet of each orbit that holds none of the `known` ones.
    pub fn explore(&self, certificate: &[u8], known: &[FacetMask], control: &Control) -> Step<Report> {
        promoting!(control, T => self.explore_in::<T>(certificate, known, control))
    }

    fn explore_in<T: Int>(&self, certificate: &[u8], known: &[FacetMask], control: &Control) -> Step<Report> {
        let (ring, mut shell) = (self.ring(), self.shell::<T>(certificate, control)?);
        let canonical = self.symmetries.canonical(ring, &shell.frame, &shell.points, control)?;
        assert_eq!(
            canonical.labelling().certificate,
            certificate,
            "a class has the certificate it was rebuilt from"
        );
        shell.points = shell.points.select(canonical.order());
        let lines = shell.points.lines(ring, &shell.frame)?;
        let chart = Chart::new(&shell.frame)?;
        let rays =
            chart.rays(ring, lines.first_points.iter().map(|&point| shell.points.vectors.row(point)))?;
        let generators: Vec<_> = canonical.generators().iter().map(|map| lines.induced(map)).collect();
        let as_lines = |mask: &FacetMask| {
            RaySet::of(
                lines.len(),
                RaySet::from_words(&[mask.get()]).iter().map(|point| lines.of_point[point] as usize),
            )
        };
        let marked: Vec<_> = known.iter().map(as_lines).collect();
        let cone = Cone { rays: &rays, positive: &chart.positive(), generators: &generators };
        let orbits = if self.lattice.rank() > 1 { cone.facet_orbits(&marked, control)? } else { Vec::new() };
        let inversion = chart.invert(ring, &shell.frame, &shell.minimum, control)?;
        let mut order = canonical.labelling().order_factors.iter();
        let invariants = Invariants {
            extreme: is_inside(&orbits, &inversion.inverse, control)?,
            determinant: inversion.determinant,
            lines: lines.len() as u32,
            automorphisms: order
                .try_fold(1_u64, |all, &factor| all.checked_mul(factor.into()))
                .ok_or(Stop::GroupTooLarge)?,
            symmetries: canonical.ties.iter().map(|(symmetry, _)| *symmetry).collect(),
        };
        let cross_all = |orbits: &[FacetOrbit<T>]| -> Step<Vec<_>> {
            let (mut flipper, mut edges) =
                (Flipper::new(ring, &shell, control), Vec::with_capacity(orbits.len()));
            for FacetOrbit { facet, size, mark } in orbits {
                let target = match mark {
                    Some(number) => Target::Known(*number),
                    None => Target::Seen(match self.cross(&mut flipper, &chart, &facet.normal, control) {
                        Err(Stop::Overflow) => self.cross_wider(&shell, &chart, &facet.normal, control)?,
                        sighting => sighting?,
                    }),
                };
                edges.push((target, *size));
            }
            Ok(edges)
        };
        if orbits.len() <= FLIPS_A_THREAD {
            return Ok(Report { invariants, edges: cross_all(&orbits)? });
        }
        control.reserve(orbits.len() * 512)?;
        let pieces = orbits.par_chunks(FLIPS_A_THREAD).map(cross_all).collect::<Step<Vec<_>>>()?;
        Ok(Report { invariants, edges: pieces.into_iter().flatten().collect() })
    }

    fn cross<T: Int>(
        &self,
        flipper: &mut Flipper<T>,
        chart: &Chart<T>,
        normal: &[T],
        control: &Control,
    ) -> Step<Sighting> {
        let direction: Matrix<T> = chart.gram(self.ring(), normal)?;
        let flipped = flipper.flip(&direction)?;
        self.sight(&flipped.frame, &flipped.points, flipped.new_points, control)
    }

    #[cold]
    fn cross_wider<T: Int>(
        &self,
        shell: &Shell<T>,
        chart: &Chart<T>,
        normal: &[T],
        control: &Control,
    ) -> Step<Sighting> {
        promoting!(control, U => {
            let shell = shell.to_width::<U>()?;
            self.cross(&mut Flipper::new(self.ring(), &shell, control), &chart.to_width()?, &convert(normal)?, control)
        })
    }
}

/// Whether a point that the group fixes lies inside the cone. For A^-1, that is eutaxy.
fn is_inside<T: Int>(orbits: &[FacetOrbit<T>], point: &[BigInt], control: &Control) -> Step<bool> {
    promoting!(control, U => {
        let point: Vec<U> = convert(point)?;
        for orbit in orbits {
            if !dot(&convert(&orbit.facet.normal)?, &point)?.is_positive() {
                return Ok(false);
            }
        }
        Ok(true)
    })
}
