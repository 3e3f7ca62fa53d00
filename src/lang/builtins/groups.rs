//! Built-ins for GL(L) and for stabilisers.

use super::argument::Group;
use crate::form::{Form, Lattice, Stabiliser};
use crate::group::{generators, group_name};
use crate::lang::value::Value;

builtins! { vor;
    /// The group of the matrices U with `L*U eq L`. It acts on row vectors from the right.
    /// > [[1, s], [0, -1]] in GL(L), [[2, 0], [0, 1]] in GL(L);
    /// true false
    fn GL(L: Lattice) -> "Group" {
        Value::LinearGroup(L)
    }

    /// Matrices that generate GL(L), by Opgenorth's theorem: generators of the stabilisers of the
    /// perfect forms, and matrices that take those forms to their neighbours.
    /// > forall{U : U in GLGenerators(L) | U in GL(L)};
    /// true
    fn GLGenerators(L: Lattice) -> "[Matrix]" {
        generators(&vor.state.runs.graph(&L, vor.control)?, vor.control)?
    }

    /// The same as `GLGenerators` of the group's lattice.
    /// > Generators(GL(L)) eq GLGenerators(L);
    /// true
    fn Generators(Gamma: Group) -> "[Matrix]" {
        generators(&vor.state.runs.graph(&Gamma.0, vor.control)?, vor.control)?
    }

    /// The finite group of the U in GL(L) with `A[U] eq A`. `#S` is its order, and `U in S` tests
    /// membership.
    /// > Stabiliser(A);
    /// Stabiliser: Q8, of order 8
    fn Stabiliser | Stabilizer | AutomorphismGroup(A: Form) -> "Stabiliser" {
        Stabiliser { form: A }
    }

    /// The number of elements, found without listing them.
    /// > Order(Stabiliser(EisensteinE8()));
    /// 155520
    fn Order(S: Stabiliser) -> "Integer" {
        S.order(vor.control)?
    }

    /// Matrices that generate the stabiliser. The last is the scalar that generates the units.
    /// > {A[U] eq A : U in Generators(Stabiliser(A))};
    /// {true}
    fn Generators(S: Stabiliser) -> "[Matrix]" {
        S.generators(vor.control)?
    }

    /// All its matrices, the identity first.
    /// > [Trace(U) : U in Elements(Stabiliser(A)) | Trace(U) ne 0];
    /// [2, -2]
    fn Elements(S: Stabiliser) -> "[Matrix]" {
        S.elements(vor.control)?
    }

    /// The structure of the group in Magma's notation: `*` is a direct product, `:` a split
    /// extension, `.` one that does not split, `wr` a wreath product, and D4 has order 8. A name is
    /// given only after an isomorphism has been found; otherwise the text is "group of order N".
    /// > GroupName(Stabiliser(HermitianForm(L, [[1, 0], [0, 1]])));
    /// D4
    fn GroupName(S: Stabiliser) -> "String" {
        group_name(&S, vor.control)?
    }
}
