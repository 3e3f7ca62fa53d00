//! Printing.

use super::Machine;
use crate::error::{Fault, Result, refuse};
use crate::lang::display::{self, Layout};
use crate::lang::error::{Error, Outcome};
use crate::lang::help;
use crate::lang::syntax::Expression;
use crate::lang::value::Value;

/// As in Magma, `$1` to `$3` are kept.
const KEPT: usize = 3;

/// A reader that has gone, as `head` does, ends the program quietly.
fn of_output(cause: std::io::Error) -> Error {
    match cause.kind() {
        std::io::ErrorKind::BrokenPipe => Error::quit(),
        _ => Fault::of_file("write", "the output", &cause).into(),
    }
}

impl Machine<'_> {
    pub fn write(&mut self, text: &str) -> Outcome<()> {
        self.console.write(text).map_err(of_output)
    }

    /// `whole` is for `print`, which never shortens anything.
    pub(super) fn print(&mut self, expressions: &[Expression], whole: bool) -> Outcome<()> {
        let values: Vec<Value> = self.listed(expressions)?.into_iter().flatten().collect();
        let Some(first) = values.first() else { return if whole { self.write("\n") } else { Ok(()) } };
        let layout =
            Layout { width: self.console.width(), whole, interactive: self.console.is_interactive() };
        let notation = self.notation();
        let texts = values
            .iter()
            .map(|value| display::shown(value, &notation, layout, self.control))
            .collect::<Result<Vec<_>>>()?;
        let is_block =
            |value: &Value, text: &String| text.contains('\n') && !matches!(value, Value::String(_));
        let gap =
            if values.iter().zip(&texts).any(|(value, text)| is_block(value, text)) { "\n" } else { " " };
        self.write(&(texts.join(gap) + "\n"))?;
        self.state.printed.push_front(first.clone());
        self.state.printed.truncate(KEPT);
        Ok(())
    }

    pub(super) fn printed(&self, number: usize) -> Result<Value> {
        match number.checked_sub(1).and_then(|place| self.state.printed.get(place)) {
            Some(value) => Ok(value.clone()),
            None if (1..=KEPT).contains(&number) => {
                refuse!("too few values have been printed yet for ${number}")
            }
            None => refuse!("only $1 to ${KEPT} are kept"),
        }
    }

    pub(super) fn help(&mut self, topic: &str) -> Outcome<()> {
        let text = help::page(topic, self.console.width().unwrap_or(80));
        self.write(&text)
    }
}
