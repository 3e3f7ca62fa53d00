//! The walk over the Voronoi graph, on all threads. It can be interrupted and taken up again.

use super::domain::first_perfect;
use super::explore::Explorer;
use super::graph::Graph;
use super::register::{Register, Task};
use crate::arith::promoting;
use crate::control::Control;
use crate::error::{Result, Stop};
use crate::form::{Form, Lattice};
use crate::progress::Progress;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// Orbits are handed out in batches of about this many points, so that the lock is rarely taken.
const BATCH_POINTS: u32 = 400;
/// What a new orbit takes, with its share of the tables that double as they grow.
const BYTES_AN_ORBIT: usize = 600;

pub struct Walk {
    explorer: Explorer,
    register: Register,
}

/// What the threads change, under one lock.
struct Board<'a> {
    register: &'a mut Register,
    workers: usize,
    stopped: Option<Stop>,
}

struct Shift<'a> {
    explorer: &'a Explorer,
    control: &'a Control,
    board: Mutex<Board<'a>>,
    started: (Instant, u64),
}

impl Walk {
    pub fn start(lattice: &Lattice, control: &Control) -> Result<Self> {
        let explorer = Explorer::new(lattice)?;
        let first = first_perfect(Form::round(lattice, control)?, control)?;
        let shell = &first.analysis(control)?.shell;
        let sighting = promoting!(control, T => {
            explorer.sight::<T>(&shell.frame.to_width()?, &shell.points.to_width()?, shell.points.len(), control)
        })?;
        let mut register = Register::default();
        register.enter(&sighting);
        Ok(Self { explorer, register })
    }

    pub fn lattice(&self) -> &Lattice {
        &self.explorer.lattice
    }

    pub fn bytes(&self) -> usize {
        self.register.orbit_count() * BYTES_AN_ORBIT
    }

    /// Explores until no class is left. After an error, all work that was finished is kept.
    pub fn run(&mut self, control: &Control) -> Result<()> {
        let started = (Instant::now(), self.register.classes_explored);
        let board = Mutex::new(Board { register: &mut self.register, workers: 1, stopped: None });
        let shift = Shift { explorer: &self.explorer, control, board, started };
        control.report(Some(&shift.progress(&shift.board())));
        rayon::scope(|scope| shift.work(scope));
        control.report(None);
        let stopped = shift.board().stopped;
        stopped.map_or(Ok(()), |stop| Err(stop.into()))
    }

    pub fn finish(self) -> Result<Graph> {
        Graph::new(self.explorer, self.register)
    }
}

impl<'a> Shift<'a> {
    fn board(&self) -> MutexGuard<'_, Board<'a>> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Explores batches while there are any. A worker without work ends, so that its thread is free
    /// for whatever else rayon has; another starts as soon as there is work for it.
    fn work<'s>(&'s self, scope: &rayon::Scope<'s>) {
        let mut board = self.board();
        loop {
            let batch = board.next_batch();
            if batch.is_empty() {
                board.workers -= 1;
                return;
            }
            if board.register.waiting() > 0 && board.workers < rayon::current_num_threads() {
                board.workers += 1;
                scope.spawn(|scope| self.work(scope));
            }
            drop(board);
            let explore = |task: &Task| {
                let known: Vec<_> = task.entrances.iter().map(|entrance| entrance.facet).collect();
                self.explorer.explore(&task.certificate, &known, self.control)
            };
            let reports: Vec<_> = batch.iter().map(explore).collect();
            board = self.board();
            let before = board.register.orbit_count();
            for (task, report) in batch.into_iter().zip(&reports) {
                match report {
                    Ok(report) => board.register.record(&task, report, &self.explorer.symmetries),
                    Err(stop) => {
                        board.register.give_back(task);
                        board.stopped = Some(*stop);
                    }
                }
            }
            let room = self.control.reserve((board.register.orbit_count() - before) * BYTES_AN_ORBIT);
            board.stopped = board.stopped.or(room.err());
            self.control.report(Some(&self.progress(&board)));
        }
    }

    fn progress(&self, board: &Board) -> Progress {
        let (found, explored) = (board.register.classes_found, board.register.classes_explored);
        let per_second =
            (explored - self.started.1) as f64 / self.started.0.elapsed().as_secs_f64().max(1e-9);
        Progress { subject: "classes", is_search: true, found, waiting: found - explored, per_second }
    }
}

impl Board<'_> {
    /// No more than a fair share of the queue, so that the other threads have work too.
    fn next_batch(&mut self) -> Vec<Task> {
        let share = self.register.waiting().div_ceil(4 * rayon::current_num_threads());
        let (mut batch, mut points) = (Vec::new(), 0);
        while self.stopped.is_none() && batch.len() < share && points < BATCH_POINTS {
            let Some(task) = self.register.take() else { break };
            points += task.points;
            batch.push(task);
        }
        batch
    }
}
