//! Tests that need a solver which misbehaves on demand, or the server's insides.

mod faults;
mod fixture;
mod frames;
mod fuzz;
mod gzip;
mod overload;
mod raw;
mod statuses;
mod streams;
mod survey;
