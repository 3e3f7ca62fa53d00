//! What an export says about a form, a stabiliser, a graph or a table. `docs/export.md` is the schema.

use super::{Bracket, Data, Notation, Table};
use crate::control::Control;
use crate::error::Result;
use crate::form::{Form, Stabiliser};
use crate::group::group_name;
use crate::voronoi::Graph;
use rayon::prelude::*;

impl Data {
    fn sequence(&self, items: impl IntoIterator<Item = String>) -> String {
        self.list(Bracket::Sequence, &items.into_iter().collect::<Vec<_>>())
    }

    pub fn stabiliser(&self, group: &Stabiliser, control: &Control) -> Result<String> {
        Ok(self.record(&[
            ("order", self.literal(&group.order(control)?.to_string())),
            ("name", self.string(&group_name(group, control)?)),
            (
                "generators",
                self.sequence(group.generators(control)?.iter().map(|matrix| self.matrix(matrix))),
            ),
        ]))
    }

    pub fn form(&self, form: &Form, control: &Control) -> Result<String> {
        let record = self.record(&[
            ("lattice", self.lattice(form.lattice())),
            ("gram", self.matrix(form.matrix())),
            ("minimum", self.element(&form.minimum(control)?.into())),
            ("determinant", self.element(&form.determinant(control)?.into())),
            ("vectors", self.matrix(&form.minimal_vectors(control)?)),
            ("perfect", self.verdict(form.is_perfect(control)?)),
            ("extreme", self.verdict(form.is_extreme(control)?)),
            ("stabiliser", self.stabiliser(&Stabiliser { form: form.clone() }, control)?),
        ]);
        control.reserve(4 * record.len())?;
        Ok(record)
    }

    /// A graph may be large, so its classes hold only what the walk found, and their matrices.
    pub fn graph(&self, graph: &Graph, control: &Control) -> Result<String> {
        let class = |class: usize| -> Result<String> {
            let summary = graph.summary(class);
            let pair =
                |(j, weight): (usize, u64)| format!("[{}, {}]", j + 1, self.literal(&weight.to_string()));
            let record = self.record(&[
                ("gram", self.matrix(graph.vertex(class).matrix())),
                ("determinant", self.element(&summary.determinant.into())),
                ("lines", summary.lines.to_string()),
                ("facets", self.literal(&summary.facets.to_string())),
                ("automorphisms", self.literal(&summary.automorphisms.to_string())),
                ("extreme", self.verdict(summary.extreme)),
                (
                    "edges",
                    format!("[{}]", graph.edges(class).into_iter().map(pair).collect::<Vec<_>>().join(", ")),
                ),
            ]);
            control.reserve(4 * record.len())?;
            Ok(record)
        };
        let classes: Vec<_> = (0..graph.len()).into_par_iter().map(class).collect::<Result<_>>()?;
        control.reserve(4 * classes.iter().map(String::len).sum::<usize>())?;
        Ok(self.record(&[("lattice", self.lattice(graph.lattice())), ("classes", self.sequence(classes))]))
    }

    pub fn table(&self, table: &Table, control: &Control) -> Result<String> {
        let rows = table.cells(usize::MAX, self, control)?;
        Ok(self.record(&[
            ("title", self.string(table.title.as_deref().unwrap_or_default())),
            ("headings", self.sequence(table.headings.iter().map(|heading| self.string(heading)))),
            ("rows", self.sequence(rows.iter().map(|row| self.list(Bracket::Tuple, row)))),
        ]))
    }
}
