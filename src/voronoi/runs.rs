//! The runs of one session, so that asking twice about a lattice walks its graph once.

use super::graph::Graph;
use super::walk::Walk;
use crate::control::Control;
use crate::error::Result;
use crate::form::Lattice;
use crate::limits;

enum Run {
    Unfinished(Box<Walk>),
    Finished(Graph),
}

/// The run that was used last comes last.
#[derive(Default)]
pub struct Runs(Vec<Run>);

impl Run {
    fn lattice(&self) -> &Lattice {
        match self {
            Self::Unfinished(walk) => walk.lattice(),
            Self::Finished(graph) => graph.lattice(),
        }
    }

    /// What dropping the run would free.
    fn spare_bytes(&self) -> usize {
        match self {
            Self::Unfinished(walk) => walk.bytes(),
            Self::Finished(graph) if graph.is_shared() => 0,
            Self::Finished(graph) => graph.bytes(),
        }
    }
}

impl Runs {
    /// The graph of a lattice. A run that was interrupted goes on from where it stopped.
    pub fn graph(&mut self, lattice: &Lattice, control: &Control) -> Result<Graph> {
        let known = self.0.iter().rposition(|run| run.lattice() == lattice).map(|place| self.0.remove(place));
        let graph = match known {
            Some(Run::Finished(graph)) => graph,
            Some(Run::Unfinished(walk)) => self.finish(walk, control)?,
            None => self.finish(Box::new(Walk::start(lattice, control)?), control)?,
        };
        self.0.push(Run::Finished(graph.clone()));
        Ok(graph.on(lattice))
    }

    fn finish(&mut self, mut walk: Box<Walk>, control: &Control) -> Result<Graph> {
        self.drop_oldest();
        if let Err(fault) = walk.run(control) {
            self.0.push(Run::Unfinished(walk));
            return Err(fault);
        }
        walk.finish()
    }

    fn drop_oldest(&mut self) {
        let mut spare: usize = self.0.iter().map(Run::spare_bytes).sum();
        self.0.retain(|run| {
            let bytes = run.spare_bytes();
            let kept = bytes == 0 || spare <= limits::SPARE_RUN_BYTES;
            spare = spare.saturating_sub(if kept { 0 } else { bytes });
            kept
        });
    }
}
