//! Tests of the whole product, through the library's `Session` and the `vor` program.

mod classes;
mod command;
mod examples;
mod properties;
mod support;
