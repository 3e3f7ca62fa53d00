//! What the walk knows: the orbits of classes found, their edges, and those still to explore.

use super::explore::{FacetMask, Invariants, Report, Sighting, Target};
use crate::form::{Symmetries, Symmetry};
use indexmap::IndexSet;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Orbits are numbered as they are found, which differs from run to run.
pub type OrbitId = u32;

/// So many facets lead to the image of the target's class under the symmetry, or to its images
/// under the symmetries that fix the source.
#[derive(Clone, Copy)]
pub struct Edge {
    pub target: OrbitId,
    pub symmetry: Symmetry,
    pub weight: u64,
}

/// A facet whose other side is known, because a flip came in through it.
#[derive(Clone, Copy)]
pub struct Entrance {
    pub facet: FacetMask,
    source: OrbitId,
    symmetry: Symmetry,
}

pub struct Explored {
    pub invariants: Invariants,
    /// Sorted by target.
    pub edges: Box<[Edge]>,
}

enum State {
    Waiting(Vec<Entrance>),
    Running,
    Explored(Box<Explored>),
}

struct Orbit {
    state: State,
    classes: u8,
}

/// An orbit that has been handed out.
pub struct Task {
    id: OrbitId,
    pub points: u32,
    pub certificate: Box<[u8]>,
    pub entrances: Vec<Entrance>,
}

pub type Certificates = IndexSet<Box<[u8]>, crate::Hashing>;

#[derive(Default)]
pub struct Register {
    certificates: Certificates,
    orbits: Vec<Orbit>,
    /// Few points first: wide cones come last, when most of their facets are known.
    queue: BinaryHeap<Reverse<(u32, OrbitId)>>,
    pub classes_found: u64,
    pub classes_explored: u64,
}

impl Register {
    pub fn orbit_count(&self) -> usize {
        self.orbits.len()
    }

    pub fn waiting(&self) -> usize {
        self.queue.len()
    }

    /// The number of the orbit that was seen, which is entered if it is new.
    pub fn enter(&mut self, sighting: &Sighting) -> OrbitId {
        if let Some(id) = self.certificates.get_index_of(&sighting.certificate[..]) {
            return id as OrbitId;
        }
        let id = OrbitId::try_from(self.orbits.len()).expect("memory ends before the numbers do");
        self.certificates.insert(sighting.certificate[..].into());
        self.orbits.push(Orbit { state: State::Waiting(Vec::new()), classes: sighting.classes });
        self.queue.push(Reverse((sighting.points, id)));
        self.classes_found += u64::from(sighting.classes);
        id
    }

    pub fn take(&mut self) -> Option<Task> {
        let Reverse((points, id)) = self.queue.pop()?;
        let State::Waiting(entrances) =
            std::mem::replace(&mut self.orbits[id as usize].state, State::Running)
        else {
            unreachable!("the queue holds only waiting orbits")
        };
        Some(Task { id, points, certificate: self.certificates[id as usize].clone(), entrances })
    }

    pub fn give_back(&mut self, task: Task) {
        self.orbits[task.id as usize].state = State::Waiting(task.entrances);
        self.queue.push(Reverse((task.points, task.id)));
    }

    pub fn record(&mut self, task: &Task, report: &Report, symmetries: &Symmetries) {
        let mut edges = Vec::with_capacity(report.edges.len());
        for &(ref target, weight) in &report.edges {
            let (target, symmetry) = match target {
                Target::Known(number) => (task.entrances[*number].source, task.entrances[*number].symmetry),
                Target::Seen(sighting) => {
                    let id = self.enter(sighting);
                    if let (State::Waiting(entrances), Some(facet)) =
                        (&mut self.orbits[id as usize].state, sighting.back)
                    {
                        entrances.push(Entrance { facet, source: task.id, symmetry: sighting.symmetry });
                    }
                    (id, symmetries.inverse(sighting.symmetry))
                }
            };
            edges.push(Edge { target, symmetry, weight });
        }
        edges.sort_unstable_by_key(|edge| (edge.target, edge.symmetry));
        edges.dedup_by(|later, kept| {
            let same = (later.target, later.symmetry) == (kept.target, kept.symmetry);
            kept.weight += if same { later.weight } else { 0 };
            same
        });
        let orbit = &mut self.orbits[task.id as usize];
        orbit.state = State::Explored(Box::new(Explored {
            invariants: report.invariants.clone(),
            edges: edges.into(),
        }));
        self.classes_explored += u64::from(orbit.classes);
    }

    /// The certificates and the orbits, once all are explored.
    pub fn finish(self) -> (Certificates, impl Iterator<Item = Explored>) {
        let explored = |orbit: Orbit| match orbit.state {
            State::Explored(explored) => *explored,
            _ => unreachable!("the walk has ended"),
        };
        (self.certificates, self.orbits.into_iter().map(explored))
    }
}
