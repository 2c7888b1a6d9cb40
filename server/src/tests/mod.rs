//! Tests that need a solver which misbehaves on demand, or the server's insides.

mod faults;
mod fixture;
mod fuzz;
mod goaway;
mod overload;
mod streams;
mod survey;
