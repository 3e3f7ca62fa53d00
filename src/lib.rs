//! Voronoi's algorithm for Hermitian forms over imaginary quadratic fields, in a small Magma-like
//! language. A [`Session`] runs that language.

#![warn(missing_docs)]

mod arith;
mod cone;
mod control;
mod error;
mod field;
mod file;
mod form;
mod group;
mod lang;
mod limits;
mod memory;
mod progress;
mod repl;
mod show;
mod voronoi;

#[cfg(fuzzing)]
#[doc(hidden)]
pub use lang::is_incomplete;
pub use lang::{Error, Output, Session};
#[doc(hidden)]
pub use repl::main as command_line;

/// Implements equality, order and hashing by the value of the type's `key` method.
macro_rules! compare_by_key {
    ($type:ty) => {
        impl PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                std::sync::Arc::ptr_eq(&self.0, &other.0) || self.key() == other.key()
            }
        }
        impl Eq for $type {}
        impl Ord for $type {
            fn cmp(&self, other: &Self) -> std::cmp::Ordering {
                self.key().cmp(&other.key())
            }
        }
        impl PartialOrd for $type {
            fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }
        impl std::hash::Hash for $type {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                self.key().hash(state);
            }
        }
    };
}
use compare_by_key;
