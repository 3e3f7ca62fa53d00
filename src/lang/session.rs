//! What every front end talks to.

use super::complete::Vocabulary;
use super::error::{Ending, Error};
use super::eval::{Machine, State};
use super::parse::{parse, signed_number};
use super::source::Source;
use super::value::Value;
use crate::control::Control;
use crate::error::Fault;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// Where printed text goes.
pub trait Console {
    fn write(&mut self, text: &str) -> std::io::Result<()>;

    /// The columns that there are, if that is known.
    fn width(&self) -> Option<usize> {
        None
    }

    /// Whether somebody is waiting at a prompt, so that long values are shown cut short.
    fn is_interactive(&self) -> bool {
        false
    }
}

/// Runs Vor code, and keeps its variables from one piece of code to the next.
///
/// ```
/// let mut vor = vor::Session::new();
/// vor.run("K<s> := QuadraticField(-15);")?;
/// assert_eq!(vor.run("HermiteConstant(K, 2)^2")?.to_string(), "5\n");
/// # Ok::<(), vor::Error>(())
/// ```
#[derive(Default)]
pub struct Session {
    state: State,
    pub(crate) control: Control,
}

/// What a piece of code printed. Its `Display` is that text.
#[derive(Default)]
pub struct Output {
    text: String,
}

impl Console for Output {
    fn write(&mut self, text: &str) -> std::io::Result<()> {
        self.text.try_reserve(text.len())?;
        self.text += text;
        Ok(())
    }
}

impl std::fmt::Display for Output {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.text)
    }
}

impl std::fmt::Debug for Output {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, out)
    }
}

/// Whether the text ends in the middle of a statement, so that more of it should be read.
pub fn is_incomplete(text: &str) -> bool {
    parse(&Arc::new(Source::new("", text)), &Control::default())
        .is_err_and(|error| error.ending() == Ending::Incomplete)
}

impl Session {
    /// A session without variables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs statements, of which the last needs no `;`, and gives what they printed.
    ///
    /// # Errors
    ///
    /// If the code does not parse, none of it runs. If a statement fails, those before it keep
    /// their effect.
    pub fn run(&mut self, code: &str) -> Result<Output, Error> {
        let mut output = Output::default();
        match self.execute(&Arc::new(Source::new("<input>", code)), &mut output) {
            Err(error) if error.ending() != Ending::Quit => Err(error),
            _ => Ok(output),
        }
    }

    /// A flag that another thread may set to stop the running code with an error. It stays set
    /// until it is cleared. Variables are kept, and so is the work done on a Voronoi graph.
    pub fn interrupt_flag(&self) -> Arc<AtomicBool> {
        self.control.interrupt.clone()
    }

    pub(crate) fn execute(&mut self, source: &Arc<Source>, console: &mut dyn Console) -> Result<(), Error> {
        let run = || Machine::run(&parse(source, &self.control)?, &mut self.state, &self.control, console);
        // A bug must not cost the user a long session.
        catch_unwind(AssertUnwindSafe(run))
            .unwrap_or_else(|_| Err(Fault::internal("a check in Vor's own code failed").into()))
    }

    /// Sets a variable to a number if the text is one, and else to the text.
    pub(crate) fn set_from_text(&mut self, name: &str, text: &str) -> Result<(), Error> {
        let value = signed_number(text).map_or_else(|| Ok(text.into()), |number| number.map(Value::from))?;
        self.state.globals.insert(name.into(), value);
        Ok(())
    }

    pub(crate) fn vocabulary(&self) -> Vocabulary {
        Vocabulary::of(&self.state.globals)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn big_integers_and_exact_searches_change_no_result() {
        let mut random = fastrand::Rng::with_seed(6);
        let mut cases = vec![(15, 3), (1, 3), (3, 3), (7, 3)];
        cases.extend((0..12).map(|_| (random.u32(1..120), 2)));
        for (d, rank) in cases {
            let (minimum, class) = (random.choice(["weighted", "plain"]).unwrap(), random.u8(..));
            let code = format!(
                "K := QuadraticField(-{d}); I := ClassRepresentatives(K)[{class} mod ClassNumber(K) + 1];
                 L := Lattice(K, {rank}, I : Minimum := \"{minimum}\"); G := VoronoiGraph(L); A := FirstPerfect(L);
                 print Table(G), Edges(G), A, Facets(A), Neighbours(A), ShortVectors(A, 3/2), Generators(Stabiliser(A));"
            );
            let output = |big_integers, no_floats| {
                let mut session = Session::new();
                (session.control.big_integers, session.control.no_floats) = (big_integers, no_floats);
                session.run(&code).unwrap().to_string()
            };
            let usual = output(false, false);
            assert!(output(true, false) == usual && output(true, true) == usual, "{code}");
        }
    }
}
